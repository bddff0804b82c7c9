"""What happens to a line that starts with a slash."""

import re

from bot.sandbox import payloads, publishing
from bot.sandbox.basics import NotPossibleError, SlackError
from bot.sandbox.blockkit.text import encode
from bot.sandbox.model import Conversation, Message, User
from bot.sandbox.transport import Ack
from bot.sandbox.world import ResponseUrl, World

COMMAND = re.compile(r"(/\S+)\s?(.*)", re.DOTALL)


def run(world: World, user: User, channel: Conversation, typed: str) -> Ack:
    parts = COMMAND.fullmatch(typed)
    name, text = parts.groups() if parts else (typed, "")
    declared = {entry["command"]: entry for entry in world.setting("features.slash_commands", [])}
    if name not in declared or not user.workspace.installation:
        raise NotPossibleError(f"{name} is not a valid command.")
    with world.lock:
        if declared[name].get("should_escape"):
            text = encode(text, user.workspace.names)
        target = ResponseUrl(user, channel, world.clock.now())
        url = world.new_response_url(target)
        envelope = payloads.command(world, user, channel, command=name, text=text, response_url=url)
    ack = world.sender.send(envelope)
    with world.lock:
        try:
            ack.reply = None if ack.error else _show(world, target, typed, ack)
        except SlackError as error:
            ack.error = error.code
        if ack.error:
            ack.reply = world.tell(user, channel, f'{name} failed with the error "{ack.error}"')
    return ack


def _show(world: World, target: ResponseUrl, typed: str, ack: Ack) -> Message | None:
    body, user, channel = ack.response.body, target.user, target.channel
    in_channel = body.get("response_type") == "in_channel"
    if in_channel:
        world.post(channel, user.id, {"text": encode(typed, user.workspace.names)})
    if not (body.get("text") or body.get("blocks")):
        return None
    content = publishing.accept(world, user.workspace, "ack", body)
    return publishing.post(world, channel, content, only_for=None if in_channel else user.id)


def invite(world: World, user: User, channel: Conversation, guest: str) -> Message:
    """Slack's own /invite."""
    names = user.workspace.names
    guests = [key for key, name in names.items() if name.lower() == f"@{guest.lstrip('@').lower()}"]
    if channel.kind == "im":
        raise NotPossibleError("Nobody can be invited to a direct message.")
    if not guests:
        raise NotPossibleError(f"Name someone to invite, as in /invite @{world.bot_name}.")
    with world.lock:
        if guests[0] in channel.members:
            return world.tell(user, channel, f"<@{guests[0]}> is already in this channel.")
        channel.members.append(guests[0])
        return world.post(channel, user.id, {"text": f"_added <@{guests[0]}> to this channel._"})
