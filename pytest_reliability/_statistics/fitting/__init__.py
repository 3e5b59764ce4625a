"""The shared fitting engine, for no model in particular.

May import nothing else of _statistics.
"""
