"""The text of a next command, with what a fit of life data or of readings has measured."""

from collections.abc import Sequence
from dataclasses import dataclass

from engine.life.bounds import Estimate
from handlers.commands.next_command import carried
from handlers.estimation.columns import written
from handlers.estimation.problem import ModelAtLevels
from handlers.grammar.fitted import write_fitted
from handlers.reply.answer import NextCommand
from handlers.requests.arguments import names_model

# Of the analysis alone. Other commands have keys of these names that mean something else.
_OWN_KEYS = ("dist", "beta", "sigma", "sides", "bounds", "omit", "age", "note", "steps")


@dataclass(frozen=True)
class Onward:
    """Next commands, and what must be said of them."""

    steps: tuple[NextCommand, ...] = ()
    notes: tuple[str, ...] = ()


def next_text(problem: ModelAtLevels, command: str, **further: str) -> str:
    model, request = problem.model, problem.request
    keys = {key: further.pop(key) for key in [term.constant.key for term in problem.free]}
    for stress in model.spec.stresses:
        if stress.use_key in model.values:
            keys[stress.use_key] = written(model, stress, model.values[stress.use_key])
    if not model.spec.laws:
        tokens = (token for token in request.statement.tokens if not names_model(token))
        request = request.model_copy(update={"statement": request.statement.with_tokens(tokens)})
    no_mission = () if request.mission else ("mission",)
    return carried(request, command, *_OWN_KEYS, *no_mission, **keys, **further)


def fitted_keys(
    problem: ModelAtLevels, constants: Sequence[Estimate], beta: Estimate
) -> dict[str, str]:
    """Each estimate with its one-sided bounds, so that a plan can take the safe one."""
    ends = beta.lower or beta.value / 100, beta.upper or 100 * beta.value
    keys = {"beta": write_fitted(beta.value, *ends)}
    for term, found in zip(problem.free, constants, strict=True):
        # Where the data sets no bound, none that matters is claimed: 0, or far beyond.
        low = min(found.value, 0) if found.lower is None else found.lower
        high = 10 * abs(found.value) if found.upper is None else found.upper
        values = map(term.constant.from_coefficient, (found.value, low, high))
        keys[term.constant.key] = write_fitted(*values)
    return keys
