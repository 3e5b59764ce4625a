"""The command line, one of the two front ends.

May import everything but _plugin.
"""

import os
import sys
from collections.abc import Sequence

from pytest_reliability._base.errors import ReliabilityError, describe
from pytest_reliability._base.text import environment_secrets, redact

from .console import show
from .parser import build_parser

BAD_USAGE = 2
_INTERRUPTED = 130


def main(arguments: Sequence[str] | None = None) -> int:
    options = vars(build_parser().parse_args(arguments))
    try:
        from . import commands

        return int(getattr(commands, f"run_{options.pop('command')}")(options))
    except KeyboardInterrupt:
        return _INTERRUPTED
    except BrokenPipeError:
        # The reader has gone. Python would complain again when it flushes on the way out.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except Exception as error:
        # Left to Python, a fault of ours would exit 1 and read as "not ready".
        kind = "error" if isinstance(error, ReliabilityError) else "internal error, please report it"
        show(f"{kind}: {redact(describe(error), environment_secrets())}", sys.stderr)
    return BAD_USAGE
