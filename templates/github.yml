# Written by 'pytest-reliability init'. The history is kept in the branch reliability-history.
name: Reliability

on:
  schedule:
    - cron: "17 2 * * *"
  workflow_dispatch:

permissions:
  contents: read

env:
  RELIABILITY_PACKAGE: << package >>
  PROJECT: << folder >>

jobs:
  test:
    runs-on: ubuntu-latest
    strategy:
      fail-fast: false
      matrix:
        include:
<% for name, path in shards %>
          - {shard: << name >>, tests: << path >>}
<% endfor %>
    env:
      SHARD: ${{ matrix.shard }}
      TESTS: ${{ matrix.tests }}
    steps:
      - uses: actions/checkout@v7
        with:
          fetch-depth: 0  # a version may come from the tags
          persist-credentials: false
      - uses: actions/setup-python@v7
        with:
          python-version: << python >>
      - run: << install >>
      - run: cd "$PROJECT" && pytest ${TESTS:+"$TESTS"} --reliability-record --reliability-history="$RUNNER_TEMP/shards/$SHARD.db"
      - uses: actions/upload-artifact@v7
        if: ${{ !cancelled() }}
        with:
          name: shard-${{ matrix.shard }}
          path: ${{ runner.temp }}/shards
          overwrite: true

  gate:
    needs: test
    if: ${{ !cancelled() }}
    runs-on: ubuntu-latest
    permissions:
      contents: write  # for the history's branch; this job runs none of the project's code
    steps:
      - uses: actions/checkout@v7
        with:
          fetch-depth: 0  # escaped faults need the whole history
      - uses: actions/setup-python@v7
        with:
          python-version: << python >>
      - run: cd "$PROJECT" && pip install "$RELIABILITY_PACKAGE"
      - uses: actions/download-artifact@v8
        with:
          pattern: shard-*
          path: ${{ runner.temp }}/shards
          merge-multiple: true
      - name: Add this run to the kept history
        run: |
          cd "$PROJECT"
          pytest-reliability history pull
          pytest-reliability import "$RUNNER_TEMP/shards"
          pytest-reliability history push
      - name: Check that no shard is missing
        run: cd "$RUNNER_TEMP/shards" && ls << files >>
      - run: cd "$PROJECT" && pytest-reliability gate --html "$RUNNER_TEMP/report.html" --markdown "$RUNNER_TEMP/summary.md"
      - name: Show the summary
        if: ${{ !cancelled() }}
        run: |
          cat "$RUNNER_TEMP/summary.md" >> "$GITHUB_STEP_SUMMARY" ||
            echo "Not judged: a shard's results or the history could not be had. See the step that failed." >> "$GITHUB_STEP_SUMMARY"
      - uses: actions/upload-artifact@v7
        if: ${{ !cancelled() }}
        with:
          name: reliability-report
          path: ${{ runner.temp }}/report.html
          overwrite: true
