"""All that one person's page shows at one moment."""

from contextlib import suppress

from bot.sandbox import directory
from bot.sandbox.basics import NotPossibleError
from bot.sandbox.blockkit import inputs
from bot.sandbox.blockkit.tree import Json
from bot.sandbox.model import Conversation, File, Message, User, View
from bot.sandbox.person import Person
from bot.sandbox.world import SLACKBOT, World

MESSAGES_SHOWN = 100


def snapshot(world: World, user: User, channel_id: str | None, thread_ts: str | None) -> Json:
    person, workspace = Person(world, user), user.workspace
    channel = person.channel()
    with suppress(NotPossibleError):  # After a switch of person, it may not be theirs to see.
        channel = person.channel(channel_id)
    parent = channel.messages.get(thread_ts or "")
    thread = [parent, *person.sees(thread=parent)] if parent and not parent.ephemeral else []
    return {
        "me": user.id,
        "workspace": workspace.id,
        "workspaces": [
            {"id": other.id, "name": other.name, "person": next(iter(other.users))}
            for other in world.workspaces
        ],
        "people": [{"id": other.id, "name": other.name} for other in workspace.users.values()],
        "names": workspace.names | {SLACKBOT: "@Sandbox"},
        "bot": {"id": workspace.bot_user_id, "name": world.bot_name},
        "has_home": world.setting("features.app_home.home_tab_enabled", False),
        "shortcuts": world.setting("features.shortcuts", []),
        "conversations": [
            _conversation(place, user)
            for place in workspace.conversations.values()
            if user.id in place.members
        ],
        "channel": channel.id,
        "messages": [_message(world, item) for item in person.sees(channel)[-MESSAGES_SHOWN:]],
        "thread": [_message(world, item) for item in thread],
        "modal": _view(user.modals[-1]) if user.modals else None,
        "modal_depth": len(user.modals),
        "home": _view(user.home) if user.home else None,
        "notice": user.notice,
        "today": int(world.clock.now() // 3600 * 3600),
    }


def _conversation(place: Conversation, user: User) -> Json:
    news = (
        message.ts
        for message in reversed(place.messages.values())
        if message.author != user.id and message.only_for in (None, user.id)
    )
    return {
        "id": place.id,
        "kind": place.kind,
        "name": directory.title(place, user),
        "has_bot": place.has_bot,
        "latest": next(news, ""),
    }


def _message(world: World, message: Message) -> Json:
    return {
        "ts": message.ts,
        "channel": message.channel.id,
        "author": message.author,
        "text": message.content.get("text", ""),
        "blocks": message.blocks,
        "ephemeral": message.ephemeral,
        "thread_ts": message.thread_ts,
        "reply_count": message.reply_count,
        "files": [_file(file) for file in message.files],
        "link": world.permalink(message),
    }


def _file(file: File) -> Json:
    return {
        "id": file.id,
        "name": file.name,
        "size": len(file.content),
        "is_image": file.is_image,
        "alt_text": file.alt_text or file.title or file.name,
    }


def _view(view: View) -> Json:
    values = {
        block_id: {action_id: inputs.value_of(state) for action_id, state in held.items()}
        for block_id, held in view.values.items()
    }
    return view.content | {
        "id": view.id,
        "values": values,
        "errors": view.errors,
        "notice": view.notice,
    }
