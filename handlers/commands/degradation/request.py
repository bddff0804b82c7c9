"""The keys of a degradation analysis."""

from collections.abc import Container, Mapping
from functools import lru_cache
from typing import Annotated, ClassVar, Literal

from pydantic import Field

from handlers.data.readings.data import ReadingData
from handlers.data.readings.hints import ReadingHints
from handlers.data.readings.read import read_readings
from handlers.estimation.inference import expected_kinds, typed_hints, usual_laws
from handlers.estimation.request import Estimation
from handlers.grammar.limits import LIMIT
from handlers.grammar.quantities import NUMBER
from handlers.grammar.units import StressKind
from handlers.models.laws import CONSTANT_KEYS, STRESSES
from handlers.models.model import Model
from handlers.models.reading import ModelKeys
from handlers.reply.records import DataFile
from handlers.requests.rules import excludes

PathName = Literal["auto", "linear", "sqrt", "log", "exponential", "exp-sqrt", "power"]


def read(file: DataFile, hints: ReadingHints, keys: Container[str], only: str) -> ReadingData:
    only = "" if only.lower() == "none" else only
    return _read(file, hints.model_dump_json(), expected_kinds(keys), only)


@lru_cache(maxsize=1)  # The model and the answer each need the same file.
def _read(file: DataFile, hints: str, expected: tuple[StressKind, ...], only: str) -> ReadingData:
    return read_readings(file, ReadingHints.model_validate_json(hints), expected, only)


def _model_for(given: Mapping[str, str], file: DataFile) -> str:
    hints = typed_hints(ReadingHints, given)
    if hints is None:
        return ""
    data = read(file, hints, given, given.get("only", ""))
    return usual_laws(given, data.where(data.time > 0).stresses if data.time.any() else ())


class DegradationRequest(Estimation, ReadingHints):
    """Life at use from readings that drift toward a limit, when little or nothing has failed.

    Attach a file, or paste rows under the command: the time, the stress and the value of each
    reading, and the unit where the same ones are read again. drift is another name for it.
    The model, the path and the method are found from the data, unless you name them. For a test
    at one level, give a known constant, as in ea=0.7.
    """

    aliases: ClassVar[Mapping[str, str]] = {"threshold": "limit"}
    rules = (
        excludes("method", "dist", unless="pseudo", otherwise="is for method=pseudo. Use that."),
    )
    # What a channel usually assumes must not take the place of the measurement.
    never_carried_in = frozenset(
        {
            *CONSTANT_KEYS,
            *(stress.test_key for stress in STRESSES),
            "mechanism",
            "solder",
            "test",
            "dist",
        }
    )
    main_keys = ("limit", "mission")

    model: Annotated[
        Model,
        ModelKeys(
            constants="optional",
            use="optional",
            test="if-not-in-data",
            af="unused",
            optional=True,
            infer=_model_for,
        ),
    ]
    limit: Annotated[str, LIMIT] = Field(
        title="Limit that counts as failed",
        description="A value such as 80, or a change from the start: -20% or start+50mV.",
    )
    path: PathName = Field("auto", title="Path of the drift", description="auto ranks the six.")
    method: Literal["auto", "mixed", "pseudo", "destructive"] = Field(
        "auto", title="Method", description="pseudo fits each unit's time to the limit."
    )
    dist: Literal["weibull", "lognormal"] | None = Field(
        None, title="Distribution of pseudo times", description="lognormal, if empty."
    )
    start: Annotated[float | None, NUMBER] = Field(
        None,
        title="Value at the start",
        description="For a limit that is a change, where no reading at time 0 gives it.",
    )
    values: Literal["raw", "percent", "fraction"] | None = Field(
        None,
        title="What the values are",
        description="percent and fraction are changes from the start.",
    )

    @property
    def hints(self) -> ReadingHints:
        return ReadingHints(**{name: getattr(self, name) for name in ReadingHints.model_fields})
