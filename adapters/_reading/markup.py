"""What any XML file needs: telling its kind, and taking out what is not legal."""

import re

# Test output with colour codes in it is not legal XML, but producers write it anyway.
_ILLEGAL = re.compile(
    r"[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]|&#(?:0*(?:[0-8]|1[124-9]|2\d|3[01])|x0*(?:[0-8bcef]|1[\da-f]));",
    re.I,
)
_COLOUR = re.compile(r"(?:\x1b|&#27;|&#x1b;|#x1B)\[[\d;]*m", re.I)
_ROOT = re.compile(
    r"(?>[\s\ufeff]+|<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^[>]*(?:\[.*?\]\s*)?>)*+<(?:[\w.-]+:)?([^\W\d][\w.-]*)[\s/>]",
    re.DOTALL | re.I,
)


def legal(text: str) -> str:
    return _ILLEGAL.sub(" ", _COLOUR.sub("", text))


def root_of(head: str) -> str | None:
    """The name of the first element, if the text starts as XML does."""
    found = _ROOT.match(head)
    return found[1] if found else None
