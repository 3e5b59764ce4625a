"""Plugins: the hooks, the registry that calls them, and the checks that their authors can run.

May import: _base, _settings, _data, _recording and _statistics.
"""
