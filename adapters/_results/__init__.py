"""Test results in JSON: CTRF, pytest-json-report, pytest-reportlog and Allure."""
