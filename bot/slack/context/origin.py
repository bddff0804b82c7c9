"""Who sent a request, and from where."""

import json
from dataclasses import dataclass, field, fields, replace

from bot.slack.payloads.modals import ModalState
from bot.slack.payloads.place import Place, Team
from bot.slack.payloads.text import mentions
from bot.slack.views.blocks import Json


@dataclass(frozen=True)
class Origin:
    """All that a payload says of the person, and of the place to answer in."""

    team: Team
    user: str
    user_name: str = ""
    place: Place = field(default_factory=Place)
    response_url: str = ""
    trigger_id: str = ""
    public: bool = False
    """They spoke for all there to see."""
    known_member: bool = False
    """They typed there, which they could not have done from outside."""
    thread_exists: bool = True
    """False where `place` is a thread with no replies, in which Slack hides private messages."""
    message_ts: str = ""
    """Of the message whose button was pressed."""
    mentioned: tuple[str, ...] = ()
    """The people whom their text names."""

    @property
    def workspace(self) -> str:
        return self.team.key

    @property
    def person(self) -> tuple[str, str]:
        return self.workspace, self.user

    def for_modal(self) -> Json:
        """The fields of a `ModalState`."""
        return {field.name: getattr(self, field.name) for field in fields(ModalState)}


def origin_of(body: Json, team: Team) -> Origin:
    """The origin of any payload."""
    if "event" in body:
        bots = [each["user_id"] for each in body.get("authorizations") or () if each.get("is_bot")]
        named = tuple(
            user for user in mentions(body["event"].get("text") or "") if user not in bots
        )
        return replace(_of_event(body["event"], team), mentioned=named)
    trigger_id, response_url = body.get("trigger_id", ""), body.get("response_url", "")
    if "command" in body:
        user, name, place = body["user_id"], body.get("user_name", ""), Place(body["channel_id"])
        origin = Origin(team, user, name, place, response_url, trigger_id, known_member=True)
        return replace(origin, mentioned=mentions(body.get("text", "")))
    name = body["user"].get("username") or body["user"].get("name", "")
    origin = Origin(team, body["user"]["id"], name, Place(), response_url, trigger_id)
    if metadata := (body.get("view") or {}).get("private_metadata"):
        held = json.loads(metadata)
        return replace(
            origin,
            team=Team(*held["team"]) if held.get("team") else team,
            place=Place(*held["place"]),
            response_url=held["response_url"],
            thread_exists=held.get("thread_exists", False),
        )
    return _of_message(body, origin) if body.get("channel") else origin


def _of_event(event: Json, team: Team) -> Origin:
    user = event.get("user") or ""
    if "ts" not in event or "channel" not in event:
        return Origin(team, user)
    thread = event.get("thread_ts") or ("" if event.get("channel_type") == "im" else event["ts"])
    place, exists = Place(event["channel"], thread), "thread_ts" in event
    return Origin(team, user, place=place, public=True, known_member=True, thread_exists=exists)


def _of_message(body: Json, origin: Origin) -> Origin:
    """A button on a message, or the shortcut in its menu. Under a public one is its thread."""
    container, message = body.get("container", {}), body.get("message") or {}
    channel, private = body["channel"]["id"], bool(container.get("is_ephemeral"))
    thread = existing = container.get("thread_ts") or message.get("thread_ts") or ""
    is_shortcut = body["type"] == "message_action"
    if not thread and not private and (is_shortcut or not channel.startswith("D")):
        thread = message.get("ts") or container.get("message_ts", "")
    origin = replace(origin, message_ts=container.get("message_ts", ""))
    public = not private and not is_shortcut
    return replace(
        origin, place=Place(channel, thread), public=public, thread_exists=bool(existing)
    )
