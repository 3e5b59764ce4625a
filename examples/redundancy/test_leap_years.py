"""Three versions of one function. Two of them stumble on the same hard inputs, so some tests fail."""

import calendar

import pytest


def every_fourth(year):
    return year % 4 == 0


def never_a_century(year):
    return year % 4 == 0 and year % 100 != 0


def by_halves(year):
    return year % 4 == 0 and (year % 100 != 0 or year % 200 == 0)


@pytest.mark.parametrize("version", [every_fourth, never_a_century, by_halves])
@pytest.mark.parametrize("year", range(1700, 2700, 10))
def test_leap_year(version, year):
    assert version(year) == calendar.isleap(year)
