"""The keys of compare, and each mechanism read with those that it shares."""

from collections.abc import Callable
from dataclasses import replace
from typing import Annotated, Any, Self

from pydantic import Field

from handlers.demonstration.mechanisms import Mechanism, inputs_of, read_mechanisms
from handlers.demonstration.prediction import Prediction
from handlers.demonstration.request import PassOrFail
from handlers.grammar.groups import KEY, Groups, groups_from_lines
from handlers.grammar.quantities import Amount
from handlers.grammar.statement import Statement
from handlers.models.keys import Only, Words
from handlers.models.model import Model
from handlers.models.reading import ModelKeys
from handlers.reply.answer import Input
from handlers.requests.request import declaration
from handlers.requests.rules import Rule

_CYCLING = Only(lambda spec: spec.counts_cycles, "is only for the cycling models.")


class MechanismRequest(PassOrFail):
    """One group of a comparison, with the shared keys that it uses."""

    model: Annotated[Model, ModelKeys()]
    fstress: Annotated[Amount | None, _CYCLING] = Field(None, title="Cycles a day in the test")


_GROUPS = Words(groups=True, each=MechanismRequest, read=groups_from_lines)


class CompareRequest(PassOrFail):
    """Find which of several failure mechanisms limits a test, and the test that covers them all.

    Split the mechanisms with vs. Each is a model with its keys, a mechanism= or an af=, and may
    have a name in quotes. Keys before the first apply to all that use them, unless one has its
    own. Beside a model that counts hours, a cycling one needs cycles, or fstress (cycles a day
    in the test). The limit is 20 mechanisms.
    """

    rules = (Rule(excluded=lambda *_: ["mechanism"]),)  # It starts a group, so it is never shared.

    main_keys = ("mechanisms", "hours", "units", "mission")

    mechanisms: Annotated[tuple[Mechanism[MechanismRequest], ...], _GROUPS] = Field(
        title="Mechanisms",
        description="Shared keys, then each model with its own keys, split by vs. Such as "
        "tuse=40 tstress=125 arrhenius ea=0.7 vs mechanism=corrosion.",
    )

    @classmethod
    def split(cls, statement: Statement) -> tuple[Statement, dict[str, Any]]:
        groups = Groups.of(statement, cls.key_for)
        mechanisms = read_mechanisms(MechanismRequest, groups, statement.command)
        own = (t for t in groups.shared if cls.key_for(t.key) in declaration(cls).keys)
        return statement.with_tokens(own), {KEY: mechanisms}

    def derived(self) -> Self:
        """Each mechanism has taken its own fitted constants."""
        return self

    def stated(self, inputs: tuple[Input, ...]) -> tuple[Input, ...]:
        return inputs_of(self.mechanisms, inputs)

    def parts(self) -> list[tuple[str, Prediction]]:
        return [(each.letter, each.request) for each in self.mechanisms]

    def at_estimates(self) -> Self:
        return self._with_each(MechanismRequest.at_estimates)

    def at_bad_end(self) -> Self | None:
        if not any(each.request.model.ranges for each in self.mechanisms):
            return None
        return self._with_each(lambda request: request.at_bad_end() or request)

    def _with_each(self, change: Callable[[MechanismRequest], MechanismRequest]) -> Self:
        changed = tuple(replace(each, request=change(each.request)) for each in self.mechanisms)
        return self.model_copy(update={KEY: changed})
