"""From failure data to ranges for what is still to come. docs/forecast.md explains the method.

May import, of _statistics: fitting and diagnostics.
"""
