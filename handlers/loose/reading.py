"""From placed values to exact commands."""

from collections.abc import Iterator
from dataclasses import dataclass
from difflib import get_close_matches

from handlers import commands
from handlers.grammar.ranges import list_of
from handlers.grammar.statement import LISTED_TIMES, Statement, Token
from handlers.loose import vocabulary
from handlers.loose.naming import Text, name_values
from handlers.loose.placing import place
from handlers.loose.scanning import scan
from handlers.loose.vocabulary import label_of
from handlers.models.references import search
from handlers.models.spec import MODEL_KEYS, MODEL_NAMES, is_model_name, model_for, spec_of
from handlers.reply.answer import SUBJECT_KEYS
from handlers.reply.errors import Problem, excerpt
from handlers.reply.figures import listed

_KEPT_COMMANDS = ("plan", "bounds", "rate", "sweep", "profile", "design", "life", "compare")
_MODELS_BY_SPELLING = {vocabulary.plain(name): name for name in MODEL_NAMES}
_LARGEST_EXPONENT, _LARGEST_EA_EV, _LARGEST_EA_KJ = 12, 10, 300
_MOST_ITEMS = 120
Keys = dict[str, str]


@dataclass(frozen=True)
class Reading:
    """With no `doubts`, every number has one certain place in `statement`."""

    statement: Statement
    doubts: tuple[Problem, ...] = ()
    alternatives: tuple[Statement, ...] = ()
    """Whole commands to offer, where `statement` is in doubt or lacks a constant."""
    unplaced: tuple[str, ...] = ()
    is_what_if: bool = False
    has_mistakes: bool = False
    """Whether a doubt is about a fault in the text, and not about what it leaves open."""


def read_loosely(typed: str, *, changes_a_result: bool = False) -> Reading | None:
    """None where the text holds nothing to read. A what-if's statement has only its keys."""
    if typed.count('"') % 2 and "=" in typed:  # The exact grammar will name the open quote.
        return None
    items, verbatim = scan(typed)
    text = Text(items)
    if len(items) > _MOST_ITEMS or not text.values:
        return None if verbatim or text.values else _lookup(text)
    if lives := _listed_lives(text):
        return lives
    try:
        name_values(text)
        segments = place(text)
    except ValueError:  # A number such as 1.2.3, which the exact grammar will name.
        return None
    pairs = [
        *((value.key, value.text) for value in text.values if value.key),
        *(t[:2] for t in verbatim),
    ]
    keys = dict(pairs)
    unplaced = tuple(_unplaced(text, pairs))
    if unplaced:
        text.mistakes.insert(0, Problem(f"I couldn't place {excerpt(listed(unplaced), 200)}."))
    model = _named_model(text) or keys.pop("model", "")
    is_what_if = text.asks("what-if") or (len(pairs) < 3 and not (model or segments))
    command = _named_command(text)
    if not changes_a_result:
        command = "" if command == "design" and "tstress" in keys else command
        if command == "design" and "mission" in keys:
            keys["life"] = keys.pop("mission")
        model = _model(text, model, keys)
        command = _command(text, command, keys, model, segments)
    _suspect_ea(text, keys)
    statement = _statement(command, model, keys, segments)
    alternatives = () if unplaced else (*_with_usual(text, statement, keys), statement)
    doubts = tuple(dict.fromkeys([*text.mistakes, *map(Problem, text.doubts)]))
    return Reading(statement, doubts, alternatives, unplaced, is_what_if, bool(text.mistakes))


def _unplaced(text: Text, pairs: list[tuple[str, str]]) -> Iterator[str]:
    yield from (value.text for value in text.values if not value.key)
    keys = [key for key, _ in pairs]
    yield from (value for key, value in pairs if keys.count(key) > 1)
    for word in text.spare_words:
        if word in vocabulary.words("doubts") or (not word.isalpha() and _is_unknown(word)):
            yield word


def _is_unknown(word: str) -> bool:
    known = ("b10", "b50", "f1980")
    return not (word in known or vocabulary.is_listed(word) or is_model_name(word))


def _lookup(text: Text) -> Reading | None:
    """A question about a mechanism's constants, such as its activation energy."""
    words = text.spare_words
    start = max((i + 1 for i, word in enumerate(words) if word in ("for", "of")), default=0)
    topic = words[start:]
    if text.asks("ea") and start and topic and search(" ".join(topic)):
        return Reading(Statement("ref", tuple(Token("", word) for word in topic)))
    return None


def _listed_lives(text: Text) -> Reading | None:
    """Three or more plain numbers after a word such as Weibull."""
    words, values = text.spare_words, text.values
    is_list = len(values) > 2 and all(v.kind == "bare" and "," not in v.text for v in values)
    if not (is_list and words and all(word in vocabulary.words("lives") for word in words)):
        return None
    dists = [Token("dist", word) for word in words if word in ("lognormal", "exponential")]
    times = Token(LISTED_TIMES, "+".join(value.text for value in values))
    statement = Statement("fit", (*dists[:1], times))
    doubt = Problem("I can't tell whether every unit failed. If some did not, attach a file.")
    return Reading(statement, (doubt,), (statement,))


def _named_model(text: Text) -> str:
    found = []
    for word in text.spare_words:
        spelled = vocabulary.meanings("models").get(word, [_MODELS_BY_SPELLING.get(word, "")])[0]
        if spelled or is_model_name(word):
            found.append(spelled or word)
        elif len(word) > 5 and word[0] in "acenv" and not vocabulary.is_listed(word):
            for near in get_close_matches(word, _MODELS_BY_SPELLING, n=1, cutoff=0.82):
                text.mistakes.append(Problem(f"I don't know the model {word}."))
                found.append(_MODELS_BY_SPELLING[near])
    # Some are also everyday words, as in "power module" and "THB test".
    found = [
        name for name in found if name not in ("power", "voltage", "thb", "mlcc", "vibration")
    ] or [name for name in found[:1] if text.spare_words[0] in (name, *commands.NAMES)]
    if len(set(found)) > 1:
        text.mistakes.append(Problem(f"There are two models: {listed(found)}."))
    return found[0] if found else ""


def _named_command(text: Text) -> str:
    first = text.items[0].text if text.items and not text.items[0].is_used else ""
    if first in commands.NAMES or not first.isalpha():
        return first * first.isalpha()
    if not (vocabulary.is_listed(first) or label_of(first, assigns=False)):
        for near in get_close_matches(first, _KEPT_COMMANDS, n=1, cutoff=0.8):
            mistake = f"I don't know the command {first}. Did you mean {near}?"
            text.mistakes.append(Problem(mistake))
            return near
    return ""


def _model(text: Text, named: str, keys: Keys) -> str:
    """The model, with `n` and `m` moved to the keys that it knows them by."""
    stresses = {key: "" for key in keys if key in MODEL_KEYS - {"n", "m"}}
    _n_as_sample_size(text, keys, has_model=bool(named or stresses))
    if "mechanism" in keys:
        return named
    if "c" in keys and named != "eyring" and "cl" not in keys:
        keys["cl"] = keys.pop("c")
    for typed, other in ("nm", "mn"):
        if typed in keys and other not in keys:
            own = model_for(stresses, named) or named
            if own and {c.key for c in spec_of(own).constants} & {"n", "m"} == {other}:
                keys[other] = keys.pop(typed)
                break
    if "solder" in keys:
        return "norris-landzberg"
    if "af" in keys and not stresses:
        return ""
    return model_for(keys, named) or named


def _n_as_sample_size(text: Text, keys: Keys, *, has_model: bool) -> None:
    if "n" in keys and "units" not in keys and keys["n"].isdecimal():
        is_count = int(keys["n"]) > _LARGEST_EXPONENT or not has_model
        if is_count:
            keys["units"] = keys.pop("n")
        if is_count and has_model:
            text.mistakes.append(Problem("n is a model's exponent. The sample size is units."))


def _command(text: Text, named: str, keys: Keys, model: str, segments: list[str]) -> str:
    """The named command, unless its keys are those of another."""
    if keys.keys() & {"eta", "median"}:
        if "hours" in keys and "mission" not in keys:
            keys["mission"] = keys.pop("hours")
        return "life"
    has_target = bool(keys.keys() & {"r", "mtbf", "fit"})
    if text.asks("conversion") and keys.keys() & {"fit", "mtbf"} and not named:
        return _as_conversion(text, keys)
    if segments and named not in ("plan", "bounds"):
        return "ea" if text.asks("ea") else "plan" if has_target else "profile"
    if named in _KEPT_COMMANDS:
        return named
    numbers = {k: v for k, v in keys.items() if k not in ("note", *SUBJECT_KEYS)}
    if any((".." in v and not k.startswith("dt")) or list_of(k, v) for k, v in numbers.items()):
        return "sweep"
    if {"af", "tuse", "tstress"} <= keys.keys() and not keys.keys() & {"ea", "q10"}:
        return "ea"
    return _pass_or_fail_command(text, named, keys, model)


def _as_conversion(text: Text, keys: Keys) -> str:
    """A quoted failure rate goes from the first temperature in the text to the second."""
    temperatures = [value.text for value in text.values if value.key in ("tuse", "tstress")]
    if len(temperatures) == 2:
        del keys["tuse"], keys["tstress"]
        keys["tfrom"], keys["tto"] = temperatures
        text.doubts.append(f"I can't tell whether the rate is quoted at {temperatures[0]}.")
    return "rate"


def _pass_or_fail_command(text: Text, named: str, keys: Keys, model: str) -> str:
    """af, plan or bounds, by what is given and what is left to find."""
    has_target = bool(keys.keys() & {"r", "mtbf", "fit"})
    has_length = bool(keys.keys() & {"hours", "cycles"})
    spec = spec_of(model, keys) if model else None
    lacks_stress = (
        spec and "test" not in keys and any(s.test_key not in keys for s in spec.stresses)
    )
    if "devicehours" in keys:
        return "bounds"
    if has_target:
        if spec and not lacks_stress and not ({"r", "units", "cl"} & keys.keys() or has_length):
            text.doubts.append("I can't tell whether the failure rate is a target or a known one.")
        return "bounds" if has_length and "units" in keys and not lacks_stress else "plan"
    if text.asks("bounds") and "hours" in keys and "units" not in keys and "failures" in keys:
        keys["devicehours"] = keys.pop("hours")
        return "bounds"
    if "units" in keys and named != "af" and (has_length or "test" in keys or not model):
        return "bounds"
    if ("mission" in keys and not has_length) or (lacks_stress and keys.keys() & {"mission", "af"}):
        return "plan"
    return "af"


def _suspect_ea(text: Text, keys: Keys) -> None:
    typed = keys.get("ea", "")
    is_bare = any(value.key == "ea" and value.kind == "bare" for value in text.values)
    if is_bare and typed.replace(".", "", 1).isdecimal() and float(typed) > _LARGEST_EA_EV:
        unit = "kJ/mol" if float(typed) < _LARGEST_EA_KJ else "meV"
        mistake = f"ea={typed} is far too large in eV. It looks like {unit}."
        text.mistakes.append(Problem(mistake, "ea"))
        keys["ea"] += unit


def _statement(command: str, model: str, keys: Keys, segments: list[str]) -> Statement:
    order = ("ea", "q10", "n", "m", "tuse", "tstress")
    pairs = sorted(keys.items(), key=lambda pair: (*order, pair[0]).index(pair[0]))
    named = [Token("", model)] if model and command != "ea" else []
    words = (Token("", segment) for segment in segments)
    return Statement(command, (*named, *(Token(*pair) for pair in pairs), *words))


def _with_usual(text: Text, statement: Statement, keys: Keys) -> Iterator[Statement]:
    """The statement with the usual values of its field in place of missing constants."""
    if keys.keys() & {"ea", "mechanism", "solder", "af", "doubling"} or statement.command == "ea":
        return
    words = {item.text for item in text.items}
    for usual in vocabulary.table()["usual"]:
        if words & set(usual.get("words", "").split()) or f"{usual.get('stress')}use" in keys:
            full = dict(pair.split("=") for pair in usual["keys"].split()) | keys
            model = "norris-landzberg" if "solder" in full else model_for(full)
            command = (
                "af" if statement.command == "plan" and "mission" not in full else statement.command
            )
            yield _statement(command, "" if "mechanism" in full else model, full, [])
