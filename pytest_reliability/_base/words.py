"""Numbers as a reader would write them."""

import math


def number(value: float, digits: int = 3) -> str:
    """About `digits` significant digits, but never a rounded whole part."""
    if value == 0 or not math.isfinite(value):
        return f"{value:g}".replace("inf", "∞")
    if not 1e-4 <= abs(value) < 1e15:
        return f"{value:.{digits}g}"
    decimals = max(0, digits - 1 - math.floor(math.log10(abs(value))))
    text = f"{value:,.{decimals}f}"
    return text.rstrip("0").rstrip(".") if decimals else text


def percent(share: float, digits: int = 3) -> str:
    """A share that is short of certain never reads as 100%."""
    if 0 < share < 1e-9:
        return "almost 0%"
    while share < 1 and number(100 * share, digits) == "100" and digits < 16:
        digits += 1
    return f"{number(100 * share, digits)}%" if share >= 1e-6 or not share else f"{100 * share:.8f}%"


def rounded(value: float) -> str:
    """Two significant digits, for an estimate that deserves no more."""
    return number(float(f"{value:.2g}"), 2)


def digits_to_tell_apart(first: float, second: float) -> int:
    """Enough significant digits that two different numbers do not print alike."""
    return next((d for d in range(3, 17) if number(first, d) != number(second, d)), 6)


def count(value: float, plural: str, digits: int = 3) -> str:
    """'1 fault', '3 faults', '2.5 days'."""
    text = number(value, digits)
    return f"{text} {singular(plural) if text == '1' else plural}"


def singular(plural: str) -> str:
    if " of " in plural:
        head, tail = plural.split(" of ", 1)
        return f"{singular(head)} of {tail}"
    if plural.endswith(("xes", "sses", "ches")):
        return plural[:-2]
    return plural[:-1] if plural.endswith("s") and len(plural) > 2 else plural
