"""Failure mechanisms and standard tests, which `mechanism=` and `test=` fill keys from."""

import re
import tomllib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from handlers.models.definitions import Fill
from handlers.models.laws import ANY_STRESS, ANY_VOLTAGE
from handlers.models.spec import ModelSpec, spec_of
from handlers.reply.errors import Problem, did_you_mean
from handlers.reply.figures import listed

REFERENCE_KEYS = ("mechanism", "test")
TYPICAL = "typical values, with no standard behind them"

_SHORTEST_PREFIX = 3


@dataclass(frozen=True)
class Entry:
    """A failure mechanism or a standard test."""

    key: str
    name: str
    title: str
    about: str
    model: str
    """A mechanism's model, which it fills, or the one that a test usually goes with."""
    source: str
    url: str
    words: str
    fill: Fill
    wears_out: bool
    caution: str
    """What a reply that uses it must warn of."""

    @cached_property
    def vocabulary(self) -> frozenset[str]:
        kinds = f"{self.key} {self.key}s"
        return frozenset(_words(f"{self.name} {self.title} {self.words} {self.model} {kinds}"))


@cache
def entries(key: str) -> Mapping[str, Entry]:
    """All entries for `mechanism` or `test`, by name."""
    data = tomllib.loads(Path(__file__).with_name("references.toml").read_text(encoding="utf-8"))
    return {name: _entry(key, name, fields) for name, fields in data[key].items()}


def look_up(key: str, name: str) -> Entry:
    """Raises as `Kind.read` does."""
    entry = entries(key).get(name.lower())
    if entry is None:
        near = [entry.name for entry in search(name) if entry.key == key][:6]
        hint = f" Did you mean {listed(near, 'or')}?" if near else did_you_mean(name, entries(key))
        raise ValueError(f"is not a {key} that I know.{hint or ' Type ref for the list.'}")
    return entry


def search(topic: str) -> list[Entry]:
    """The entries that match the most words of a topic, with the one that it names first."""
    everything = [entry for key in REFERENCE_KEYS for entry in entries(key).values()]
    if not topic:
        return everything
    meanings = [_meanings(word) for word in _words(topic)]
    scores = [sum(not e.vocabulary.isdisjoint(words) for words in meanings) for e in everything]
    best = max(1, *scores)
    found = [entry for entry, score in zip(everything, scores, strict=True) if score == best]
    return sorted(found, key=lambda entry: entry.name != topic.lower())


def misfits(given: Mapping[str, str], spec: ModelSpec) -> Iterator[Problem]:
    """Laws share key names, so an exponent could otherwise land on a stress that is not its own."""
    entry = entries("mechanism").get(given["mechanism"].lower()) if "mechanism" in given else None
    if entry is None:
        return
    own = spec_of(entry.model)
    meant = {term.constant.key: term.stress for term in own.terms}
    for term in spec.terms:
        key, names = term.constant.key, {term.stress.name}
        if key in entry.fill.keys and key in meant and given.get(key) == entry.fill.keys[key]:
            names.add(meant[key].name)
        if len(names) > 1 and names != {ANY_STRESS.name, ANY_VOLTAGE.name}:
            text = f"The {key} of mechanism={entry.name} is for {own.name}, not {spec.name}."
            yield Problem(f"{text} Drop the model or the mechanism.", "mechanism")


def misfit_test(given: Mapping[str, str], spec: ModelSpec) -> Iterator[Problem]:
    """A cycling test's peak would otherwise pass for a steady temperature, and the reverse."""
    entry = entries("test").get(given["test"].lower()) if "test" in given else None
    if entry and spec.length_key not in entry.fill.keys:
        own = "hours" if spec.counts_cycles else "cycles"
        model = spec.name or "a given AF"
        text = f"test={entry.name} counts {own}, and {model} counts {spec.length_key}."
        yield Problem(f"{text} Use a model such as {entry.model}, or another test.", "test")


def _entry(key: str, name: str, fields: Mapping[str, Any]) -> Entry:
    source = fields.get("source", TYPICAL)
    ranges = {k: (float(low), float(high)) for k, (low, high) in fields.get("ranges", {}).items()}
    return Entry(
        key,
        name,
        fields["title"],
        fields["about"],
        fields.get("model") or fields["suits"],
        source,
        fields.get("url", ""),
        fields.get("words", ""),
        Fill(f"{fields['title']} ({source})", fields["keys"], fields.get("model", ""), ranges),
        fields.get("wears_out", key == "mechanism"),
        fields["about"] * fields.get("caution", False),
    )


def _words(text: str) -> list[str]:
    return re.findall(r"[a-z0-9/]+", text.lower())


def _meanings(word: str) -> set[str]:
    """The known words that hold a typed one, or failing that are spelt much like it."""
    known = _known_words()
    if len(word) < _SHORTEST_PREFIX:
        return {word}
    holding = {k for k in known if k.startswith(word) or (len(word) > 3 and word in k)}
    return holding or set(get_close_matches(word, known, cutoff=0.8))


@cache
def _known_words() -> frozenset[str]:
    return frozenset(w for k in REFERENCE_KEYS for e in entries(k).values() for w in e.vocabulary)
