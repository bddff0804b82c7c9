"""Getting a message to a conversation, or to one person, by whichever way is open."""

import logging
from collections.abc import Callable, Sequence, Set
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from slack_sdk import WebClient
from slack_sdk.web import SlackResponse

from bot.slack.delivery.clients import Clients
from bot.slack.delivery.errors import (
    DEAD_TOKEN,
    NOT_A_MEMBER,
    RefusedError,
    UnconfirmedError,
    calling_slack,
    failure,
)
from bot.slack.payloads.place import Place, Team
from bot.slack.views.blocks import Json, Message

log = logging.getLogger(__name__)

_MOST_MEMBER_PAGES = 200


@dataclass(frozen=True)
class Upload:
    """A file to send to Slack."""

    name: str
    content: bytes
    title: str
    alt_text: str | None = None


@dataclass
class Messenger:
    """Acts for one person, who came from `origin`. Raises RefusedError or UnconfirmedError."""

    clients: Clients
    team: Team
    user: str
    origin: Place
    response_url: str

    # Not cached_property: in Python 3.11 its one lock would let a hung call hold up everyone.
    _web: WebClient | None = None
    _direct: Place | None = None

    @property
    def web(self) -> WebClient:
        """Looked up only when needed, so that an answer in the ack needs no token."""
        self._web = self._web or self.clients.web(self.team)
        return self._web

    def call(self, method: str, **arguments: Any) -> SlackResponse:
        try:
            return self._call(method, arguments)
        except RefusedError as error:
            if error.code not in DEAD_TOKEN:
                raise
        self._web = self.clients.web(self.team, afresh=True)
        return self._call(method, arguments)

    def _call(self, method: str, arguments: Json) -> SlackResponse:
        with calling_slack():
            response: SlackResponse = getattr(self.web, method)(**arguments)
            return response

    @property
    def direct(self) -> Place:
        """The person's conversation with the bot."""
        if self._direct is None:
            self._direct = Place(self.call("conversations_open", users=self.user)["channel"]["id"])
        return self._direct

    def is_direct(self, place: Place) -> bool:
        return place.channel.startswith("D") and place.channel == self.direct.channel

    def tell(self, message: Message, *, replacing: bool = False) -> None:
        """For the person's eyes only. A second copy does no harm, so every way is tried."""
        ways: list[Callable[[], object]] = []
        if self.response_url:
            thread = None if replacing else self.origin.thread or None
            ways.append(lambda: self.respond(message, replace_original=replacing, thread_ts=thread))
        if self.origin.channel:
            # In a thread it goes first: Slack may put what a response_url gets in the channel.
            in_thread = self.origin.thread and not replacing
            ways.insert(0 if in_thread else 1, lambda: self._post_ephemeral(message))
        for way in ways:
            try:
                way()
            except (RefusedError, UnconfirmedError) as error:
                log.info("A private reply is taking another way", extra={"cause": str(error)})
            else:
                return
        self._send("chat_postMessage", message, channel=self.direct.channel)

    def post(self, place: Place, message: Message) -> str:
        """For all there to see. Gives the message's ts, or nothing where Slack does not say."""
        try:
            sent = self._send(
                "chat_postMessage", message, channel=place.channel, thread_ts=place.thread or None
            )
        except RefusedError as error:
            at_origin = place.channel == self.origin.channel and self.response_url
            if not (at_origin and error.code in NOT_A_MEMBER):
                raise
            try:
                self.respond(message, response_type="in_channel", thread_ts=place.thread or None)
            except RefusedError:
                raise error from None
            return ""
        return str(sent["ts"])

    def update(self, channel: str, ts: str, message: Message) -> None:
        self._send("chat_update", message, channel=channel, ts=ts)

    def respond(self, message: Message | None, **options: Any) -> None:
        body: Json = {"response_type": "ephemeral", "replace_original": False, **options}
        if message:
            body |= message.as_json()
        with calling_slack():
            response = self.clients.webhook(self.response_url).send_dict(
                {key: value for key, value in body.items() if value is not None}
            )
        if response.status_code != 200:
            raise failure(response.status_code, "response_url_refused")

    def upload(self, place: Place, uploads: Sequence[Upload], comment: str) -> None:
        """Shared by the upload itself: an image block would be refused until Slack is ready."""
        files = [
            {"filename": u.name, "content": u.content, "title": u.title, "alt_txt": u.alt_text}
            for u in uploads
        ]
        self.call(
            "files_upload_v2",
            file_uploads=files,
            channel=place.channel,
            thread_ts=place.thread or None,
            initial_comment=comment,
        )

    def require_member(self, place: Place) -> None:
        """Nothing is posted for a person where they could not have posted it."""
        at_origin = place.channel == self.origin.channel
        if at_origin and place.channel.startswith("D"):
            return
        try:
            is_member = bool(self.members_among(place.channel, {self.user}))
        except RefusedError as error:
            # Only a member can act in a conversation that is hidden from the bot.
            if at_origin and error.code in (*NOT_A_MEMBER, "missing_scope"):
                return
            raise (
                RefusedError("not_in_channel") if error.code == "missing_scope" else error
            ) from None
        except UnconfirmedError:
            raise RefusedError("unreachable") from None
        if not is_member:
            raise RefusedError("person_not_in_channel")

    def require_thread(self, place: Place) -> None:
        """Given a thread that does not exist, Slack may post in the channel itself."""
        if place.thread:
            try:
                self.call("chat_getPermalink", channel=place.channel, message_ts=place.thread)
            except RefusedError as error:
                if error.code not in NOT_A_MEMBER:  # Posting will tell whether that matters.
                    raise
            except UnconfirmedError:
                raise RefusedError("unreachable") from None

    def members_among(self, channel: str, users: Set[str]) -> set[str]:
        found: set[str] = set()
        cursor = None
        for _ in range(_MOST_MEMBER_PAGES):
            page = self.call("conversations_members", channel=channel, cursor=cursor, limit=1000)
            found |= users & set(page["members"])
            cursor = (page["response_metadata"] or {}).get("next_cursor")
            if found == users or not cursor:
                break
        return found

    def link_to(self, channel: str, ts: str) -> str:
        """A message's address, or nothing if Slack does not give it."""
        with suppress(RefusedError, UnconfirmedError):
            if ts:
                return str(
                    self.call("chat_getPermalink", channel=channel, message_ts=ts)["permalink"]
                )
        return ""

    def _post_ephemeral(self, message: Message) -> None:
        channel, thread = self.origin
        self.call(
            "chat_postEphemeral",
            channel=channel,
            user=self.user,
            thread_ts=thread or None,
            **message.as_json(),
        )

    def _send(self, method: str, message: Message, **where: str | None) -> SlackResponse:
        quiet = (
            {"unfurl_links": False, "unfurl_media": False} if method == "chat_postMessage" else {}
        )
        if message.newer_blocks:
            try:
                return self.call(
                    method, **where, **quiet, text=message.text, blocks=message.newer_blocks
                )
            except RefusedError as error:
                if not error.code.startswith(("invalid_blocks", "msg_blocks", "only_one_table")):
                    raise
        return self.call(method, **where, **quiet, **message.as_json())
