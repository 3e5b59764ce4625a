# Copy to .github/workflows/reliability.yml.
# Adapt the shards, in both places, and list pytest-reliability in requirements.txt.
name: Reliability gate

on:
  schedule:
    - cron: "17 2 * * *"
  workflow_dispatch:

permissions:
  contents: read

# One night at a time, or two would each save a history without the other's run.
concurrency: reliability

jobs:
  test:
    runs-on: ubuntu-latest
    strategy:
      fail-fast: false
      matrix:
        shard: [unit, integration]
    env:
      SHARD: ${{ matrix.shard }}
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.13"
      - run: pip install -r requirements.txt
      - run: pytest "tests/$SHARD" --reliability-record --reliability-history="shards/$SHARD.db"
      - uses: actions/upload-artifact@v4
        if: always()
        with:
          name: shard-${{ matrix.shard }}
          path: shards
          overwrite: true

  gate:
    needs: test
    if: ${{ !cancelled() }}
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v5
        with:
          fetch-depth: 0  # escaped faults need the whole history
      - uses: actions/setup-python@v6
        with:
          python-version: "3.13"
      - run: pip install -r requirements.txt
      - uses: actions/cache/restore@v4
        with:
          path: .reliability
          key: reliability-${{ github.run_id }}-${{ github.run_attempt }}
          restore-keys: reliability-
      - uses: actions/download-artifact@v4
        with:
          pattern: shard-*
          path: shards
          merge-multiple: true
      - run: pytest-reliability import shards
      - name: Check that no shard is missing
        run: ls shards/unit.db shards/integration.db
      # --min-runs stops a lost history from passing as a spotless one.
      - run: pytest-reliability gate --min-runs 5 --html reliability-report.html --markdown summary.md
      - if: always()
        run: if [ -f summary.md ]; then cat summary.md >> "$GITHUB_STEP_SUMMARY"; fi
      # The plain cache action saves nothing when a job fails, and failures are what the history is for.
      - uses: actions/cache/save@v4
        if: always()
        with:
          path: .reliability
          key: reliability-${{ github.run_id }}-${{ github.run_attempt }}
      # A cache can be evicted. This copy is the one to restore from.
      - uses: actions/upload-artifact@v4
        if: always()
        with:
          name: reliability
          path: |
            reliability-report.html
            .reliability
          include-hidden-files: true
          overwrite: true
