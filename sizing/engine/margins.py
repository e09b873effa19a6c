"""How far a check is from its limit, and which is worst."""

from sizing.engine.results import ESSENTIAL, Check, RunResult, Verdict

# A share of these limits would mean nothing: they are zero, near it, or on a scale without a true zero.
_ABSOLUTE = {"slip", "slip_reserve", "min_angle", "fixed_length", "stated_length", "min_temperature", "max_temperature"}
_RANK = {verdict: rank for rank, verdict in enumerate(Verdict)}


def room(check: Check) -> float | None:
    """What is left up to the limit, in the check's unit. Negative beyond it."""
    if check.value is None or check.limit is None:
        return None
    return check.value - check.limit if check.at_least else check.limit - check.value


def margin(check: Check) -> float | None:
    """The same as a share of the limit.

    >>> margin(Check("speed", 1, 3000, 4000, "rpm", Verdict.PASS, ""))
    0.25
    """
    left = room(check)
    return None if left is None or not check.limit or check.id in _ABSOLUTE else left / check.limit


def counts(check: Check) -> bool:
    """A further check that lacks its data says nothing. Life is checked only on request."""
    return check.verdict is not Verdict.UNKNOWN or check.id in ESSENTIAL or check.id == "joint_life"


def severity(check: Check) -> tuple[int, bool, float]:
    """Sorts the worst first."""
    share = margin(check)
    return _RANK[check.verdict], share is None, share or 0


def not_passed(run: RunResult) -> list[Check]:
    """Worst first. A required life that cannot be worked out is one, although it leaves the verdict a pass."""
    return sorted((each for each in run.checks if counts(each) and each.verdict is not Verdict.PASS), key=severity)
