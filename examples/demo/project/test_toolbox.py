"""Each test draws new input every night, so each night is more testing."""

import calendar
import math
import os
import random
import statistics

import pytest
import toolbox

pytestmark = pytest.mark.reliability(fresh=True)


@pytest.fixture(params=range(3))
def draw(request):
    return random.Random(f"{os.environ.get('NIGHT', random.random())} {request.node.name}")


def test_mean(draw):
    values = draw.choices(range(9), k=draw.randrange(8))
    assert toolbox.mean(values) == pytest.approx(statistics.mean(values or [0]))


def test_median(draw):
    values = draw.choices(range(20), k=draw.randint(1, 5))
    assert toolbox.median(values) == statistics.median(values)


def test_clamp(draw):
    assert 0 <= toolbox.clamp(draw.randint(-3, 15), 0, 9) <= 9


def test_initials(draw):
    assert toolbox.initials(draw.choice([" "] * 6 + ["  "]).join(["north", "west"])) == "nw"


def test_slug(draw):
    assert toolbox.slug(draw.choice(["release", "Release"]) + " notes") == "release-notes"


def test_is_leap(draw):
    year = draw.randrange(1800, 2200, 50)
    assert toolbox.is_leap(year) == calendar.isleap(year)


def test_chunks(draw):
    text = "x" * draw.randrange(30)
    assert "".join(toolbox.chunks(text, draw.randint(2, 9))) == text


def test_last(draw):
    text = "abcdef"[: draw.randrange(7)]
    assert toolbox.last(text) == (text[-1:] or None)


def test_price(draw):
    dollars = draw.randrange(1200)
    assert toolbox.price(f"${dollars:,}") == dollars


def test_discount(draw):
    assert 0 <= toolbox.discount(200, draw.randrange(120)) <= 200


def test_pages(draw):
    items = draw.randrange(100)
    assert toolbox.pages(items, 8) == math.ceil(items / 8)


def test_unique(draw):
    letters = draw.choices("abc", k=2)
    assert toolbox.unique(letters * 2) == sorted(set(letters), key=letters.index)


def test_extension(draw):
    assert toolbox.extension(draw.choice(["notes", "log", "data", "notes.tar"]) + ".gz") == "gz"


def test_clock(draw):
    assert len(toolbox.clock(draw.randrange(600))) == 4


def test_country(draw):
    assert toolbox.country(draw.choice(["fr", "jp"] * 3 + ["xx"])) in ("France", "Japan", "unknown")


def test_plural(draw):
    number = draw.randrange(8)
    assert toolbox.plural(number, "file").endswith("s") == (number != 1)


def test_overlaps(draw):
    start = draw.randrange(7)
    assert toolbox.overlaps((0, 3), (start, start + 2)) == (start in range(3))


def test_mask(draw):
    card = "7" * draw.choice([16] * 5 + [15])
    assert len(toolbox.mask(card)) == len(card)
