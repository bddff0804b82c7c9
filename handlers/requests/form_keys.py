"""Which keys a form has for a model, and which of them are needed."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from handlers.models.keys import Key
from handlers.models.laws import ANY_STRESS, HUMIDITY, LAWS, TEMPERATURE
from handlers.models.references import REFERENCE_KEYS
from handlers.models.spec import MODEL_KEYS, ModelSpec, spec_of
from handlers.requests.arguments import accepted_keys
from handlers.requests.form_models import FROM_DATA, GIVEN_AF
from handlers.requests.request import Request, declaration

_ANY_VALUE = "1"


def model_keys(request: type[Request], spec: ModelSpec, model: str) -> list[Key]:
    """The constants, then use, then the test. A term's alternatives are further options."""
    own = declaration(request).keys
    keys = {name: key for name, key in accepted_keys(request, spec).items() if name not in own}
    if model == FROM_DATA:
        return list(_of_any_model(request))
    if not spec.laws:
        return [replace(keys["af"], required=True)] if model == GIVEN_AF else []
    for term in (term for law in spec.laws for group in law.terms for term in group):
        for name, key in accepted_keys(request, ModelSpec(spec.laws, (term,))).items():
            if name not in keys and name not in own:
                keys[name] = replace(key, required=False, advanced=True)
    return sorted(keys.values(), key=lambda key: (is_of_test(key), key.name.endswith("use")))


def _of_any_model(request: type[Request]) -> Iterator[Key]:
    """For a model that the data will name: the usual use stresses, and the rest if entered."""
    usual = [stress.use_key for stress in (TEMPERATURE, HUMIDITY, ANY_STRESS)]
    specs = (spec_of(name) for name in reversed(LAWS))
    keys = {n: k for spec in specs for n, k in accepted_keys(request, spec).items()}
    for name in (*usual, *sorted(MODEL_KEYS.intersection(keys) - {*usual})):
        yield replace(keys[name], required=False, advanced=name not in usual)


def is_of_test(key: Key) -> bool:
    return key.name.endswith("stress") or key.name in REFERENCE_KEYS[1:]


def needed(
    request: type[Request], spec: ModelSpec, keys: Mapping[str, Key], entered: Mapping[str, str]
) -> Iterator[str]:
    """The keys that the request's rules would miss, beside the others that are entered."""
    declared = declaration(request)
    required = {name: _ANY_VALUE for name, key in keys.items() if key.required}

    def missed(given: dict[str, str]) -> set[str]:
        """One rule often speaks only once another is met."""
        found: set[str] = set()
        while more := {p.key or "" for p in declared.problems(given, spec)} & (
            keys.keys() - given.keys()
        ):
            found |= more
            given = given | dict.fromkeys(more, _ANY_VALUE)
        return found

    yield from missed(required | dict(entered))
    for name in keys.keys() & entered.keys() - required.keys():
        if name in missed(required | {k: v for k, v in entered.items() if k != name}):
            yield name
