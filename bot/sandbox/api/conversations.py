"""conversations.*: opening and reading a direct message, and asking who is where."""

from bot.sandbox.api.call import Call
from bot.sandbox.basics import SlackError
from bot.sandbox.blockkit.tree import Json
from bot.sandbox.model import Conversation

READ_SCOPES = {"public": "channels:read", "private": "groups:read", "im": "im:read"}


def open_direct(call: Call) -> Json:
    call.need("im:write")
    return {"channel": {"id": call.direct(call["users"]).id}}


def info(call: Call) -> Json:
    found = _readable(call)
    body: Json = {"id": found.id, "is_im": found.kind == "im", "is_archived": False}
    if found.kind == "im":
        body["user"] = next(key for key in found.members if key in found.workspace.users)
    else:
        body |= {
            "name": found.name,
            "is_channel": True,
            "is_mpim": False,
            "is_private": found.kind == "private",
            "is_member": found.has_bot,
        }
    return {"channel": body}


def members(call: Call) -> Json:
    everyone = _readable(call).members
    cursor = call.args.get("cursor") or everyone[0]
    if cursor not in everyone:
        raise SlackError("invalid_cursor")
    start = everyone.index(cursor)
    end = start + min(int(call.args.get("limit") or 100), call.world.faults.page_size)
    following = everyone[end] if end < len(everyone) else ""
    return {"members": everyone[start:end], "response_metadata": {"next_cursor": following}}


def history(call: Call) -> Json:
    """Of a direct message with the bot, newest first."""
    call.need("im:history")
    found = call.conversation(call["channel"])
    if found.kind != "im":
        raise SlackError("missing_scope")
    workspace = found.workspace
    messages = [
        {"ts": each.ts, "user": each.author, "text": each.content.get("text", "")}
        | ({"bot_id": workspace.bot_id} if each.author == workspace.bot_user_id else {})
        for each in reversed(found.messages.values())
        if not (each.ephemeral or each.thread_ts)
    ]
    return {"messages": messages[: int(call.args.get("limit") or 100)]}


def _readable(call: Call) -> Conversation:
    found = call.conversation(call["channel"])
    call.need(READ_SCOPES[found.kind])
    return found
