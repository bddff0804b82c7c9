"""Slack's text: how typing is encoded, what a reader sees, and who would be notified."""

import re
from collections.abc import Iterator, Mapping

from bot.sandbox.blockkit.tree import Json, nodes

CODE = re.compile(r"```(.+?)```|`([^`\n]+)`", re.DOTALL)
EMPHASIS = re.compile(r"(?<![\w*~])([*_~])(?=\S)([^\n]+?)(?<=\S)\1(?!\w)")
REFERENCE = re.compile(r"<([^<>|]+)(?:\|([^<>]*))?>")
TYPED_REFERENCE = re.compile(r"https?://[^\s<>|`]+|(?<![\w&])[@#][\w-]+")
BARE_PING = re.compile(r"(?<!\w)@(here|channel|everyone)\b")
BARE_LINK = re.compile(r"(?:https?://|www\.)\S+|\b[\w.@-]+\.(?:com|org|net|io|gov|edu)\b")
BROADCASTS = ("here", "channel", "everyone")


def encode(typed: str, names: Mapping[str, str]) -> str:
    """Typed text as an app receives it. `names` maps ids to `@name` or `#name`.

    >>> encode("@alt a<b", {"U1": "@alt"})
    '<@U1> a&lt;b'
    """
    ids = {name.lower(): key for key, name in names.items()}

    def refer(match: re.Match[str]) -> str:
        word = match[0]
        if word.startswith("http"):
            return f"<{word}>"
        if word[0] == "@" and word[1:] in BROADCASTS:
            return f"<!{word[1:]}>"
        if key := ids.get(word.lower()):
            return f"<@{key}>" if word[0] == "@" else f"<#{key}|{word[1:]}>"
        return word

    escaped = typed.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
    return TYPED_REFERENCE.sub(refer, escaped)


def as_message(typed: str, names: Mapping[str, str]) -> Json:
    """Lines with tabs, outside code, are cells from a spreadsheet: they leave the text."""
    lines = [] if "```" in typed else typed.splitlines()
    rows = [line.split("\t") for line in lines if "\t" in line]
    if not rows:
        return {"text": encode(typed, names)}
    text = "\n".join(line for line in lines if "\t" not in line)
    table = {"type": "table", "rows": [list(map(_cell, row)) for row in rows]}
    return {"text": encode(text, names), "attachments": [{"blocks": [table]}]}


def _cell(text: str) -> Json:
    if re.fullmatch(r"[1-9]\d{0,8}(\.\d*[1-9])?", text):
        return {"type": "raw_number", "value": float(text) if "." in text else int(text)}
    return {"type": "raw_text", "text": text}


def read(content: Json, names: Mapping[str, str]) -> str:
    """What a person reads in a message or view, without its controls' options."""
    if not content.get("blocks"):
        return _read_mrkdwn(content.get("text") or "", names)
    return "\n".join(line for block in content["blocks"] for line in _lines(block, names))


def _lines(node: Json, names: Mapping[str, str]) -> Iterator[str]:
    match node["type"]:
        case "mrkdwn":
            yield _read_mrkdwn(node["text"], names)
        case "plain_text":
            yield _decode(node["text"])
        case "raw_text" | "raw_number":
            yield str(node.get("text", node.get("value")))
        case "image":
            yield node["alt_text"]
        case "table":
            for row in node["rows"]:
                yield " | ".join(" ".join(_lines(cell, names)) for cell in row)
        case "rich_text_section" | "rich_text_preformatted" | "rich_text_quote":
            yield "".join(_read_span(span, names) for span in node["elements"])
        case _:
            single = [node[key] for key in ("label", "text", "hint", "accessory") if key in node]
            for child in (*single, *node.get("fields", []), *node.get("elements", [])):
                yield from _lines(child, names)


def _read_span(span: Json, names: Mapping[str, str]) -> str:
    if key := span.get("user_id") or span.get("channel_id"):
        return names.get(key, str(key))
    return str(span.get("text") or span.get("url") or span.get("fallback") or "")


def _read_mrkdwn(text: str, names: Mapping[str, str]) -> str:
    def label(match: re.Match[str]) -> str:
        target = match[1]
        return names.get(target[1:]) or match[2] or re.sub("^!", "@", target)

    # Emphasis may span code but not start inside it, so code is set aside meanwhile.
    code = iter([fenced or inline for fenced, inline in CODE.findall(text)])
    text, count = CODE.sub("\0", text), 1
    while count:
        text, count = EMPHASIS.subn(r"\2", text)
    text = re.sub("\0", lambda _: next(code, ""), text)
    return _decode(REFERENCE.sub(label, text))


def _decode(text: str) -> str:
    return text.replace("&lt;", "<").replace("&gt;", ">").replace("&amp;", "&")


def pings_and_links(content: Json) -> tuple[list[str], list[str]]:
    """Who a message would notify (user ids, `here`, `channel`...), and what it would link.

    >>> pings_and_links({"text": "<!channel> &lt;!here&gt; see example.com"})
    (['channel'], ['example.com'])
    """
    found = nodes(content.get("blocks"))
    pings = [n.get("user_id") or n["range"] for n in found if "user_id" in n or "range" in n]
    links = [node["url"] for node in found if node.get("type") == "link"]
    texts = [node for node in found if node.get("type") == "mrkdwn"]
    # Beside blocks, the top-level text is only a notification: nothing in it is auto-linked.
    top = {"text": content.get("text") or "", "verbatim": bool(found)}
    for node in (top, *texts):
        for target, _ in REFERENCE.findall(node["text"]):
            if target[0] not in "@!#":
                links.append(target)
            elif target[0] == "@" or target[1:].startswith((*BROADCASTS, "subteam")):
                pings.append(target[1:])
        if not node.get("verbatim"):
            bare = REFERENCE.sub(" ", node["text"])
            links += BARE_LINK.findall(bare)
            if node is not top or content.get("link_names"):
                pings += BARE_PING.findall(bare)
    return list(dict.fromkeys(pings)), list(dict.fromkeys(links))
