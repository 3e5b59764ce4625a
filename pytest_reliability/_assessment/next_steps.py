"""What to do next, most urgent first."""

import math
from collections.abc import Iterator, Sequence

from pytest_reliability._base.words import count

from .demonstration import Demonstration
from .escaped import Escaped
from .evidence import Evidence
from .hot_spots import WhereToTest, was_of_little_use
from .targets import Target, open_faults


def next_steps(
    evidence: Evidence,
    targets: Sequence[Target],
    doubts: Sequence[str],
    demonstration: Demonstration | None,
    where: WhereToTest | None,
) -> Iterator[str]:
    if doubts:
        yield "Settle the warning first: until then, these figures may be wrong."
    still_open, allowed = open_faults(evidence) or 0, evidence.settings.max_open_faults
    if still_open > (allowed or 0):
        which = count(still_open, "open faults")
        yield f"Fix at least {still_open - allowed:,} of the {which}." if allowed else f"Fix the {which}."
    if waiting := [target.more_testing for target in targets if target.more_testing]:
        yield f"Keep testing: {max(waiting, key=lambda more: more.median or float('inf')).text}."
    if demonstration and demonstration.verdict != "accepted":
        is_rejected = demonstration.verdict == "rejected"
        yield "Fix what failed, and demonstrate the new revision." if is_rejected else "Finish the demonstration test."
    if evidence.escaped:
        yield from _about_escaped(evidence.escaped, where)
    elif evidence.data.lookback and evidence.why_no_escaped not in doubts:
        yield f"There is no estimate of the escaped faults. {evidence.why_no_escaped}"
    if not targets and evidence.outlook and not evidence.escaped and evidence.outlook.trend.direction != "falling":
        yield "New faults are not slowing. If the code is still growing, judge one release: set 'since' to its start."
    if evidence.data.recorded.runs and not (evidence.outlook or evidence.escaped or targets):
        yield "Keep recording as the code changes. Running unchanged code again adds nothing."


def suggested_settings(evidence: Evidence) -> Iterator[str]:
    """Targets that these data can judge, at about today's level, so that the gate notices when things get worse."""
    if open_faults(evidence) is not None:
        yield f"max-open-faults = {0 if evidence.data.recorded.runs else open_faults(evidence)}"
    if evidence.escaped:
        yield f"max-escaped-faults = {evidence.escaped._forecast.quantiles([evidence.gate_level])[0]:.0f}"
    elif evidence.outlook:
        horizon = evidence.settings.horizon or float(f"{evidence.horizon:.2g}")
        most = evidence.outlook.new_faults([horizon], [evidence.gate_level])[0, 0]
        if most < math.inf:
            yield from (f"max-new-faults = {most:.0f}", f"horizon = {horizon:.12g}")


def _about_escaped(escaped: Escaped, where: WhereToTest | None) -> Iterator[str]:
    expected, usual, since = escaped.median or 0, escaped.usual, escaped.since_release
    least, most = (usual.lower or 0, usual.upper or 0) if usual else (0, 0)
    # A count differs from its mean by about its square root, by chance alone.
    if usual and expected > most + math.sqrt(most):
        yield "Allow more time for fixes than usual: more faults are expected than is normal here."
    elif usual and expected < least - math.sqrt(least):
        yield "Fewer faults are expected than is normal here. Check that they are still being recorded."
    elif usual:
        yield "Plan for fixes as usual: the estimate is close to what recent releases went on to show."
    if where and not was_of_little_use(where.checks):
        first = " and ".join(spot.path for spot in where.files[:2])
        yield f"Test {first} first: that is where faults are likeliest, line for line."
    elif since and since.median:
        yield f"Test what changed since {since.name} first: new code holds the most faults for its size."
