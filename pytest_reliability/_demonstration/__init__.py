"""Demonstration tests of a frozen release, and the comparison of redundant implementations."""
