"""Judging data and fits: the trend, the goodness of fit and the quality of predictions.

May import, of _statistics: fitting.
"""
