"""A what-if beside the result that it changes."""

from collections.abc import Callable, Iterator, Sequence

from handlers.grammar.parser import parse
from handlers.grammar.statement import Token
from handlers.reply.answer import Answer, Change, Comparison, Reply, Verdict
from handlers.reply.records import Record
from handlers.requests.arguments import NO_MODEL

_ABSENT = "none"

VerdictOf = Callable[[str, Sequence[Token]], Verdict | None]


def compare(parent: Record, after: Answer, verdict_of: VerdictOf) -> Comparison:
    """`verdict_of` runs a plan's proof with some keys changed."""
    before = parent.answer
    return Comparison(
        parent.id,
        tuple(_changed_inputs(before, after)),
        tuple(_changed_results(before.reply, after.reply)),
        _planned_target(parent, after, verdict_of) or _target(before.reply, after.reply),
    )


def _changed_inputs(before: Answer, after: Answer) -> Iterator[Change]:
    old, new = ({given.key: given for given in answer.inputs} for answer in (before, after))
    for key, given in (old | new).items():
        if key == "model" and given.value == NO_MODEL and not (key in old and key in new):
            continue  # A form names it, and a text need not.
        was, now = (side[key].shown if key in side else _ABSENT for side in (old, new))
        if was != now:
            yield Change(given.title, was, now)


def _changed_results(before: Reply, after: Reply) -> Iterator[Change]:
    yield Change("Result", before.title, after.title)
    old = {fact.label: fact.text for fact in before.facts}
    for fact in after.facts:
        if old.get(fact.label, fact.text) != fact.text:
            yield Change(fact.label, old[fact.label], fact.text)


def _target(before: Reply, after: Reply) -> Verdict | None:
    if not (before.verdict and after.verdict):
        return None
    text = {
        (True, True): "The target was met, and still is.",
        (True, False): "The target was met, and no longer is.",
        (False, True): "The target was not met, and now is.",
        (False, False): "The target was not met, and still is not.",
    }[before.verdict.met, after.verdict.met]
    return Verdict(after.verdict.met, text)


def _planned_target(parent: Record, after: Answer, verdict_of: VerdictOf) -> Verdict | None:
    """A new plan always meets its target. The question is whether the old plan still would."""
    if not parent.answer.reply.proof:
        return None
    old, new = (parse(answer.repeat, [answer.command]).tokens for answer in (parent.answer, after))
    verdict = verdict_of(parent.answer.reply.proof, [token for token in new if token not in old])
    if verdict is None:
        return None
    holds = "would still" if verdict.met else "would no longer"
    return Verdict(verdict.met, f"The test planned in {parent.id} {holds} meet the target.")
