# Copy into .gitlab-ci.yml and add a pipeline schedule.
# Adapt the shards, in both places, and list pytest-reliability in requirements.txt.
reliability-test:
  stage: test
  image: python:3.13
  rules:
    - if: $CI_PIPELINE_SOURCE == "schedule"
  parallel:
    matrix:
      - SHARD: [unit, integration]
  script:
    - pip install -r requirements.txt
    - pytest "tests/$SHARD" --reliability-record --reliability-history="shards/$SHARD.db"
  artifacts:
    when: always
    paths: [shards]

reliability-gate:
  stage: .post
  image: python:3.13
  rules:
    - if: $CI_PIPELINE_SOURCE == "schedule"
      when: always
  variables:
    GIT_DEPTH: "0"  # escaped faults need the whole history
  # One night at a time, or two would each save a history without the other's run.
  resource_group: reliability
  cache:
    key: reliability
    paths: [.reliability]
    when: always
  script:
    - pip install -r requirements.txt
    - pytest-reliability import shards
    # Fails if a shard is missing.
    - ls shards/unit.db shards/integration.db
    # --min-runs stops a lost history from passing as a spotless one.
    - pytest-reliability gate --min-runs 5 --html reliability-report.html --markdown summary.md
  # A cache can be evicted. This copy is the one to restore from.
  artifacts:
    when: always
    paths: [reliability-report.html, summary.md, .reliability]
