"""The faults in today's code that will come to light within so many days. docs/escaped.md explains the methods.

May import, of _statistics: forecast.
"""
