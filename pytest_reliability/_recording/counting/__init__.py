"""The rules for what counts: which failures are one fault, when it is fixed, and how much testing was done.

May import, of _recording: run, store and git.
"""
