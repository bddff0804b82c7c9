"""A saved result's mechanism and test, in a few words each, for a dossier's summary."""

from collections.abc import Sequence

from handlers.demonstration.departures import TEST_STRESS_KEYS
from handlers.models.references import entries
from handlers.reply import figures
from handlers.reply.answer import Answer, Input


def mechanism_in_words(chain: Sequence[Answer]) -> str:
    """For the first answer. A fit names no mechanism, so one that its design named stands."""
    models = _shown(chain[0], "model")
    for answer in chain:
        if _shown(answer, "model") != models:
            break
        if named := _given(answer, "mechanism"):
            known = entries("mechanism")
            titles = [known[each.value].title for each in named if each.value in known]
            return f"{figures.listed(titles)} ({figures.listed(models)})"
    return f"Not named ({figures.listed(models)})" if models else "Not named"


def tested_in_words(answer: Answer) -> str:
    """Its units, length and stresses, as far as it was given them."""
    units = answer.reply.results.get("units") or next((g.value for g in _given(answer, "units")), 0)
    stresses = [
        shown.partition(" (")[0]
        for key in sorted(TEST_STRESS_KEYS)
        for shown in _shown(answer, key)
    ]
    parts = [
        *([figures.counted(units, "unit")] if units else ()),
        *_shown(answer, "hours"),
        *(f"{cycles} cycles" for cycles in _shown(answer, "cycles")),
        *stresses,
        *(given.typed for given in _given(answer, "data")),
    ]
    return ", ".join(parts)


def _given(answer: Answer, key: str) -> list[Input]:
    """Of each of its mechanisms, where it has several."""
    return [given for given in answer.inputs if given.key.rpartition(".")[2] == key]


def _shown(answer: Answer, key: str) -> list[str]:
    return list(dict.fromkeys(given.shown for given in _given(answer, key)))
