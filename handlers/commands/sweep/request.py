"""The keys of sweep, and the curves that they ask for."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Annotated, Any, NamedTuple

from pydantic import Field, SkipValidation

from handlers.demonstration.over_profile import OverProfile
from handlers.demonstration.request import USUAL_LENGTH, Cycles, Hours, missing_cycle_rate
from handlers.demonstration.time_conversion import TimeConversion
from handlers.grammar.quantities import Duration, Kind
from handlers.grammar.ranges import Range, read_step, take_ranges
from handlers.grammar.statement import Statement, Token
from handlers.models.definitions import Stress
from handlers.models.keys import Key
from handlers.models.model import Model
from handlers.models.reading import ModelKeys
from handlers.models.spec import MODEL_KEYS
from handlers.reply import figures
from handlers.reply.answer import ASSUMED, Input
from handlers.reply.errors import Problem, UserError, excerpt
from handlers.requests.arguments import accepted_keys
from handlers.requests.request import declaration
from handlers.requests.rules import Rule

MOST_ROWS = 1000
MOST_CURVES = 10

_VARIABLE = MODEL_KEYS | {"hours", "cycles", "duty"}
_WHAT_VARIES = "Only a model's keys, hours, cycles and duty can vary."
_STEP = Kind("a step", "10", str, str, str)


@dataclass(frozen=True)
class Varied:
    """A key that takes several values, in its usual unit or the one that the model holds it in."""

    key: Key
    stress: Stress | None
    model: Model
    values: Sequence[float] = ()

    @property
    def name(self) -> str:
        return self.key.name

    def read(self, text: str) -> float:
        return self.model.read(self.stress, text) if self.stress else self.key.kind.read(text)

    def show(self, value: float) -> str:
        return self.model.show(self.stress, value) if self.stress else self.key.kind.show(value)

    def write(self, value: float) -> str:
        return self.model.write(self.stress, value) if self.stress else self.key.write(value)


class Row(NamedTuple):
    """`varied` holds the repeated key, if there is one, and then the range's."""

    varied: dict[str, float]
    af: float
    length: float
    life: float
    conversion: TimeConversion


class SweepRequest(OverProfile):
    """Tabulate and chart AF and equivalent life over a range, such as tstress=60..150.

    Give any one of the model's keys, or hours, cycles or duty, as a range or as a list such as
    85+105+125. One other may repeat, for a curve each: ea=0.7 ea=0.9, or in a form 0.7; 0.9. The
    limits are 1,000 rows and 10 curves.
    """

    rules = (Rule(missing_cycle_rate),)

    main_keys = ("step", "hours", "cycles")

    model: Annotated[Model, ModelKeys(af="unused")]
    step: Annotated[str, _STEP] = Field(
        "",
        title="Step of the range",
        description="Such as 10. Write one of the values above as a range, such as 60..150.",
    )
    hours: Hours = Field(
        USUAL_LENGTH,
        title="Test time of each unit",
        description="In hours, or with a unit: 1000, 42d, 6w.",
    )
    cycles: Cycles = Field(
        USUAL_LENGTH, title="Test cycles of each unit", description="Such as 500."
    )
    mission: Duration | None = Field(
        None, title="Field life to cover", description="Calendar time, such as 10y or 18mo."
    )
    span: SkipValidation[Range | None] = None
    repeats: SkipValidation[tuple[Token, ...]] = ()

    @classmethod
    def split(cls, statement: Statement) -> tuple[Statement, dict[str, Any]]:
        """The rest has the start of the range, and the first value of the repeated key."""
        rest, spans, repeats = take_ranges(statement, cls.key_for)
        if problems := list(_misuses(spans, list(repeats))):
            raise UserError(*problems)
        if spans and spans[0].listed:
            if any(token.key == "step" and not token.source for token in rest.tokens):
                raise UserError(Problem("A list of values has no step. Drop one of them.", "step"))
            rest = rest.without("step")
        return rest, {"span": next(iter(spans), None), "repeats": next(iter(repeats.values()), ())}

    def stated(self, inputs: tuple[Input, ...]) -> tuple[Input, ...]:
        inputs = super().stated(inputs)
        along, curves = self.along, self.curves
        ends = [along.values[0], along.values[-1]]
        typed = self._range.token.value
        restated: dict[str, tuple[object, str, str]] = {}
        restated[along.name] = (ends, typed, " to ".join(map(along.show, ends)))
        if curves:
            typed = "; ".join(token.value for token in self.repeats)
            shown = figures.listed([curves.show(value) for value in curves.values])
            restated[curves.name] = (list(curves.values), typed, shown)
        if self._range.listed:
            shown = figures.listed(list(map(along.show, along.values)))
            restated[along.name] = (list(along.values), typed, shown)
        else:
            step_text, step = self.stride
            restated["step"] = (step, step_text, step_text)
            if not self.step:
                inputs = (*inputs, Input("step", "Step of the range", step, "", "", ASSUMED))
        return tuple(
            Input(given.key, given.title, *restated[given.key], given.source)
            if given.key in restated
            else given
            for given in inputs
        )

    @cached_property
    def stride(self) -> tuple[str, float]:
        """The step as it would be typed, and its size."""
        span, varied = self._range, self._varied(self._range.key)
        kind = varied.key.kind
        text = span.with_unit(self.step, kind) if self.step else span.usual_step(kind, varied.read)
        return text, read_step(text, kind, varied.read)

    @cached_property
    def along(self) -> Varied:
        varied, most = self._varied(self._range.key), MOST_ROWS // max(1, len(self.repeats))
        if self.is_list:
            return replace(varied, values=self._range.listed_values(varied.read))
        return replace(varied, values=self._range.values(varied.read, self.stride[1], most=most))

    @cached_property
    def curves(self) -> Varied | None:
        if not self.repeats:
            return None
        varied, values = self._varied(self.key_for(self.repeats[0].key)), []
        if len(self.repeats) > MOST_CURVES:
            text = f"{varied.name} has {len(self.repeats)} values, and the limit is {MOST_CURVES}."
            raise UserError(Problem(f"{text} Drop some.", varied.name))
        for token in self.repeats:
            try:
                values.append(varied.read(token.value))
            except ValueError as error:
                text = f"{token.key}={excerpt(token.value)} {error}"
                raise UserError(Problem(text, varied.name)) from None
        if len(set(map(figures.typed, values))) < len(values):
            raise UserError(Problem(f"{varied.name} has one value twice. Drop one.", varied.name))
        return replace(varied, values=values)

    @property
    def is_list(self) -> bool:
        """Whether the values were listed, and so have no step."""
        return bool(self._range.listed)

    @property
    def shows_doubt(self) -> bool:
        """Whether a sensitivity adds anything: one curve, and its constants held still."""
        return not self.curves and self.along.name not in self.model.doubts[1]

    def ends_of(self, typed: str) -> list[str]:
        """The ends of the range, or else the one value."""
        span = self._range
        return [span.start, span.end] if typed == span.token.value else [typed]

    def rows(self) -> list[list[Row]]:
        """Curve by curve."""
        along, curves = self.along, self.curves
        held = [{curves.name: value} for value in curves.values] if curves else [{}]
        return [[self._row({**each, along.name: x}) for x in along.values] for each in held]

    def _row(self, varied: dict[str, float]) -> Row:
        conversion = TimeConversion.of(self.model.at(**varied), varied.get("duty", self.duty))
        conversion = conversion.in_units_of(self.hours, None, ages=False)
        key = "cycles" if conversion.counts_cycles else "hours"
        length = varied.get(key) or getattr(self, key)
        return Row(varied, conversion.af, length, conversion.equivalent(length), conversion)

    @property
    def _range(self) -> Range:
        if self.span is None:
            stress = self.model.spec.stresses[0]
            text = f"Give one key a range to sweep, such as {stress.test_key}=60..150 step=10."
            raise UserError(Problem(text, stress.test_key))
        return self.span

    def _varied(self, name: str) -> Varied:
        spec = self.model.spec
        stress = next((s for s in spec.stresses if name in (s.use_key, s.test_key)), None)
        return Varied(accepted_keys(type(self), spec)[name], stress, self.model)


def _misuses(spans: Sequence[Range], repeated: Sequence[str]) -> Iterator[Problem]:
    ranged = [span.key for span in spans]
    if len(spans) > 1:
        text = f"{figures.listed(ranged)} are each a range, and sweep takes one."
        yield Problem(f"{text} Repeat the other key for a curve each: ea=0.7 ea=0.9.", ranged[-1])
    elif spans and ranged[0] in repeated:
        yield Problem(f"{ranged[0]} is a range, so it can't also repeat. Keep one.", ranged[0])
    elif spans and ranged[0] in declaration(SweepRequest).keys.keys() - _VARIABLE:
        yield Problem(f"{ranged[0]} can't be a range. {_WHAT_VARIES}", ranged[0])
    if len(repeated) > 1:
        text = (
            f"{figures.listed(repeated)} each repeat, and only one key may. Keep one of the rest."
        )
        yield Problem(text, repeated[-1])
    elif repeated and repeated[0] not in _VARIABLE:
        yield Problem(f"{repeated[0]} is given more than once. {_WHAT_VARIES}", repeated[0])
