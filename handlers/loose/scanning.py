"""A loose text as its numbers, words and marks, in order."""

import re
from dataclasses import dataclass

from handlers.grammar import units
from handlers.grammar.parser import clean
from handlers.grammar.statement import LOOKALIKES, Token
from handlers.loose import vocabulary

_SIGNS = str.maketrans({"→": "->", "Δ": "d", "∆": "d", "×": "x", "β": "beta", "η": "eta"})
_NUMBER = r"(?:\d+(?:,\d+|\.\d+)*|\.\d+)(?:[eE][-+]?\d+)?"
_ITEM = re.compile(
    rf"(?P<number>(?:(?<![\w%])[-+])?{_NUMBER})"
    r"(?:(?P<gap>[ -]?)(?P<unit>(?:[°º˚]|deg(?:rees?)?\b) ?[CFKcf]\b|% ?[Rr][Hh]\b|[%℃°º]"
    r"|[^\W\d_]+(?:/[^\W\d_]+\^?[2²]?)?|/day)(?P<assigns>\w* ?=(?! ?\?))?)?"
    r"|(?P<word>[^\W\d_]\w*(?:[-+][^\W\d_]\w*)*)"
    r"|(?P<mark>[-=]+>|\.{2,3}|\+/?-|[-=:@/±~<>?,;.\n])"
)
_VERBATIM = re.compile(
    r'\b(note|project|part|lot)\s*=\s*(?:"([^"]*)"|((?<=note=).*?(?=\s+\w+\s*=|$)|[^\s,;]+))'
    r"|\b(\w+)\s*=\s*([A-Za-z][\w+-]*|\S+\[\S+\])",
    re.IGNORECASE,
)
_NUMBER_WORDS = "|".join(vocabulary.table()["numbers"])
_SHORT_FORMS = (
    (r"\bR ?(\d[\d.]*) ?/? ?C ?(\d[\d.]*)\b", r" r=\1% cl=\2% "),
    (r"\bC ?(\d\d) ?/? ?R ?(\d[\d.]*)\b", r" cl=\1% r=\2% "),
    (
        r"\b(?:no|without(?: any| a)?) (?:fail\w*|rejects?)|\b(?:all pass|none fail)\w*",
        " failures=0 ",
    ),
    (r"(?<![\w./-])0 ?/ ?(\d+)(?![\w.]| ?°)(?: fail\w*)?(?! ?[CF]\b)", r" failures=0 units=\1 "),
    (r"\b(\d+)(?:/| of | out of )(\d+) (?:\w+ )?fail\w*", r" failures=\1 units=\2 "),
    (r"\b(\d+) ?h(?:ours?|rs?)?(?: ?/ ?| per | a | each )day\b", r" duty=\1/24 "),
    (r"\bcyc(?:les?)?(?: ?/ ?| per | a | each )day\b", "/day"),
    (r"(?<![\d.,])(\d+)(?-i:k) ?(?=h|cyc|device|unit)", r"\g<1>000 "),
    (r"(?:^|(?<=[,;] ))([1-9]) ?/ ?(?!24\b)(\d{2,})(?![\w.%])", r" failures=\1 units=\2 "),
    (r"\b(for|to|as|of|is|does|equals?|covers?) a (year|month|week)\b", r"\1 1 \2"),
    (r"\b(\d+) fail\w* (?:out of|of) (\d+)(?![\w.%]| h)", r" failures=\1 units=\2 "),
    (r"(?<![\d.,])(\d[\d.]*) ?(?:(?-i:M)|million) ?(?=h|device|unit)", r"\1e6 "),
    (r"(?<=\d) ?(?:device|unit)[- ]hours\b", "h devicehours"),
    (r"\b(?:mil-hdbk|jesd|aec-?q|astm ?[a-e]|iec|iso)[ -]?\d[\w-]*", " "),
    (r"\w+ ?= ?\?(?! ?(?:y|h|d|mo|w)\w*\b(?! ?=))", " needed "),
)
_LOTS = re.compile(r"\b(\d) ?(?:x|lots? (?:of|x)) ?(\d+)\b(?! ?(?:h|cyc|[.%]))", re.IGNORECASE)
_ENDS_CLAUSE = (",", ";", ".", "?", "\n")
_STRESS_BY_KIND = {"voltage": "v", "current": "s", "vibration": "g", "other": "s"}
_LONGEST_PHRASE = 4


@dataclass(eq=False)
class Item:
    """A word, a mark or a value. Placing fills in a value's `key`, or its `kind` and `side`."""

    text: str
    clause: int
    number: str = ""
    unit: str = ""
    kind: str = ""
    """For a value: the prefix of a stress, or time, energy, percent, cycles, bare or unknown."""
    key: str = ""
    side: str = ""
    is_assigned: bool = False
    """Whether its name came with `=`."""
    is_used: bool = False
    """For a word: whether a value took it as its name."""

    @property
    def size(self) -> float:
        """Roughly, to tell the larger of two: temperatures in °C and times in hours."""
        size = float(re.sub(r",(?=\d{3})", "", self.number).replace(",", ".", 1).split(",")[0])
        if self.kind == "t":
            return float(units.to_celsius(size, units.degree_scale(self.unit) or ""))
        return size * (units.hours_in(self.unit) or 1) if self.kind == "time" else size


def scan(text: str) -> tuple[list[Item], list[Token]]:
    """The items, and the pairs such as `mechanism=corrosion` that need no reading."""
    verbatim: list[Token] = []

    def set_aside(found: re.Match[str]) -> str:
        key = (found[1] or found[4]).lower()
        if key not in vocabulary.exact_keys():
            return found[0]
        verbatim.append(Token(key, found[2] or found[3] or found[5] or ""))
        return " "

    text = re.sub(r"(?i)\bnote\s*=\s*", "note=", clean(text).translate(LOOKALIKES))
    text = _spelled_out(_VERBATIM.sub(set_aside, text))
    items: list[Item] = []
    clause = position = 0
    while found := _ITEM.search(text, position):
        position = found.end()
        if found["number"]:
            value, position = _value(found, clause)
            items.append(value)
        elif found["mark"] in _ENDS_CLAUSE:
            clause += 1
        else:
            items.append(Item(found["word"] or found["mark"], clause))
    return _with_phrases(items), verbatim


def _spelled_out(text: str) -> str:
    numbers = vocabulary.table()["numbers"]
    text = re.sub(rf"(?i)\b(?:{_NUMBER_WORDS})\b", lambda n: str(numbers[n[0].lower()]), text)
    text = _LOTS.sub(lambda n: f" units={int(n[1]) * int(n[2])} ", text.translate(_SIGNS))
    for pattern, replacement in _SHORT_FORMS:
        text = re.sub(pattern, replacement, text, flags=re.IGNORECASE)
    return text


def _value(found: re.Match[str], clause: int) -> tuple[Item, int]:
    """The value, and where it ends. A word after a space is its unit only if it is a known one."""
    number, unit = found["number"].lstrip("+"), (found["unit"] or "").replace(" ", "")
    kind = _kind(unit)
    is_a_word = found["assigns"] or kind == "unknown" or unit in ("a", "A", "n", "m", "x", "of")
    is_a_name = kind == "unknown" and len(unit) > 2 and vocabulary.is_listed(unit.lower())
    if not unit or is_a_name or (found["gap"] and is_a_word):
        return Item(number, clause, number, kind="bare"), found.end("number")
    if kind == "t":
        unit = {"C": ""}.get(scale := units.degree_scale(unit) or "", scale)
    is_implied = kind in ("cycles", "f") or unit.lower() == "ev"
    unit = "%" if kind in ("percent", "rh") else "" if is_implied else unit
    return Item(number + unit, clause, number, unit, kind), found.end("unit")


def _kind(unit: str) -> str:
    lower = unit.lower()
    if unit in ("k", "x"):
        return "bare"
    if units.degree_scale(unit) is not None:
        return "t"
    if lower in units.PERCENT:
        return "rh" if "rh" in lower else "percent"
    if units.hours_in(unit):
        return "time"
    named = {"/day": "f", "cycles": "cycles", "cycle": "cycles", "cyc": "cycles"}
    if lower in named or lower in units.EV_PER:
        return named.get(lower, "energy")
    if re.fullmatch(r"[kmMµu]?A/[cm]m\^?[2²]", unit):
        return "j"
    if re.fullmatch(r"[mµu]?A|g", unit):
        return "g" if unit == "g" else "s"
    stress = units.stress_unit(unit)
    return _STRESS_BY_KIND.get(stress.kind, "unknown") if stress else "unknown"


def _with_phrases(items: list[Item]) -> list[Item]:
    """Words in their plain spelling, with each listed phrase as one."""
    joined, index = [], 0
    while index < len(items):
        item, length = items[index], 1
        if item.text[0].isalpha():
            for length in range(min(_LONGEST_PHRASE, len(items) - index), 0, -1):
                parts = items[index : index + length]
                phrase = vocabulary.plain("".join(part.text for part in parts))
                if length == 1 or (phrase.isalpha() and vocabulary.is_listed(phrase)):
                    break
            item.text = phrase
        joined.append(item)
        index += length
    return joined
