"""Demonstration tests of a frozen release, and the comparison of redundant implementations.

May import nothing else of _statistics.
"""
