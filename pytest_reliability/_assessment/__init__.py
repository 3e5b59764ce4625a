"""One assessment of one set of data: every figure, verdict and sentence that an output shows.

May import: _base, _settings, _data and _statistics. It does no I/O.
"""
