# Written by 'pytest-reliability init'. The history is kept in the branch reliability-history.
.reliability:
  image: << image >>
  variables:
    GIT_DEPTH: "0"  # escaped faults need the whole history
    RELIABILITY_PACKAGE: << package >>
    PROJECT: << folder >>
  before_script: []

<% for name, path in shards %>
reliability-test-<< loop.index >>:
  extends: .reliability
  stage: << stage >>
  rules:
    - if: $CI_PIPELINE_SOURCE == "schedule" || $CI_PIPELINE_SOURCE == "web"
  variables: {SHARD: << name >>, TESTS: << path >>}
  script:
    - << install >>
    - pytest ${TESTS:+"$TESTS"} --reliability-record --reliability-history="$CI_PROJECT_DIR/.reliability/shards/$SHARD.db"
  artifacts:
    when: always
    paths: [.reliability/shards]

<% endfor %>
reliability-gate:
  extends: .reliability
  stage: .post
  rules:
    - if: $CI_PIPELINE_SOURCE == "schedule" || $CI_PIPELINE_SOURCE == "web"
      when: always
  dependencies: [<% for _ in shards %>reliability-test-<< loop.index >><< ", " * (not loop.last) >><% endfor %>]
  script:
    - cd "$PROJECT" && pip install "$RELIABILITY_PACKAGE"
    - pytest-reliability history pull
    - pytest-reliability import "$CI_PROJECT_DIR/.reliability/shards"
    - pytest-reliability history push
    # Fails if a shard is missing.
    - (cd "$CI_PROJECT_DIR/.reliability/shards" && ls << files >>)
    - pytest-reliability gate --html "$CI_PROJECT_DIR/.reliability/report.html" --markdown "$CI_PROJECT_DIR/.reliability/summary.md"
  artifacts:
    when: always
    paths: [.reliability/report.html, .reliability/summary.md]
