"""From text to a Statement, forgiving what chat clients and pasting do to it."""

import re
from collections.abc import Collection, Iterator

from handlers.grammar.statement import LOOKALIKES, QUOTES, Statement, Token
from handlers.grammar.units import is_unit
from handlers.reply.errors import UserError, excerpt

LONGEST_COMMAND = 4000
OTHER_NAMES = {"drift": "degradation"}

_MARKS = "`*_~"
_KEY = rf"[{_MARKS}]*(?P<key>[A-Za-z][A-Za-z0-9_-]{{0,39}}?)[{_MARKS}]*\s*="
_QUOTED = rf"[{QUOTES}]((?:[^{QUOTES}]|[{QUOTES}]{{2}})*+)[{QUOTES}]"

_KEY_AT = re.compile(_KEY + r"\s*")
_QUOTED_AT = re.compile(rf"[{_MARKS}]*{_QUOTED}")
_GAP_AT = re.compile(r"[\s,;]*")
# A comma inside a word is part of a number or a list, unless a key or a word follows it.
_WORD_AT = re.compile(rf"(?:[^\s,;={QUOTES}]|,(?=[-0-9.]))+")
_NEXT_KEY = re.compile(rf"{_QUOTED}|(?<=[\s,;]){_KEY}")
_PREFIX = re.compile(r"(?:/alt|@alt|altbot)(?:\s+|$)", re.IGNORECASE)
_WRAPPED = re.compile(r"(`{1,3}|\*{1,2}|_)((?:(?!\1).)*)\1", re.DOTALL)
_INVISIBLE = re.compile("[\u200b\u2060\ufeff\u00ad\u202a-\u202e\u2066-\u2069]")
_CONTROL = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff]")
_JOINERS = ("@", "±", "+-", "+/-", "..", "+", "/")


def parse(text: str, commands: Collection[str], *, skip_strays: bool = False) -> Statement:
    """The command is the first bare word that names one.

    >>> str(parse("Arrhenius `AF` Ea = 0,7 eV, tuse=30 °C note=do not share", ["af"]))
    'af Arrhenius ea=0,7eV tuse=30°C note="do not share"'
    """
    if len(text) > LONGEST_COMMAND:
        raise UserError(
            f"That command has {len(text):,} characters. Shorten it to {LONGEST_COMMAND:,}."
        )
    tokens = _joined(_scan(_unwrapped(clean(text)), skip_strays))
    for index, token in enumerate(tokens):
        name = OTHER_NAMES.get(token.value.lower(), token.value.lower())
        # As everyday words, deep in a sentence, these name no command.
        is_prose = name in OTHER_NAMES.values() and sum(not t.key for t in tokens[:index]) > 1
        if is_keyword(token._replace(value=name), commands) and not is_prose:
            return Statement(name, (*tokens[:index], *tokens[index + 1 :]))
    return Statement("", tuple(tokens))


def is_keyword(token: Token, keywords: Collection[str]) -> bool:
    return not token.key and not token.quoted and token.value.lower() in keywords


def clean(text: str) -> str:
    """Without the characters that cannot be seen, stored or printed safely."""
    return _CONTROL.sub(" ", _INVISIBLE.sub("", text))


def _unwrapped(text: str) -> str:
    text = text.strip()
    while wrapped := _WRAPPED.fullmatch(text):
        text = wrapped[2].strip()
    prefix = _PREFIX.match(text)
    return text[prefix.end() :] if prefix else text


def _scan(text: str, skip_strays: bool) -> Iterator[Token]:
    position = _skip_gap(text, 0)
    while position < len(text):
        key = ""
        if named := _KEY_AT.match(text, position):
            key, position = named["key"].lower(), named.end()
        if quoted := _QUOTED_AT.match(text, position):
            value = re.sub(f"([{QUOTES}])[{QUOTES}]", r"\1", quoted[1])
            yield Token(key, " ".join(value.split()), quoted=not key)
            position = quoted.end()
        elif key == "note" and (skip_strays or not text.startswith(tuple(QUOTES), position)):
            end = next((m.start() for m in _NEXT_KEY.finditer(text, position) if m["key"]), None)
            yield Token(key, " ".join(text[position:end].split()).rstrip(",;"))
            position = len(text) if end is None else end
        else:
            word = None if key and _KEY_AT.match(text, position) else _WORD_AT.match(text, position)
            if not word and (not key or text.startswith(tuple(QUOTES), position)):
                if not skip_strays:
                    raise _stray(text, position)
                position += 1
            value = word[0].strip(_MARKS + "'‘’").translate(LOOKALIKES) if word else ""
            if key or value:
                yield Token(key, value)
            position = word.end() if word else position
        position = _skip_gap(text, position)


def _skip_gap(text: str, position: int) -> int:
    gap = _GAP_AT.match(text, position)
    return gap.end() if gap else position


def _stray(text: str, position: int) -> UserError:
    rest = excerpt(text[position:], 20)
    if text[position] == "=":
        return UserError(f"There is no key before {rest}. Write each value as key=value.")
    return UserError(f"The quote at {rest} is never closed. Add the closing quote.")


def _joined(tokens: Iterator[Token]) -> list[Token]:
    """Puts back together what spaces split: `10 years`, `0.7 ± 0.05`, `1000 h @ 85`."""
    joined: list[Token] = []
    for token in tokens:
        if joined and not token.key and not token.quoted and _continues(joined[-1], token.value):
            joined[-1] = joined[-1]._replace(value=joined[-1].value + token.value)
        else:
            joined.append(token)
    return joined


def _continues(last: Token, word: str) -> bool:
    if last.quoted or last.key == "note" or not last.value:
        return False
    if last.value.endswith(_JOINERS) or word.startswith(_JOINERS):
        return True
    if word.lower() == "fit" or last.value[0].isalpha():
        return False
    return (last.value[-1].isdigit() or last.value.endswith(("°", "%", "deg"))) and is_unit(word)
