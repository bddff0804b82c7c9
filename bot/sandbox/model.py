"""The things that Slack keeps: workspaces, people, conversations, messages, files and views."""

from __future__ import annotations

import mimetypes
import secrets
import zlib
from collections import Counter
from dataclasses import dataclass, field

from bot.sandbox.basics import Recent, new_id
from bot.sandbox.blockkit import inputs
from bot.sandbox.blockkit.text import pings_and_links, read
from bot.sandbox.blockkit.tree import Json, all_controls, controls

MESSAGES_KEPT = 2000
IMAGE_TYPES = ("image/png", "image/jpeg", "image/gif")


@dataclass(eq=False)
class Installation:
    """The app's grant in one workspace, or in all those of an organisation."""

    workspace: Workspace
    scopes: list[str]
    org_wide: bool = False


@dataclass(eq=False)
class Workspace:
    """A Slack workspace, and the app's installation in it."""

    name: str
    enterprise_id: str | None = None
    id: str = field(default_factory=lambda: new_id("T"))
    bot_user_id: str = field(default_factory=lambda: new_id("U"), repr=False)
    bot_id: str = field(default_factory=lambda: new_id("B"), repr=False)
    installation: Installation | None = field(default=None, repr=False)
    bot_token: str = field(default="", repr=False)
    users: dict[str, User] = field(default_factory=dict, repr=False)
    conversations: dict[str, Conversation] = field(default_factory=dict, repr=False)
    names: dict[str, str] = field(default_factory=dict, repr=False)  # id to @name or #name
    view_updates: list[float] = field(default_factory=list, repr=False)  # those of the last minute

    @property
    def domain(self) -> str:
        return self.name.lower().replace(" ", "-")


@dataclass(eq=False)
class User:
    """A person, with their open modals and their Home tab."""

    id: str
    name: str
    workspace: Workspace = field(repr=False)
    modals: list[View] = field(default_factory=list, repr=False)
    home: View | None = field(default=None, repr=False)
    guest_from: Workspace | None = field(default=None, repr=False)  # by Slack Connect
    notice: str = ""  # what Slack itself says when a click or shortcut went unanswered

    @property
    def handle(self) -> str:
        return self.name.lower().replace(" ", "-")


@dataclass(eq=False)
class Conversation:
    """A channel or a direct message, with its members and messages."""

    id: str
    kind: str  # public, private or im
    name: str
    workspace: Workspace = field(repr=False)
    members: list[str] = field(repr=False)
    messages: Recent[Message] = field(default_factory=lambda: Recent(MESSAGES_KEPT), repr=False)
    read_only: bool = False

    @property
    def has_bot(self) -> bool:
        return self.workspace.bot_user_id in self.members


@dataclass(eq=False)
class File:
    """An upload, by a person or by the app."""

    name: str
    owner: str
    workspace: Workspace = field(repr=False)
    content: bytes = field(default=b"", repr=False)
    title: str = ""
    alt_text: str = ""
    id: str = field(default_factory=lambda: new_id("F"))
    ready_at: float | None = 0.0  # None until an upload is completed
    length: int = 0  # as declared before an upload
    given_to_app: bool = False
    shared_in: list[Conversation] = field(default_factory=list, repr=False)

    @property
    def mimetype(self) -> str:
        return mimetypes.guess_type(self.name)[0] or "application/octet-stream"

    @property
    def is_image(self) -> bool:
        return self.mimetype in IMAGE_TYPES

    @property
    def app_may_read(self) -> bool:
        return self.given_to_app or any(place.has_bot for place in self.shared_in)


@dataclass(eq=False, repr=False)
class Message:
    """`content` holds `text` and `blocks` as sent; `text` is what a person reads."""

    channel: Conversation
    ts: str
    author: str
    content: Json
    thread_ts: str | None = None
    only_for: str | None = None
    files: list[File] = field(default_factory=list)
    reply_count: int = 0

    @property
    def ephemeral(self) -> bool:
        return self.only_for is not None

    @property
    def from_bot(self) -> bool:
        return self.author == self.channel.workspace.bot_user_id

    @property
    def blocks(self) -> list[Json]:
        return self.content.get("blocks") or []

    @property
    def text(self) -> str:
        parts = (self.content, *self.content.get("attachments", ()))
        return "\n".join(read(part, self.channel.workspace.names) for part in parts)

    @property
    def buttons(self) -> list[str]:
        return button_labels(self.blocks)

    @property
    def pings(self) -> list[str]:
        return pings_and_links(self.content)[0]

    @property
    def links(self) -> list[str]:
        return pings_and_links(self.content)[1]

    def __contains__(self, words: str) -> bool:
        return words in self.text or any(words in file.name for file in self.files)

    def __repr__(self) -> str:
        files = "".join(f" [{file.name}]" for file in self.files)
        return f"<{'ephemeral' if self.ephemeral else 'message'} {self.text!r}{files}>"


@dataclass(eq=False)
class View:
    """A modal or a Home tab, with what its person has entered."""

    user: User
    opened_in: str | None = None
    id: str = field(default_factory=lambda: new_id("V"))
    hash: str = ""
    content: Json = field(default_factory=dict)
    values: dict[str, dict[str, Json]] = field(default_factory=dict)
    errors: dict[str, str] = field(default_factory=dict)
    notice: str = ""

    @property
    def blocks(self) -> list[Json]:
        return list(self.content["blocks"])

    @property
    def is_open(self) -> bool:
        return self in self.user.modals or self is self.user.home

    def show(self, content: Json) -> None:
        """An input whose ids stay the same keeps its value, whatever its new initial value."""
        content = content | {"blocks": with_ids(content["blocks"])}
        values: dict[str, dict[str, Json]] = {}
        for block, element in all_controls(content["blocks"]):
            if element["type"] in inputs.KEYS:
                held = self.values.get(block["block_id"], {}).get(element["action_id"])
                if not held or held["type"] != element["type"]:
                    held = inputs.initial_state(element, self.opened_in)
                values.setdefault(block["block_id"], {})[element["action_id"]] = held
        self.errors = {key: text for key, text in self.errors.items() if key in values}
        self.content, self.values, self.hash = content, values, secrets.token_hex(8)


def button_labels(blocks: list[Json]) -> list[str]:
    return [item["text"]["text"] for _, item in all_controls(blocks) if item["type"] == "button"]


def with_ids(blocks: list[Json]) -> list[Json]:
    """A copy with the ids that Slack makes up for blocks and controls that have none.

    They follow from the content, so a block that an update leaves alone keeps its id.
    """
    copies = []
    seen: Counter[int] = Counter()
    for block in blocks:
        digest = zlib.crc32(repr(block).encode())
        seen[digest] += 1
        made_up = f"{digest:x}+{seen[digest]}"
        copy = {"block_id": made_up} | block
        named = [{"action_id": f"{made_up}/{n}"} | item for n, item in enumerate(controls(block))]
        if block["type"] == "actions":
            copy["elements"] = named
        elif named:
            copy["element" if block["type"] == "input" else "accessory"] = named[0]
        copies.append(copy)
    return copies
