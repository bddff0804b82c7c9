"""Which terms a model's name stands for, and so which keys it has."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import combinations

from handlers.models.definitions import Constant, Fill, Law, LawTerm, Stress
from handlers.models.laws import FREQUENCY, LAWS, SHORTHANDS, TEMPERATURE
from handlers.reply.errors import Problem, UserError, did_you_mean, excerpt
from handlers.reply.figures import listed

MODEL_NAMES = (*LAWS, *SHORTHANDS)
MODEL_KEYS = frozenset(
    key for law in LAWS.values() for group in law.terms for term in group for key in term.keys
)
_INFERRED = [name for name in LAWS if name != "eyring"]
_CANDIDATES = [*_INFERRED, *map("+".join, combinations(_INFERRED, 2))]


@dataclass(frozen=True, eq=False)
class ModelSpec:
    """With no laws, it stands for a given AF or for no acceleration."""

    laws: tuple[Law, ...] = ()
    terms: tuple[LawTerm, ...] = ()

    @cached_property
    def name(self) -> str:
        return "+".join(law.name for law in self.laws)

    @cached_property
    def title(self) -> str:
        return " × ".join(law.title for law in self.laws)

    @cached_property
    def constants(self) -> tuple[Constant, ...]:
        return tuple(dict.fromkeys(term.constant for term in self.terms))

    @cached_property
    def stresses(self) -> tuple[Stress, ...]:
        return tuple(dict.fromkeys(term.stress for term in self.terms))

    @cached_property
    def options(self) -> Mapping[str, Mapping[str, Fill]]:
        return {key: fills for law in self.laws for key, fills in law.options.items()}

    @cached_property
    def counts_cycles(self) -> bool:
        return any(law.counts_cycles for law in self.laws)

    @property
    def length_key(self) -> str:
        return "cycles" if self.counts_cycles else "hours"

    @property
    def has_temperature(self) -> bool:
        return TEMPERATURE in self.stresses


NO_LAWS = ModelSpec()


@lru_cache(maxsize=512)
def is_model_name(word: str) -> bool:
    """True also for a product with one misspelt part, so that the error can name that part."""
    return any(part in MODEL_NAMES for part in word.lower().replace("_", "-").split("+"))


def spec_of(name: str, given: Collection[str] = ()) -> ModelSpec:
    """Where a term has alternatives, the keys that were given choose."""
    return _spec(name.lower().replace("_", "-"), MODEL_KEYS.intersection(given))


def model_for(keys: Collection[str], named: str = "") -> str:
    """The simplest model that takes all of these keys, if any does.

    >>> model_for(["ea", "tuse", "tstress", "gamma", "vuse", "vstress"])
    'arrhenius+voltage'
    """
    given = MODEL_KEYS.intersection(keys)
    names = [named, *(f"{named}+{law}" for law in _INFERRED)] if named else []
    for name in names + _CANDIDATES * (named in ("", "arrhenius")) if given else ():
        try:
            spec = spec_of(name, given)
        except UserError:
            continue
        taken = {key for term in spec.terms for key in term.keys}
        if given <= taken | ({FREQUENCY.use_key} if spec.counts_cycles else set()):
            return name
    return ""


@lru_cache(maxsize=512)
def _spec(name: str, given: frozenset[str]) -> ModelSpec:
    laws = _laws(name)
    terms: list[LawTerm] = []
    owners: dict[str, Law] = {}
    for law in laws:
        others = (other for other in laws if other is not law)
        taken = {key for other in others for group in other.terms for key in group[0].keys}
        # The cycle rate in use also turns cycles into years, so it favours no alternative.
        telling = given - taken - {FREQUENCY.use_key}
        chosen = [
            max(group, key=lambda t: len(telling.intersection(t.keys))) for group in law.terms
        ]
        keys = dict.fromkeys(key for term in chosen for key in term.keys)
        if shared := [key for key in keys if key in owners]:
            text = (
                f"{owners[shared[0]].name} and {law.name} both need {listed(shared)}, so they "
                "can't be multiplied. Drop one, or set them side by side with compare."
            )
            raise UserError(Problem(text, "model"))
        owners |= dict.fromkeys(keys, law)
        terms += chosen
    return _interned(laws, tuple(terms))


@lru_cache(maxsize=512)
def _interned(laws: tuple[Law, ...], terms: tuple[LawTerm, ...]) -> ModelSpec:
    return ModelSpec(laws, terms)


def _laws(name: str) -> tuple[Law, ...]:
    parts = [law for part in name.split("+") for law in SHORTHANDS.get(part, part).split("+")]
    for part in parts:
        if part not in LAWS:
            hint = did_you_mean(part, MODEL_NAMES) or " Type help for the list."
            raise UserError(Problem(f"I don't know the model {excerpt(part)}.{hint}", "model"))
    return tuple(LAWS[part] for part in parts)
