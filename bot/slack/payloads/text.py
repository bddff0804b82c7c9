"""Text on its way in from Slack, and on its way out."""

import re
from urllib.parse import parse_qs, urlsplit

from bot.slack.payloads.place import Place

_WRAPPED = re.compile(r"<([^<>|\s]+)(?:\|([^<>]*))?>")
_LINK = re.compile(r"https?://|mailto:")
_ENTITY = re.compile("&(amp|lt|gt);")
_PERMALINK = re.compile(r"/archives/([CDG][A-Z0-9]{2,})/p([0-9]{10})([0-9]{6})/?")
_TIMESTAMP = re.compile(r"[0-9]{10}\.[0-9]{6}")


def as_typed(text: str) -> str:
    """Undoes Slack's links, mentions and entities.

    >>> as_typed("<mailto:2847h@155.5|2847h@155.5> &gt;1000 &amp;lt; <b>")
    '2847h@155.5 >1000 &lt; <b>'
    """
    text = _WRAPPED.sub(_unwrapped, text)
    return _ENTITY.sub(lambda entity: {"amp": "&", "lt": "<", "gt": ">"}[entity[1]], text)


def _unwrapped(match: re.Match[str]) -> str:
    target, label = match.groups()
    if target.startswith("tel:"):  # A phone links any run of digits.
        return label or target.removeprefix("tel:")
    if _LINK.match(target):
        # A link with a label of its own keeps its address, which may be a note's source.
        return target if not label else label if label in target else f"{label} ({target})"
    if target[0] in "@#!":
        return ("#" if target[0] == "#" else "@") + (label or target[1:]).lstrip("@#")
    return match[0]


def mentions(text: str) -> tuple[str, ...]:
    """
    >>> mentions("review <@U01|sam> <@W02> <!here>")
    ('U01', 'W02')
    """
    return tuple(target[1:] for target, _ in _WRAPPED.findall(text) if target.startswith("@"))


def escaped(text: str) -> str:
    return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")


def thread_of(link: str) -> Place | None:
    """The thread that a message's link points into.

    >>> thread_of("https://example.slack.com/archives/C0123/p1700000000000100")
    Place(channel='C0123', thread='1700000000.000100')
    """
    try:
        address = urlsplit(link.strip().strip("<>"))
    except ValueError:
        return None
    message = _PERMALINK.fullmatch(address.path)
    if not message:
        return None
    parent = parse_qs(address.query).get("thread_ts", [""])[0]
    return Place(
        message[1], parent if _TIMESTAMP.fullmatch(parent) else f"{message[2]}.{message[3]}"
    )
