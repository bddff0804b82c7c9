"""What a running test has shown, whether it can still pass, and what would save it."""

from bisect import bisect_left
from collections.abc import Callable
from dataclasses import dataclass

from engine.demonstration import MOST_UNITS, reaches
from handlers import commands
from handlers.commands import bounds
from handlers.demonstration.log import Log
from handlers.grammar.groups import with_shared
from handlers.grammar.parser import parse
from handlers.grammar.statement import Statement
from handlers.models.definitions import Stress
from handlers.reply import figures
from handlers.reply.finite import refusing_overflow
from handlers.requests.validation import validate

_MOST_TIMES_THE_PLAN = 100
_NEW_PLAN = "After a failure, that is a new plan: its true confidence is below the stated one."


@dataclass(frozen=True)
class Outlook:
    """All is empty for a test that measures life, which has no target."""

    shown: str = ""
    """What the totals so far would demonstrate."""
    text: str = ""
    can_pass: bool = True
    saving_length: float | None = None


def outcome(log: Log, length: float | None = None, more_units: int = 0) -> Statement:
    """The command that gives the test's result, now or at a later length."""
    fixed = parse(log.start.outcome, commands.NAMES)
    if log.start.allowed is None:
        return fixed
    return with_shared(fixed, log.totals(length) | {"units": str(log.units + more_units)})


def stresses_of(log: Log) -> list[Stress]:
    """Those of which a stretch at another level can be logged."""
    if log.start.allowed is None:
        return []
    parts = _request(log, max(log.planned, log.length)).parts()
    return list({s.test_key: s for _, part in parts for s in part.model.spec.stresses}.values())


def outlook(log: Log) -> Outlook:
    if log.start.allowed is None:
        return Outlook()
    with refusing_overflow():
        shown = bounds.answer(_request(log)).title if log.readings else ""
        if log.has_ended:
            return Outlook(shown)
        end = max(log.planned, log.length)
        plan = "The new plan" if log.extended_from(end) else "The plan"
        if _passes(log, end):
            if log.next_readouts:
                return Outlook(shown, f"{plan} can still pass at {log.show(end)}.")
            return Outlook(
                shown, f"{plan} has reached its end, and passes. Finish it for the result."
            )
        return _remedies(log, end, Outlook(shown, f"{plan} can't pass at {log.show(end)}.", False))


def target_of(log: Log) -> str:
    request = _request(log, max(log.planned, log.length))
    if request.target:
        return f"{request.target_words}, with {figures.percent(request.cl)} confidence"
    return f"to cover {figures.duration(request.mission)}" if request.mission else ""


def _remedies(log: Log, end: float, failing: Outlook) -> Outlook:
    whole = log.start.length_key == "cycles" or end >= 100
    step = 1 if whole else 0.01
    steps = _least(lambda count: _passes(log, count * step), int(end / step), _MOST_TIMES_THE_PLAN)
    more = _least(
        lambda count: _passes(log, end, count - log.units), log.units, _MOST_TIMES_THE_PLAN
    )
    length = round(steps * step, 2) if steps and log.failures + log.pulled < log.units else None
    ways = [f"running on to {log.show(length)}"] if length else []
    if more:
        ways.append(f"testing {figures.counted(more - log.units, 'more unit')} for {log.show(end)}")
    if not ways:
        return Outlook(
            failing.shown, f"{failing.text} A longer or larger test would not either.", False
        )
    text = f"{failing.text} It would pass by {' or by '.join(ways)}, with no further failure."
    return Outlook(failing.shown, f"{text} {_NEW_PLAN * bool(log.failures)}".strip(), False, length)


def _least(is_enough: Callable[[int], bool], too_few: int, times: int) -> int | None:
    plenty = min(max(too_few, 1) * times, MOST_UNITS)
    if not is_enough(plenty):
        return None
    return bisect_left(range(plenty), True, lo=too_few + 1, key=is_enough)


def _passes(log: Log, length: float, more_units: int = 0) -> bool:
    """With no further failure. A plan with no target must cover its mission, as it was planned."""
    request = _request(log, length, more_units)
    if verdict := bounds.answer(request).verdict:
        return verdict.met
    covers = reaches(
        request.demonstrated().aging * (1 + 1e-9), (request.mission or 0) * request.duty
    )
    return covers and log.failures <= (log.start.allowed or 0)


def _request(log: Log, length: float | None = None, more_units: int = 0) -> bounds.BoundsRequest:
    return validate(bounds.BoundsRequest, outcome(log, length, more_units)).request
