"""The JSON that Slack sends an app."""

from urllib.parse import quote

from bot.sandbox.basics import new_id
from bot.sandbox.blockkit.tree import Json
from bot.sandbox.model import Conversation, File, Message, User, View, Workspace
from bot.sandbox.transport import Envelope
from bot.sandbox.world import World

EVENT_SCOPES = {"app_mention": "app_mentions:read", "message.im": "im:history"}


def org_wide(workspace: Workspace) -> bool:
    return bool(workspace.installation and workspace.installation.org_wide)


def enterprise(workspace: Workspace) -> Json | None:
    key = workspace.enterprise_id
    return {"id": key, "name": "Sandbox organisation"} if key else None


def channel(conversation: Conversation) -> Json:
    hidden = {"im": "directmessage", "private": "privategroup"}
    return {"id": conversation.id, "name": hidden.get(conversation.kind, conversation.name)}


def file(world: World, item: File) -> Json:
    """Until Slack has processed an upload, its type is blank."""
    ready = item.ready_at is not None and item.ready_at <= world.clock.now()
    folder, name = f"{world.url}/files-pri/{item.workspace.id}-{item.id}", quote(item.name, "")
    return {
        "id": item.id,
        "name": item.name,
        "title": item.title or item.name,
        "mimetype": item.mimetype if ready else "",
        "filetype": item.name.rpartition(".")[2].lower() if ready else "",
        "size": len(item.content),
        "user": item.owner,
        "user_team": item.workspace.id,
        "mode": "hosted",
        "is_external": False,
        "file_access": "visible",
        "url_private": f"{folder}/{name}",
        "url_private_download": f"{folder}/download/{name}",
        "permalink": f"{world.url}/files/{item.id}",
    }


def message(world: World, item: Message) -> Json:
    workspace = item.channel.workspace
    body = {"type": "message", "user": item.author, "ts": item.ts, "team": workspace.id}
    extras: Json = {
        "blocks": item.blocks,
        "attachments": item.content.get("attachments"),
        "thread_ts": item.thread_ts or (item.reply_count and item.ts),
        "reply_count": item.reply_count,
        "files": [file(world, attached) for attached in item.files],
        "bot_id": item.from_bot and workspace.bot_id,
        "app_id": item.from_bot and world.app_id,
    }
    present = {key: value for key, value in extras.items() if value}
    return body | {"text": item.content.get("text", "")} | present


def view(world: World, item: View) -> Json:
    workspace = item.user.workspace
    stack = [modal.id for modal in item.user.modals] if item in item.user.modals else [item.id]
    depth = stack.index(item.id)
    return {
        "private_metadata": "",
        "callback_id": "",
        "external_id": "",
        **item.content,
        "id": item.id,
        "hash": item.hash,
        "state": {"values": {key: dict(held) for key, held in item.values.items()}},
        "root_view_id": stack[0],
        "previous_view_id": stack[depth - 1] if depth else None,
        "team_id": workspace.id,
        "app_installed_team_id": workspace.id,
        "app_id": world.app_id,
        "bot_id": workspace.bot_id,
    }


def command(world: World, user: User, where: Conversation, **fields: str) -> Envelope:
    workspace = user.workspace
    payload = {
        "team_id": workspace.id,
        "team_domain": workspace.domain,
        "channel_id": where.id,
        "channel_name": channel(where)["name"],
        "user_id": user.id,
        "user_name": user.handle,
        "api_app_id": world.app_id,
        "is_enterprise_install": str(org_wide(workspace)).lower(),
        "trigger_id": world.new_trigger(user, where.id),
    }
    if org := enterprise(workspace):
        payload |= {"enterprise_id": org["id"], "enterprise_name": org["name"]}
    return Envelope("slash_commands", payload | fields)


def interaction(
    world: World, user: User, kind: str, channel_id: str | None, fields: Json
) -> Envelope:
    # A guest's submission names the guest's own team. Only its view names the installed one.
    workspace = (kind == "view_submission" and user.guest_from) or user.workspace
    who = {"id": user.id, "username": user.handle, "name": user.handle, "team_id": workspace.id}
    if kind == "shortcut":
        del who["name"]
    team = {"id": workspace.id, "domain": workspace.domain}
    payload = {
        "type": kind,
        "user": who,
        "team": None if org_wide(workspace) else team,
        "enterprise": enterprise(workspace),
        "is_enterprise_install": org_wide(workspace),
        "api_app_id": world.app_id,
    }
    if kind != "view_closed":
        fields = fields | {"trigger_id": world.new_trigger(user, channel_id)}
    return Envelope("interactive", payload | fields)


def event(world: World, workspace: Workspace, name: str, body: Json) -> Envelope | None:
    """None unless the app is installed, subscribes to the event, and has the scope for it."""
    installation = workspace.installation
    if not installation or name not in world.setting("settings.event_subscriptions.bot_events", []):
        return None
    if name in EVENT_SCOPES and EVENT_SCOPES[name] not in installation.scopes:
        return None
    authorization = {
        "enterprise_id": workspace.enterprise_id,
        "team_id": None if installation.org_wide else workspace.id,
        "user_id": workspace.bot_user_id,
        "is_bot": True,
        "is_enterprise_install": installation.org_wide,
    }
    payload = {
        "type": "event_callback",
        "team_id": workspace.id,
        "api_app_id": world.app_id,
        "event": {"event_ts": body.get("ts") or world.clock.ts()} | body,
        "event_id": new_id("Ev"),
        "event_time": int(world.clock.now()),
        "is_ext_shared_channel": False,
    }
    if name not in ("app_uninstalled", "tokens_revoked"):
        payload["authorizations"] = [authorization]
    if workspace.enterprise_id:
        payload["enterprise_id"] = workspace.enterprise_id
    return Envelope("events_api", payload)


def revision_event(world: World, before: Message, after: Message | None) -> Envelope | None:
    """In its direct messages, an app also hears of edits and deletions, with no user or text."""
    where = before.channel
    if before.ephemeral or where.kind != "im" or not where.has_bot:
        return None
    body = {
        "type": "message",
        "hidden": True,
        "channel": where.id,
        "channel_type": "im",
        "ts": world.clock.ts(),
        "previous_message": message(world, before),
    }
    if after:
        body |= {"subtype": "message_changed", "message": message(world, after)}
    else:
        body |= {"subtype": "message_deleted", "deleted_ts": before.ts}
    return event(world, where.workspace, "message.im", body)


def message_event(world: World, item: Message) -> Envelope | None:
    """The event, if any, that tells the app of a new message."""
    where, workspace = item.channel, item.channel.workspace
    if item.ephemeral or not where.has_bot:
        return None
    body = message(world, item) | {"channel": where.id}
    if where.kind == "im":
        subtype = {"subtype": "file_share"} if item.files else {}
        return event(world, workspace, "message.im", body | {"channel_type": "im"} | subtype)
    if f"<@{workspace.bot_user_id}>" in body["text"]:
        return event(world, workspace, "app_mention", body | {"type": "app_mention"})
    return None
