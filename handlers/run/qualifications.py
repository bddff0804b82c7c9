"""What any reply must add about its inputs: their doubt, their references and their parent."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

from handlers.demonstration.log import Log
from handlers.demonstration.mechanisms import Mechanism, SeveralMechanisms
from handlers.demonstration.prediction import Prediction
from handlers.grammar.numbers import unit_of
from handlers.models.laws import CONSTANT_KEYS
from handlers.models.references import look_up
from handlers.reply import figures
from handlers.reply.answer import Answer, Caution, Fact, Input, Reply, Table
from handlers.reply.events import Withdrawal
from handlers.reply.records import Record
from handlers.requests.accelerated import Accelerated
from handlers.requests.command import Command

_FITTED = {"beta", "sigma", *CONSTANT_KEYS}
_SHORT_MISSION = 100
_MEASURING = ("fit", "degradation", "ea")
_FROM_A_FIT = "From the fit "
_ABOUT_THE_ESTIMATES = (
    *("nonlinear", "shape-differs", "few-failures", "extrapolation", "wrong-direction"),
    *("stress-ignored", "dist-unclear", "kelvin-suspected"),
    *("pooled", "one-profile", "groups-differ", "prior-conflict"),
    *("levels-off", "lack-of-fit", "path-unclear", "methods-disagree", "few-units"),
)


def qualified(command: Command[Any], request: object, reply: Reply) -> Reply:
    """The reply with its verdict, facts and warnings completed."""
    if isinstance(request, SeveralMechanisms) and request.mechanisms:
        reply = _with_each_mechanism(command, request, reply)
    if isinstance(request, Prediction):
        reply = _with_fitted(command, request, _with_bad_end(command, request, reply))
    if isinstance(request, Accelerated) and (cautions := tuple(_reference_cautions(request))):
        reply = replace(reply, warnings=(*reply.warnings, *cautions))
    return reply


def short_mission_cautions(inputs: Iterable[Input]) -> Iterator[Caution]:
    """A bare number is hours, and few field lives are under a hundred of those."""
    for given in inputs:
        if given.key == "mission" and 0 < given.value < _SHORT_MISSION and not unit_of(given.typed):
            typed = f"mission={given.typed}"
            yield Caution("mission-short", f"{typed} was read as hours. For years, write {typed}y.")


def parent_cautions(parent: Record, answer: Answer) -> Iterator[Caution]:
    """What must be said of an answer because of the result that it came from."""
    if parent.events_of(Withdrawal):
        yield Caution("parent-withdrawn", f"This comes from {parent.id}, which was withdrawn.")
    log = Log.of(parent)
    if log and log.readings and log.start.allowed is not None and answer.command == "bounds":
        given = {each.key: each.value for each in answer.inputs}
        logged = {"failures": log.failures, log.start.length_key: log.length}
        same = all(math.isclose(given.get(key) or 0, value) for key, value in logged.items())
        if not same or any(key not in given for key in log.departures()):
            text = f"The log of {parent.id} has {log.totals_in_words}, and this result differs."
            yield Caution("differs-from-log", text)
    yield from _inherited_cautions(parent, answer)


def _inherited_cautions(parent: Record, answer: Answer) -> Iterator[Caution]:
    """A fit's warnings go with its constants, for as long as any of those is still in use."""
    if parent.answer.command == answer.command and parent.answer.command in _MEASURING:
        return
    if not any(
        given.source == parent.id and given.key.rpartition(".")[2] in _FITTED
        for given in answer.inputs
    ):
        return
    for caution in parent.answer.reply.warnings:
        if caution.text.startswith(_FROM_A_FIT):
            yield caution
        elif parent.answer.command in _MEASURING and caution.code in _ABOUT_THE_ESTIMATES:
            yield Caution(caution.code, f"{_FROM_A_FIT}{parent.id}: {caution.text}")


def _with_each_mechanism(command: Command[Any], request: SeveralMechanisms, reply: Reply) -> Reply:
    """The reply is that of the most severe mechanism, and holds for all."""
    alone = [(each, _reply(command, each.request)) for each in request.mechanisms]
    rows = sorted((f"{each.letter}. {each.name}", own.title) for each, own in alone)
    limit = request.mechanisms[0]
    limits = f"Of {len(rows)} mechanisms, the limiting one is {limit.letter} ({limit.name})."
    others = (
        Caution(caution.code, f"Mechanism {each.letter}: {caution.text}")
        for each, own in alone[1:]
        for caution in own.warnings
        if caution not in reply.warnings and caution.code != "af-high"
    )
    return replace(
        reply,
        headline=f"{reply.headline} {limits}",
        results=reply.results | {"limiting": ord(limit.letter) - ord("A")},
        tables=(Table("Each mechanism alone", ("Mechanism", "Result"), tuple(rows)), *reply.tables),
        warnings=(*reply.warnings, *others),
    )


def _with_bad_end(command: Command[Any], request: Prediction, reply: Reply) -> Reply:
    if not (reply.verdict and reply.verdict.met and (worst := request.at_bad_end())):
        return reply
    there = _reply(command, worst)
    ends = [
        f"{constant.symbol} {constant.kind.show(part.model.values[constant.key])}"
        for _, part in worst.parts()
        for constant in part.model.spec.constants
        if constant.key in part.model.ranges
    ]
    holds = "still holds" if there.verdict and there.verdict.met else "does not hold"
    text = (
        f"{reply.verdict.text} That {holds} at the bad end of the range ({figures.listed(ends)})."
    )
    return replace(reply, verdict=replace(reply.verdict, text=text))


def _with_fitted(command: Command[Any], request: Prediction, reply: Reply) -> Reply:
    used = [
        f"{letter and letter + '. '}{'Ea' if key == 'ea' else key} {shown}"
        for letter, part in request.parts()
        for key, (_, shown) in part.fitted_as_used().items()
    ]
    if not used:
        return reply
    if request.carry == "estimate":
        text = (
            "The fitted constants are taken as exact, so the stated confidence does not cover "
            "them, and the real one is lower. Drop carry=estimate for one that holds."
        )
        return replace(
            reply,
            headline=f"{reply.headline.removesuffix('.')}, only if the fitted constants are exact.",
            warnings=(Caution("estimates-as-exact", text), *reply.warnings),
        )
    hopeful = _reply(command, request.at_estimates())
    confidence = figures.percent(request.tail_confidence)
    facts = (
        Fact(f"Fitted constants, on the safe side ({confidence}, one-sided)", " · ".join(used)),
        Fact("The estimates would give (carry=estimate)", hopeful.title),
    )
    return replace(reply, facts=(*facts, *reply.facts))


def _reference_cautions(request: Accelerated) -> Iterator[Caution]:
    parts = request.parts() if isinstance(request, Prediction) else [("", request)]
    for name in dict.fromkeys(part.mechanism for _, part in parts if part.mechanism):
        if (entry := look_up("mechanism", name)).caution:
            yield Caution("reference-caution", f"{entry.title}: {entry.caution}")
    for mechanism in getattr(request, "mechanisms", ()):
        yield from _changed_test(mechanism)


def _changed_test(mechanism: Mechanism[Any]) -> Iterator[Caution]:
    """Where a shared key takes the place of the length or the units of its own standard test."""
    if not any(given.key == "test" for given in mechanism.inputs):
        return
    entry = look_up("test", mechanism.request.test)
    for given in mechanism.shared:
        if given.key in entry.fill.keys and given.value != float(entry.fill.keys[given.key]):
            yield Caution(
                "test-changed",
                f"Mechanism {mechanism.letter}: {entry.title} has {given.key}="
                f"{entry.fill.keys[given.key]}, and the shared {given.key}={given.typed} is used.",
            )


def _reply(command: Command[Any], request: Prediction) -> Reply:
    reply = command.answer(request)
    assert isinstance(reply, Reply)
    return reply
