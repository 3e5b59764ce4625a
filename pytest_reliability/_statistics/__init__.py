"""The mathematics: fitting, models, diagnostics, forecasts and demonstration tests.

May import: _base, _settings and _data. It does no I/O and knows nothing of pytest.
"""
