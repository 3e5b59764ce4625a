"""A run's tests and details as three compact blobs. A row for each execution would take gigabytes."""

import json
import struct
import zlib
from collections.abc import Callable, Mapping
from dataclasses import astuple
from itertools import accumulate, pairwise
from typing import Any

from pytest_reliability._recording.run import Code, Exposure, Failure, Frame, Run


def pack(run: Run, text_id: Callable[[str], int]) -> tuple[bytes, bytes, bytes]:
    ids = [text_id(test) for test in run.outcomes]
    steps = struct.pack(f"<{len(ids)}i", *(b - a for a, b in pairwise([0, *ids])))
    details = {
        "failures": [
            [
                *map(text_id, (f.test, f.phase, f.exception, f.message, json.dumps(f.frames))),
                f.expected,
                f.name,
                f.damage,
            ]
            for f in run.failures
        ],
        "exposures": [[text_id(e.test), e.kind, e.amount, e.failures] for e in run.exposures],
        "variants": [[text_id(text) for text in (test, *variant)] for test, variant in run.variants.items()],
        "left_out": [b - a for a, b in pairwise([0, *sorted(map(text_id, run.left_out))])],
    }
    return (
        zlib.compress(steps),
        zlib.compress(bytes(run.outcomes.values())),
        zlib.compress(json.dumps(details, separators=(",", ":")).encode()),
    )


def pack_code(code: Code | None) -> str | None:
    return json.dumps(astuple(code), separators=(",", ":")) if code else None


def unpack_code(text: str | None) -> Code | None:
    if text is None:
        return None
    commit, branch, fingerprint, edits, untracked = json.loads(text)
    return Code(
        commit,
        branch,
        fingerprint,
        {path: (blob, meaning) for path, (blob, meaning) in edits.items()},
        tuple(untracked),
    )


class Unpacker:
    def __init__(self, texts: Mapping[int, str]) -> None:
        self._texts = texts
        self._stacks: dict[int, tuple[Frame, ...]] = {}

    def outcomes(self, tests: bytes, outcomes: bytes) -> dict[str, int]:
        codes = zlib.decompress(outcomes)
        ids = accumulate(struct.unpack(f"<{len(codes)}i", zlib.decompress(tests)))
        return dict(zip(map(self._texts.__getitem__, ids), codes, strict=True))

    def details(self, blob: bytes) -> dict[str, Any]:
        details, text = json.loads(zlib.decompress(blob)), self._texts
        return {
            "failures": tuple(
                Failure(text[test], text[phase], text[exception], text[message], self._stack(stack), *marks)
                for test, phase, exception, message, stack, *marks in details["failures"]
            ),
            "exposures": tuple(
                Exposure(text[test], kind, amount, tuple((at, damage) for at, damage in failures))
                for test, kind, amount, failures in details["exposures"]
            ),
            "variants": {text[test]: (text[name], text[case]) for test, name, case in details["variants"]},
            "left_out": tuple(map(text.__getitem__, accumulate(details.get("left_out", ())))),
        }

    def _stack(self, text_id: int) -> tuple[Frame, ...]:
        if text_id not in self._stacks:
            self._stacks[text_id] = tuple(Frame(*frame) for frame in json.loads(self._texts[text_id]))
        return self._stacks[text_id]
