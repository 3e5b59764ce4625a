import pytest
import toolbox

cases = pytest.mark.parametrize


@cases("values, expected", [([1, 3], 2), ([], 0)])
def test_mean(values, expected):
    assert toolbox.mean(values) == expected


@cases("values, expected", [([1, 2, 3], 2), ([9, 1, 4], 4), ([1, 3], 2)])
def test_median(values, expected):
    assert toolbox.median(values) == expected


@cases("value", range(-20, 20))
def test_clamp(value):
    assert 0 <= toolbox.clamp(value, 0, 9) <= 9


@cases("name", ["north west", "north  west", " north west"])
def test_initials(name):
    assert toolbox.initials(name) == "nw"


def test_slug():
    assert toolbox.slug("Release Notes") == "release-notes"


@cases("year, expected", [(2024, True), (1900, False), (2000, True)])
def test_is_leap(year, expected):
    assert toolbox.is_leap(year) == expected


@cases("size", range(1, 8))
def test_chunks(size):
    assert "".join(toolbox.chunks("abcdefg", size)) == "abcdefg"


@cases("items, expected", [("ab", "b"), ("", None)])
def test_last(items, expected):
    assert toolbox.last(items) == expected


@cases("dollars", range(40))
def test_price(dollars):
    assert toolbox.price(f"${dollars}") == dollars


def test_discount():
    assert toolbox.discount(200, 10) == 180


@cases("items, expected", [(0, 0), (10, 1), (11, 2)])
def test_pages(items, expected):
    assert toolbox.pages(items, 10) == expected


def test_unique():
    assert toolbox.unique("banana") == ["b", "a", "n"]


def test_extension():
    assert toolbox.extension("notes.tar.gz") == "gz"


def test_clock():
    assert toolbox.clock(65) == "1:05"


@cases("code, expected", [("fr", "France"), ("xx", "unknown")])
def test_country(code, expected):
    assert toolbox.country(code) == expected


@cases("number, expected", [(0, "files"), (1, "file"), (2, "files")])
def test_plural(number, expected):
    assert toolbox.plural(number, "file") == expected


def test_overlaps():
    assert not toolbox.overlaps((0, 1), (1, 2))


def test_mask():
    assert toolbox.mask("12345678") == "****5678"
