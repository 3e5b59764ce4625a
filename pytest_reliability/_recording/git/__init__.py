"""What git knows: the revision under test, and the fixes in a repository's past.

May import, of _recording: run.
"""
