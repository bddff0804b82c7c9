"""chat.*: posting, changing and linking to messages."""

from bot.sandbox import payloads, publishing
from bot.sandbox.api.call import Call
from bot.sandbox.basics import SlackError
from bot.sandbox.blockkit.tree import Json
from bot.sandbox.model import Conversation, Message


def post_message(call: Call) -> Json:
    channel = _destination(call)
    if channel.read_only:
        raise SlackError("restricted_action_read_only_channel")
    content = publishing.accept(call.world, channel.workspace, call.method, call.args)
    message = publishing.post(call.world, channel, content, thread_ts=call.args.get("thread_ts"))
    return _receipt(call, message)


def post_ephemeral(call: Call) -> Json:
    channel = _destination(call)
    if call["user"] not in channel.members:
        raise SlackError("user_not_in_channel")
    content = publishing.accept(call.world, channel.workspace, call.method, call.args)
    message = publishing.post(
        call.world, channel, content, thread_ts=call.args.get("thread_ts"), only_for=call["user"]
    )
    return {"message_ts": message.ts}


def update(call: Call) -> Json:
    message = _own_message(call, "cant_update_message")
    content = publishing.accept(call.world, message.channel.workspace, call.method, call.args)
    publishing.edit(call.world, message, content)
    return _receipt(call, message)


def delete(call: Call) -> Json:
    message = _own_message(call, "cant_delete_message")
    publishing.delete(call.world, message)
    return {"channel": message.channel.id, "ts": message.ts}


def get_permalink(call: Call) -> Json:
    message = call.message(call["message_ts"])
    return {"channel": message.channel.id, "permalink": call.world.permalink(message)}


def _destination(call: Call) -> Conversation:
    call.need("chat:write")
    key = call["channel"]
    if any(key in workspace.users for workspace in call.workspaces):
        return call.direct(key)
    named = (
        k for w in call.workspaces for k, name in w.names.items() if name == f"#{key.lstrip('#')}"
    )
    channel = call.conversation(next(named, key))
    if not channel.has_bot and "chat:write.public" not in call.installation.scopes:
        raise SlackError("not_in_channel")
    return channel


def _own_message(call: Call, refusal: str) -> Message:
    call.need("chat:write")
    message = call.message(call["ts"])
    if not message.from_bot:
        raise SlackError(refusal)
    return message


def _receipt(call: Call, message: Message) -> Json:
    body = payloads.message(call.world, message)
    return {"channel": message.channel.id, "ts": message.ts, "message": body}
