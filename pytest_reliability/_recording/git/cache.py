"""What was read from a repository, kept in the user's cache folder. Any of it may be deleted at any time."""

import json
import os
import time
import zlib
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from pytest_reliability._base.text import digest

_KEPT_DAYS = 60


def place_for(*key: object) -> Path:
    """Another release of this package may read a history differently, so its code is part of the key."""
    from platformdirs import user_cache_path

    return user_cache_path("pytest-reliability") / f"git-{digest(repr((_reading_code(), key)), 32)}"


def recall(place: Path) -> Any:
    """None if it is missing or damaged, which zlib's checksum shows."""
    try:
        return json.loads(zlib.decompress(place.read_bytes()))
    except (OSError, ValueError, zlib.error):
        return None


def keep(place: Path, value: object) -> None:
    draft = place.with_name(f"{place.name}-{os.getpid()}")
    with suppress(OSError):
        place.parent.mkdir(parents=True, exist_ok=True, mode=0o700)
        draft.write_bytes(zlib.compress(json.dumps(value, separators=(",", ":")).encode(), 1))
        draft.replace(place)
        for other in place.parent.glob("git-*"):
            if other.stat().st_mtime < time.time() - _KEPT_DAYS * 86400:
                other.unlink()


@cache
def _reading_code() -> int:
    return zlib.crc32(b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py*"))))
