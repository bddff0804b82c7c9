"""All that the stand-in knows. Whoever reads or changes it holds `lock`, but never over a call."""

import secrets
import threading
from dataclasses import dataclass
from typing import Any

from bot.sandbox.audit import Audit
from bot.sandbox.basics import Clock, Recent, new_id
from bot.sandbox.blockkit.tree import Json
from bot.sandbox.event_sender import EventSender
from bot.sandbox.faults import Faults
from bot.sandbox.model import Conversation, File, Installation, Message, User, View, Workspace

SLACKBOT = "USLACKBOT"
GRANTS_KEPT = 50_000


@dataclass
class Token:
    """A bot token, which may expire or be revoked."""

    installation: Installation
    expires: float = float("inf")
    revoked: bool = False


@dataclass
class Trigger:
    """The right to open one modal, soon after a person has acted."""

    user: User
    channel_id: str | None
    issued: float
    used: bool = False


@dataclass
class ResponseUrl:
    """The right to answer a command or a click a few times, with no token."""

    user: User
    channel: Conversation
    issued: float
    original_ts: str | None = None
    """The message that was clicked, which it overwrites unless told not to. A command has none."""
    uses: int = 0


class World:
    """All that the stand-in for Slack knows."""

    def __init__(self, manifest: Json, signing_secret: str) -> None:
        self.manifest = manifest
        self.signing_secret = signing_secret
        self.url = ""
        self.app_id = new_id("A")
        self.app_token = f"xapp-1-{self.app_id}-{secrets.token_hex(16)}"
        self.client_id = f"{secrets.randbelow(10**12)}.{secrets.randbelow(10**12)}"
        self.client_secret = secrets.token_hex(16)
        self.lock = threading.RLock()
        self.clock = Clock()
        self.audit = Audit()
        self.faults = Faults()
        self.sender = EventSender(self.audit)
        self.workspaces: list[Workspace] = []
        self.tokens: dict[str, Token] = {}
        self.refresh_tokens: dict[str, Installation] = {}
        self.oauth_codes: Recent[tuple[Installation, str | None]] = Recent(100)
        self.triggers: Recent[Trigger] = Recent(GRANTS_KEPT)
        self.response_urls: Recent[ResponseUrl] = Recent(GRANTS_KEPT)
        self.views: Recent[View] = Recent(2000)
        self.external_ids: Recent[str] = Recent(GRANTS_KEPT)
        self.files: Recent[File] = Recent(1000)

    def setting(self, path: str, default: Any = None) -> Any:
        """A value from the app's manifest, by a dotted path."""
        value = self.manifest
        for key in path.split("."):
            if key not in value:
                return default
            value = value[key]
        return value

    @property
    def bot_name(self) -> str:
        return str(self.setting("features.bot_user.display_name", "bot"))

    def user(self, user_id: str) -> User | None:
        return next((w.users[user_id] for w in self.workspaces if user_id in w.users), None)

    def new_trigger(self, user: User, channel_id: str | None) -> str:
        now = self.clock.now()
        key = f"{int(now * 1000)}.{secrets.randbelow(10**12)}.{secrets.token_hex(16)}"
        self.triggers[key] = Trigger(user, channel_id, now)
        return key

    def new_response_url(self, target: ResponseUrl) -> str:
        key = secrets.token_hex(12)
        self.response_urls[key] = target
        return f"{self.url}/actions/{target.channel.workspace.id}/{key}"

    def permalink(self, message: Message) -> str:
        link = f"{self.url}/archives/{message.channel.id}/p{message.ts.replace('.', '')}"
        if message.thread_ts:
            link += f"?thread_ts={message.thread_ts}&cid={message.channel.id}"
        return link

    def post(
        self,
        channel: Conversation,
        author: str,
        content: Json,
        *,
        thread_ts: str | None = None,
        only_for: str | None = None,
        files: list[File] | None = None,
    ) -> Message:
        """A `thread_ts` that names no message is ignored, so the post lands in the channel."""
        parent = channel.messages.get(thread_ts or "")
        if parent and parent.thread_ts:
            parent = channel.messages.get(parent.thread_ts)
        if parent and parent.ephemeral:
            parent = None
        thread_ts = parent.ts if parent else None
        message = Message(
            channel, self.clock.ts(), author, content, thread_ts, only_for, files or []
        )
        if parent and only_for and not parent.reply_count and author != SLACKBOT:
            return message  # Slack accepts it, but shows it only in a thread that has replies.
        if parent and not only_for:
            parent.reply_count += 1
        for file in message.files:
            file.shared_in.append(channel)
        channel.messages[message.ts] = message
        return message

    def tell(
        self, user: User, channel: Conversation, text: str, thread_ts: str | None = None
    ) -> Message:
        """A private word from Slack itself."""
        return self.post(channel, SLACKBOT, {"text": text}, thread_ts=thread_ts, only_for=user.id)
