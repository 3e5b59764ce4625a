"""The built-in models. docs/models.md sets their formulas side by side.

May import, of _statistics: fitting.
"""
