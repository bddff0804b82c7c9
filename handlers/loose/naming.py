"""Giving each value the names that stand beside it."""

from difflib import get_close_matches
from itertools import pairwise

from handlers.loose import vocabulary
from handlers.loose.scanning import Item
from handlers.loose.vocabulary import Label, label_of
from handlers.models.laws import STRESSES
from handlers.reply.errors import Problem, excerpt

STRESS_KINDS = frozenset(stress.prefix for stress in STRESSES)
_KINDS_BY_KEY = {
    "ea": "energy",
    "cycles": "cycles",
    **dict.fromkeys(("cl", "r", "duty"), "percent"),
    **dict.fromkeys(("mission", "hours", "devicehours", "mtbf", "eta", "median"), "time"),
    **dict.fromkeys(("tg", "doubling"), "t"),
}
_KINDS_BY_STRESS = {"rh": "percent", "dt": "t", "dwell": "time", "s": "v"}
_COUNTS = ("units", "failures")


class Text:
    """A text's items, what it asks for, and why its reading is not certain."""

    def __init__(self, items: list[Item]) -> None:
        self.items = items
        self.doubts: list[str] = []
        self.mistakes: list[Problem] = []
        """What is wrong with the text, such as a misspelling, and not merely unclear."""

    @property
    def values(self) -> list[Item]:
        return [item for item in self.items if item.number]

    @property
    def spare_words(self) -> list[str]:
        """Those that name no value."""
        return [i.text for i in self.items if i.text[0].isalpha() and not i.is_used]

    def asks(self, intent: str, *, anywhere: bool = False) -> bool:
        words = [item.text for item in self.items] if anywhere else self.spare_words
        return any(intent in vocabulary.meanings("intents").get(word, ()) for word in words)

    def open_values(self, *kinds: str) -> list[Item]:
        return [value for value in self.values if value.kind in kinds and not value.key]

    def between(self, first: Item, second: Item) -> list[str] | None:
        """The words and marks between two items of one clause, less fillers."""
        if first.clause != second.clause:
            return None
        inside = self.items[self.items.index(first) + 1 : self.items.index(second)]
        return [item.text for item in inside if item.text not in vocabulary.words("fillers")]

    def merge(self, first: Item, second: Item, text: str) -> None:
        first.text = text
        del self.items[self.items.index(first) + 1 : self.items.index(second) + 1]


def name_values(text: Text) -> None:
    """From the right, so that in `95% confidence 99% reliability` each name finds its own."""
    _assign(text)
    _join_pairs(text)
    for index, word in reversed(list(enumerate(text.items))):
        label = label_of(word.text, assigns=False) if word.text[0].isalpha() else None
        if label is None or word.is_used or (index == 0 and _opens_a_command(text, word.text)):
            continue
        after, before = _neighbour(text, index, 1), _neighbour(text, index, -1)
        # `77 units 0.7` and `20 parts 90`: a count's noun usually follows it.
        order = (
            (before, after) if label.key in _COUNTS and _is_first(text, before) else (after, before)
        )
        for value in filter(None, order):
            if _suits(label, value):
                _give(label, value)
                word.is_used = bool(label.key or label.stress)
                break


def _is_first(text: Text, value: Item | None) -> bool:
    """Whether no name stands before a value."""
    index = text.items.index(value) if value else 0
    before = text.items[index - 1]
    return not (index and value and before.clause == value.clause and not before.number) or (
        label_of(before.text, assigns=False) not in [Label(key) for key in _COUNTS]
    )


def _opens_a_command(text: Text, word: str) -> bool:
    is_asked_for = word in ("fit", "mtbf", "mttf") and not text.asks("plan")
    following = text.items[1:2]
    if is_asked_for and following == text.open_values("time") and "units" in _named_keys(text):
        text.doubts.append(f"I can't tell whether {following[0].text} is a target or a test time.")
    return word == "af" or is_asked_for


def _named_keys(text: Text) -> set[str]:
    return {value.key for value in text.values}


def _assign(text: Text) -> None:
    """Names that come with `=` or `:`."""
    unknown = []
    for word, mark, value in zip(text.items, text.items[1:], text.items[2:], strict=False):
        if mark.text not in ("=", ":") or not (value.number and word.text[0].isalpha()):
            continue
        label = label_of(word.text, assigns=True)
        if mark.text == ":" and not (label and _suits(label, value)):
            continue
        if word.text == "f" and not text.asks("cycling", anywhere=True):
            label = Label("failures")
        if label is None:
            text.mistakes.append(Problem(f"I don't know the key {excerpt(word.text)}."))
            unknown.append((word.text, value))
        else:
            _give(label, value)
        word.is_used = value.is_assigned = True
    for name, value in unknown:
        _give(_guess(text, name, value), value)


def _guess(text: Text, name: str, value: Item) -> Label:
    """For an offer alone: the key that is spelt much like it, or else by the words inside it."""
    alike = (key for key in vocabulary.exact_keys() if abs(len(key) - len(name)) < 2 < len(name))
    near = (label_of(key, assigns=True) for key in get_close_matches(name, alike, cutoff=0.75))
    taken = [Label(v.key) if v.key else Label("", v.kind, v.side or "neither") for v in text.values]
    options = (*filter(None, near), *vocabulary.guesses(name))
    return next(
        (label for label in options if label not in taken and _suits(label, value)), Label()
    )


def _join_pairs(text: Text) -> None:
    """Two numbers with a mark between them: a range, a swing, or temperature and humidity."""
    is_cycling = text.asks("cycling", anywhere=True) or bool(text.open_values("cycles", "f", "dt"))
    for first, second in pairwise(text.values):
        link = "".join(text.between(first, second) or "") if first in text.items else ""
        if second.key or second.is_assigned or not link:
            continue
        in_degrees = not first.key and {first.kind, second.kind} <= {"bare", "t", "dt"}
        if first.key and link in ("/", "..", "±", "+-", "+/-"):
            text.merge(first, second, first.text + link + second.text)
        elif in_degrees and link in ("..", "to", "/", "-") and (is_cycling or first.size < 0):
            low = first.text if first.unit else first.number + second.unit
            first.kind = "dt"
            text.merge(first, second, f"{low}..{second.text}")
        elif link == "..":
            first.kind = second.kind if first.kind == "bare" else first.kind
            text.merge(first, second, f"{first.text}..{second.text}")
        elif link == "/" and text.asks("samplesize") and first.kind in ("bare", "percent"):
            first.key, second.key = "cl", "r"
            if first.size != second.size:
                text.doubts.append(f"I can't tell which of {first.text}/{second.text} is which.")
        elif (
            link == "/" and first.kind in ("bare", "t") and second.kind in ("bare", "percent", "rh")
        ):
            first.kind, second.kind, second.side = "t", "rh", first.side


def _neighbour(text: Text, index: int, step: int) -> Item | None:
    """The nearest value on one side, with only fillers or parts of the same name between."""
    word = text.items[index]
    for item in text.items[index + 1 :] if step > 0 else reversed(text.items[:index]):
        if item.clause != word.clause:
            return None
        if item.number:
            return item
        label = label_of(item.text, assigns=False) if item.text[0].isalpha() else None
        is_part = label and not label.key and not item.is_assigned
        if not (is_part or item.text in (*vocabulary.words("fillers"), "=", ":", "~")):
            return None
    return None


def _suits(label: Label, value: Item) -> bool:
    if value.key:
        return False
    if label.key:
        is_count = value.number.replace(",", "").isdecimal() or label.key not in _COUNTS
        kinds = ("bare", _KINDS_BY_KEY.get(label.key))
        return value.kind in kinds and is_count and not (value.side and value.kind == "bare")
    if label.stress:
        fits = value.kind in ("bare", label.stress, _KINDS_BY_STRESS.get(label.stress))
        is_swing = label.stress == "t" and value.kind == "dt"
        return (fits or is_swing) and not (label.side and value.side)
    # Values with units get their sides in groups, later.
    return (value.kind == "bare" or value.is_assigned) and not value.side


def _give(label: Label, value: Item) -> None:
    value.key, value.side = label.key, label.side or value.side
    if label.stress == "t" and value.kind == "time":
        return  # As in t=500h.
    if label.stress and not (label.stress == "t" and value.kind == "dt"):
        value.kind = label.stress
