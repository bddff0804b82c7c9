"""A statement sorted against one request: its model, its keys and its words."""

from collections.abc import Container, Iterable, Mapping, Sequence
from functools import lru_cache

from handlers.grammar.statement import Statement, Token
from handlers.models.definitions import Fill
from handlers.models.keys import Key
from handlers.models.reading import keys_of
from handlers.models.references import REFERENCE_KEYS, entries
from handlers.models.spec import MODEL_KEYS, NO_LAWS, ModelSpec, is_model_name, spec_of
from handlers.reply.errors import UserError
from handlers.requests.request import Request, declaration

NO_MODEL = "none"


class Arguments:
    """A statement's keys, with those that its references stand for.

    `shared` are keys typed for several mechanisms at once. It takes those that it can use, and
    they win over a reference as any typed key does, but for the stresses of its own `test=`.
    """

    def __init__(
        self, request: type[Request], statement: Statement, shared: Sequence[Token] = ()
    ) -> None:
        self.request = request
        self.declared = declaration(request)
        self.models: list[Token] = []
        self.words: list[Token] = []
        self.strays: list[Token] = []
        """The words that the request has no place for."""
        self.pairs: dict[str, Token] = {}
        self.repeated: list[Token] = []
        self.fills: dict[str, Fill] = {}
        """For each key that a reference entry filled, that entry."""
        for token in statement.tokens:
            key = request.key_for(token.key)
            if self.declared.model and names_model(token):
                self.models.append(token)
            elif not key:
                words = self.declared.words
                is_wanted = words and words[1].must_hold in token.value
                (self.words if is_wanted else self.strays).append(token)
            elif key in self.pairs:
                self.repeated.append(token)
            else:
                self.pairs[key] = token
        references = self._references()
        if not self.models:
            self.models = [Token("", fill.model, fill.source) for fill in references if fill.model]
        # The stresses of its own standard test are its own, and so they win over shared ones.
        own = {key for fill in references if not fill.model for key in fill.keys} & MODEL_KEYS
        self.shared = self.take(t for t in shared if request.key_for(t.key) not in own)
        for fill in self._references() if self.shared else references:
            self._fill(fill)
        for fill in self._options():
            self._fill(fill)

    @property
    def given(self) -> dict[str, str]:
        """The text of each key, and the words under the name of their field."""
        given = {key: token.value for key, token in self.pairs.items()}
        if self.declared.words and (words := [w.value for w in self.words if not names_model(w)]):
            given[self.declared.words[0].name] = " ".join(words)
        return given

    def spec(self, *further_keys: str) -> ModelSpec:
        """Raises UserError for a model that is unknown or impossible."""
        if not self.models or self.models[0].value.lower() == NO_MODEL:
            return NO_LAWS
        return spec_of(self.models[0].value, [*self.pairs, *further_keys])

    def keys(self, spec: ModelSpec) -> Mapping[str, Key]:
        """The keys that the request takes with this model."""
        return accepted_keys(self.request, spec)

    def excludes(self, key: str) -> bool:
        """Whether a rule keeps this key from being filled beside those that are there."""
        return key in self.declared.excluded(self.given, self.spec(key))

    def take(self, tokens: Iterable[Token]) -> list[Token]:
        """Adds the pairs that the command can use and that nothing given rules out."""
        offered = [(self.request.key_for(token.key), token) for token in tokens if token.key]
        taken: dict[str, Token] = {}
        for key, token in sorted(offered, key=lambda pair: taking_order(pair[0])):
            if taking_order(key) > 0:
                # A test's stress ranks as a typed one, or a plan would solve for it instead.
                for fill in self._references():
                    self._fill(fill, among=MODEL_KEYS)
            if self._fits(key):
                self.pairs[key] = taken[key] = token
        return [token for key, token in offered if key in taken]

    def _references(self) -> list[Fill]:
        """What `mechanism=` and `test=` stand for. Validation reports a name that is unknown."""
        keys = self.pairs.keys() if self.declared.model else ()
        names = ((key, self.pairs[key].value.lower()) for key in REFERENCE_KEYS if key in keys)
        return [entry.fill for key, name in names if (entry := entries(key).get(name))]

    def _options(self) -> list[Fill]:
        """What a law's own words, such as `solder=sac`, stand for."""
        try:
            options = self.spec().options
        except UserError:
            return []
        chosen = ((key, self.pairs[key].value.lower()) for key in options if key in self.pairs)
        return [fill for key, value in chosen if (fill := options[key].get(value))]

    def _fill(self, fill: Fill, among: Container[str] | None = None) -> None:
        keys = (key for key in fill.keys if among is None or key in among)
        for token in self.take(Token(key, fill.keys[key], fill.source) for key in keys):
            self.fills[self.request.key_for(token.key)] = fill

    def _fits(self, key: str) -> bool:
        if key in self.pairs:
            return False
        try:
            before, after = self.spec(), self.spec(key)
        except UserError:
            return False
        accepted = self.keys(after)
        displaces = any(k in self.pairs and k not in accepted for k in self.keys(before))
        return key in accepted and not displaces and not self.excludes(key)


def taking_order(key: str) -> int:
    """Offered everything, a plan keeps its target, stress and units, and solves for its length."""
    return {"r": -1, "mtbf": -1, "fit": -1, "units": 1, "hours": 2, "cycles": 2}.get(key, 0)


def names_model(token: Token) -> bool:
    """Whether a token is a model's name, or `model=`."""
    if token.key or token.quoted:
        return token.key == "model"
    return is_model_name(token.value) or token.value.lower() == NO_MODEL


@lru_cache(maxsize=1024)
def accepted_keys(request: type[Request], spec: ModelSpec) -> Mapping[str, Key]:
    """The model's keys, then the request's own."""
    declared = declaration(request)
    keys = dict(keys_of(spec, declared.model)) if declared.model else {}
    for key in declared.keys.values():
        if key.only is None or not declared.model or key.only.applies(spec):
            keys.setdefault(key.name, key)
    return keys
