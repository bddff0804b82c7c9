"""What a saved result offers to a later command."""

import math
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace

from engine.estimates import rescaled_bound
from handlers import commands
from handlers.demonstration.log import Log
from handlers.grammar.fitted import CONFIDENCE, write_fitted
from handlers.grammar.groups import Groups, has_groups, with_shared
from handlers.grammar.parser import parse
from handlers.grammar.statement import Statement, Token
from handlers.reply.answer import Answer, NextCommand, Reply
from handlers.reply.errors import UserError
from handlers.reply.finite import refusing_overflow
from handlers.reply.records import Record
from handlers.requests.request import declaration
from handlers.requests.validation import validate


def saved_inputs(record: Record, command: str) -> Statement:
    """A record's given inputs. Another command also gets what the record worked out."""
    given = parse(record.answer.repeat, commands.NAMES)
    if command != given.command:
        request = commands.command(command).request_type
        steps = [parse(step.text, commands.NAMES) for step in next_commands(record.answer)]
        onward = [step for step in steps if step.command != given.command]
        if exact := [step for step in onward if step.command == command]:
            given = given.with_tokens(exact[0].tokens)
        elif onward:
            known = {token.key for token in onward[0].tokens}
            rest = (t for t in given.pairs if t.key not in known and not has_groups(given))
            given = given.with_tokens([*onward[0].tokens, *rest])
        if has_groups(given) and not (request.takes_mechanisms or declaration(request).group):
            groups = Groups.of(given)
            own = groups.own[record.answer.reply.results["limiting"]]
            given = given.with_tokens(token for token in (*own, *groups.shared) if not token.quoted)
        given = with_subject(given.without(*request.never_carried_in), record.answer.subject)
    return given.with_tokens(token._replace(source=record.id) for token in given.tokens)


def logged(record: Record | None) -> list[Token]:
    """The totals in a plan's log, with that as their source."""
    if not (record and (log := Log.of(record))):
        return []
    return [Token(*pair, f"the log of {record.id}") for pair in log.totals().items()]


def with_subject(statement: Statement, subject: Mapping[str, str]) -> Statement:
    """With the project, part and lot that it lacks."""
    has = {token.key for token in statement.tokens}
    return with_shared(statement, {key: value for key, value in subject.items() if key not in has})


def next_commands(answer: Answer) -> tuple[NextCommand, ...]:
    """A saved answer's next commands as this release words them, which carry causes."""
    steps = _as_worded_now(answer)
    if not answer.subject:
        return steps
    texts = (with_subject(parse(step.text, commands.NAMES), answer.subject) for step in steps)
    return tuple(replace(step, text=str(text)) for step, text in zip(steps, texts, strict=True))


def _as_worded_now(answer: Answer) -> tuple[NextCommand, ...]:
    command, saved = commands.command(answer.command), answer.reply.steps
    if command.takes_data:
        return tuple(_with_bounds(step, answer) for step in saved)
    if command.is_calculation and not command.slow:
        with suppress(UserError), refusing_overflow():
            request = validate(command.request, parse(answer.repeat, commands.NAMES)).request
            if isinstance(reply := command.answer(request), Reply):
                return reply.steps
    return saved


def _with_bounds(step: NextCommand, fit: Answer) -> NextCommand:
    """The first release's fits hand on bare estimates. Their stored bounds complete those."""
    if not step.text.startswith("plan") or "[" in step.text:
        return step
    inputs, results = {given.key: given.value for given in fit.inputs}, fit.reply.results
    confidence = inputs["cl"] if inputs["sides"] == 1 else (1 + inputs["cl"]) / 2

    def bounded(token: Token) -> Token:
        stored = results["parameters"].get("shape" if token.key == "beta" else token.key)
        if not stored or stored["lower"] == stored["upper"] == stored["value"]:
            return token
        # beta and q10 vary by factors. A lognormal sigma's are those of 1 / beta.
        by_factor, value = token.key in ("beta", "q10"), float(token.value)
        forward, back = (math.log, math.exp) if by_factor else (float, float)
        sign = -1 if token.key == "beta" and results["dist"] == "lognormal" else 1
        far = (stored["value"] / 100, stored["value"] * 100)
        ends = (
            forward(value) + sign * (forward(stored[side] or none) - forward(stored["value"]))
            for side, none in zip(("lower", "upper"), far, strict=True)
        )
        low, high = sorted(
            back(
                rescaled_bound(
                    estimate=forward(value), bound=end, confidence=confidence, to=CONFIDENCE
                )
            )
            for end in ends
        )
        return token._replace(value=write_fitted(value, low, high))

    plan = parse(step.text, commands.NAMES)
    return replace(step, text=str(plan.with_tokens(map(bounded, plan.tokens))))
