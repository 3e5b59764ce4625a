"""Showing an assessment: terminal, Markdown and HTML. Nothing here estimates or judges anything.

May import: _base, _data, _assessment and _extension, but not _statistics, numpy or scipy.
"""
