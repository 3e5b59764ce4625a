"""How much any one input may hold. docs/sources.md states these limits."""

from pytest_reliability import ReliabilityError

MOST_FILE_BYTES = 512 << 20
MOST_XML_BYTES = 2048 << 20  # it is read as a stream
MOST_UNPACKED_BYTES = 512 << 20  # of a workbook
MOST_ROWS = 2_000_000
MOST_COLUMNS = 16_384
MOST_FAULTS = 10_000_000
DEEPEST_NESTING = 100


def too_many_rows(name: str) -> ReliabilityError:
    return ReliabilityError(f"{name} is over the limit of {MOST_ROWS:,} rows. Export a shorter period.")
