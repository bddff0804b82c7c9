"""What the app puts before people, by whichever route: an ack, a response URL or the Web API."""

import re
from copy import copy

from bot.sandbox import payloads
from bot.sandbox.basics import SlackError
from bot.sandbox.blockkit.tree import Json, all_controls
from bot.sandbox.model import Conversation, File, Message, User, View, Workspace, with_ids
from bot.sandbox.world import World

MODAL_STACK = 3


def accept(world: World, workspace: Workspace, via: str, body: Json) -> Json:
    """The content of a message, once it has passed every check."""
    content = {key: body[key] for key in ("text", "blocks", "link_names") if body.get(key)}
    world.audit.check_message(via, content)
    blocks = content.get("blocks", [])
    _check_images(world, workspace, blocks)
    return content | {"blocks": with_ids(blocks)}


def post(
    world: World,
    channel: Conversation,
    content: Json,
    *,
    thread_ts: str | None = None,
    only_for: str | None = None,
    files: list[File] | None = None,
) -> Message:
    bot = channel.workspace.bot_user_id
    message = world.post(channel, bot, content, thread_ts=thread_ts, only_for=only_for, files=files)
    # An app hears its own messages too, and must not answer them.
    if envelope := payloads.message_event(world, message):
        world.sender.send_event_soon(envelope)
    return message


def edit(world: World, message: Message, content: Json) -> None:
    """Who can see a message never changes."""
    before, message.content = copy(message), content
    if envelope := payloads.revision_event(world, before, message):
        world.sender.send_event_soon(envelope)


def delete(world: World, message: Message) -> None:
    del message.channel.messages[message.ts]
    parent = message.channel.messages.get(message.thread_ts or "")
    if parent and not message.ephemeral:
        parent.reply_count -= 1
    if envelope := payloads.revision_event(world, message, None):
        world.sender.send_event_soon(envelope)


def show(world: World, view: View, via: str, content: Json, surface: str = "modal") -> View:
    workspace = view.user.workspace
    world.audit.check_view(via, content, surface)
    _check_images(world, workspace, content["blocks"])
    scopes = workspace.installation.scopes if workspace.installation else []
    takes_files = any(item["type"] == "file_input" for _, item in all_controls(content["blocks"]))
    if takes_files and "files:read" not in scopes:
        world.audit.refuse(via, "invalid_arguments", ["a file_input needs the scope files:read"])
    if external_id := content.get("external_id"):
        key = f"{workspace.id}/{external_id}"
        if world.external_ids.setdefault(key, view.id) != view.id:
            raise SlackError("duplicate_external_id")
    view.show(content)
    world.views[view.id] = view
    return view


def push(world: World, user: User, via: str, content: Json) -> View:
    if not user.modals:
        raise SlackError("not_found")
    if len(user.modals) == MODAL_STACK:
        raise SlackError("push_limit_reached")
    view = show(world, View(user, user.modals[0].opened_in), via, content)
    user.modals.append(view)
    return view


def image_file(world: World, reference: Json) -> File | None:
    """The file that a `slack_file` names, by id or by URL."""
    found = re.search(r"\bF[A-Z0-9]{8,}\b", reference.get("id") or reference.get("url", ""))
    return world.files.get(found[0]) if found else None


def _check_images(world: World, workspace: Workspace, blocks: list[Json]) -> None:
    for index, block in enumerate(blocks):
        if "slack_file" not in block:
            continue
        file = image_file(world, block["slack_file"])
        readable = file and file.workspace.bot_id == workspace.bot_id and file.app_may_read
        if not (file and readable and file.is_image and payloads.file(world, file)["mimetype"]):
            # No violation: an app cannot know when Slack will be done with an upload.
            problem = f"[ERROR] invalid slack file [json-pointer:/blocks/{index}/slack_file]"
            raise SlackError("invalid_blocks", response_metadata={"messages": [problem]})
