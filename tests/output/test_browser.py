"""The report in real Chromium."""

import re

import pytest
from support.states import MARKUP, STATES


@pytest.fixture
def show(browser, tmp_path):
    pages, trouble = [], []

    def open_report(**options):
        url = (tmp_path / "reliability-report.html").as_uri()
        # Without the report's own policy, which would hide markup that slipped through.
        page = browser.new_page(bypass_csp=True, **options)
        pages.append(page)
        for event in ("console", "pageerror", "dialog"):
            page.on(event, trouble.append)
        page.on("request", lambda request: request.url == url or trouble.append(request.url))
        page.goto(url)
        return page

    yield open_report
    for page in pages:
        page.close()
    assert trouble == []


@pytest.mark.parametrize("state", STATES)
def test_each_state_fits_a_phone_and_answers_first_in_plain_words(cli, show, tmp_path, state):
    found = cli("report", *STATES[state](tmp_path), "--json", "-", "--html", "reliability-report.html").json
    phone = show(viewport={"width": 375, "height": 700})
    assert phone.evaluate("document.documentElement.scrollWidth") <= 375
    assert phone.locator("script, img, [onerror], [onclick], a:not([href^='https://'])").count() == 0
    desk = show(viewport={"width": 1280, "height": 720}, java_script_enabled=False)
    first_screen = "".join(map(desk.inner_text, ("header", ".key-figures", ".first-screen", ".answers")))
    assert all(answer in first_screen for answer in (*found["answers"].values(), *found["overview"]["next_steps"]))
    assert 2 <= desk.locator(".key-figures strong").count() == len(found["overview"]["figures"]) <= 4
    assert not re.search(r"\b(MTBF|NHPP|AIC|Poisson|Laplace|None|nan|inf)\b", first_screen.replace("None:", ""))
    box = desk.locator(".first-screen").bounding_box()
    assert box["y"] + box["height"] <= 720


def test_markup_in_ticket_titles_stays_text(cli, show, tmp_path):
    cli("report", *STATES["tickets"](tmp_path))
    page = show()
    assert MARKUP[:100] in page.inner_text("#faults")
    assert page.locator("#faults a").count() == 13


def test_markup_in_test_names_and_messages_stays_text(suite, show, tmp_path):
    suite.tests(f"@pytest.mark.parametrize('text', [{MARKUP[:90]!r}])\ndef test_it(text): raise ValueError(text)")
    suite.run(f"--reliability-html={tmp_path / 'reliability-report.html'}")
    page = show(viewport={"width": 375, "height": 700})
    assert page.inner_text("#faults").count(MARKUP[:90]) == 2
    assert page.evaluate("document.documentElement.scrollWidth") <= 375


def test_charts_are_labelled_and_readable_in_light_in_dark_and_on_paper(cli, show, tmp_path):
    cli("report", "example:tohma")
    assert (tmp_path / "reliability-report.html").stat().st_size < 500_000
    page = show(color_scheme="dark")
    assert (page.locator("figure").count(), page.locator("figure text.axis").count()) == (8, 16)

    def brightness(of):
        return int(re.findall(r"\d+", page.evaluate(f"getComputedStyle(document.body).{of}"))[1])

    assert brightness("backgroundColor") < 50 < 200 < brightness("color")
    page.emulate_media(media="print")
    assert brightness("color") < 50 < 200 < brightness("backgroundColor")
    dashes = page.eval_on_selector_all(
        "#models figure:first-child .area path", "paths => paths.map(path => getComputedStyle(path).strokeDasharray)"
    )
    assert len(set(dashes)) == len(dashes) == 5
