"""Settings, shared by the pytest plugin, the command line and the Python interface.

May import: _base.
"""
