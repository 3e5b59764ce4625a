"""From test runs and git to failure data: the raw facts, their store, and the rules for what counts.

May import: _base, _settings and _data. It knows nothing of pytest or of the statistics.
"""
