"""The history file: the raw facts of each run, in SQLite. It interprets nothing.

May import, of _recording: run.
"""
