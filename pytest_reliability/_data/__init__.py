"""Failure data: distinct faults against testing effort, with where they came from and why they may be doubted.

May import: _base and _settings. It does no I/O.
"""
