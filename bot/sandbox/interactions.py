"""Clicks, entries, submissions and shortcuts: sent to the app, and its answer put into effect."""

from bot.sandbox import payloads, publishing
from bot.sandbox.basics import NotPossibleError, SlackError
from bot.sandbox.blockkit import inputs
from bot.sandbox.blockkit.tree import Json, all_controls
from bot.sandbox.model import Message, User, View
from bot.sandbox.transport import Ack, Envelope
from bot.sandbox.world import ResponseUrl, World

TROUBLE = "We had some trouble connecting. Try again?"


def press(
    world: World, user: User, place: Message | View, block: Json, element: Json, option: Json | None
) -> Ack | None:
    """A button, or an option of a menu."""
    detail: Json
    if element["type"] == "button":
        detail = {key: element[key] for key in ("text", "value", "style", "url") if key in element}
    elif element["type"] == "overflow":
        detail = {"selected_option": option}
    else:
        return enter(world, user, place, block, element, option)
    return _act(world, user, place, block, element, detail)


def enter(
    world: World,
    user: User,
    place: Message | View,
    block: Json,
    element: Json,
    value: object,
    trigger: str = "on_character_entered",
) -> Ack | None:
    """A new value in an input. None if the app did not ask to hear of it."""
    held = inputs.state(element, value)
    with world.lock:
        if isinstance(place, View) and block["block_id"] in place.values:
            place.values[block["block_id"]][element["action_id"]] = held
            place.errors.pop(block["block_id"], None)
    if not inputs.dispatches(block, element, trigger):
        return None
    return _act(world, user, place, block, element, held)


def _act(
    world: World, user: User, place: Message | View, block: Json, element: Json, detail: Json
) -> Ack:
    action = {
        "type": element["type"],
        "block_id": block["block_id"],
        "action_id": element["action_id"],
        "action_ts": world.clock.ts(),
    }
    with world.lock:
        if isinstance(place, View):
            channel_id = place.opened_in
            fields = {
                "container": {"type": "view", "view_id": place.id},
                "view": payloads.view(world, place),
            }
        else:
            channel_id, fields = place.channel.id, _message_context(world, user, place)
        envelope = payloads.interaction(
            world, user, "block_actions", channel_id, fields | {"actions": [action | detail]}
        )
    return _send(world, user, envelope)


def _message_context(world: World, user: User, message: Message) -> Json:
    container = {
        "type": "message",
        "message_ts": message.ts,
        "channel_id": message.channel.id,
        "is_ephemeral": message.ephemeral,
    }
    if message.thread_ts:
        container["thread_ts"] = message.thread_ts
    target = ResponseUrl(user, message.channel, world.clock.now(), message.ts)
    fields = {
        "container": container,
        "channel": payloads.channel(message.channel),
        "state": {"values": {}},
        "response_url": world.new_response_url(target),
    }
    return fields if message.ephemeral else fields | {"message": payloads.message(world, message)}


def shortcut(world: World, user: User, name: str, message: Message | None) -> Ack:
    kind = "message" if message else "global"
    declared = world.setting("features.shortcuts", [])
    offered = {entry["name"]: entry["callback_id"] for entry in declared if entry["type"] == kind}
    if name not in offered:
        raise NotPossibleError(f"No {kind} shortcut is named {name!r}. There are: {list(offered)}")
    if message and message.ephemeral:
        raise NotPossibleError("A message that only you can see has no shortcuts.")
    fields = {"callback_id": offered[name], "action_ts": world.clock.ts()}
    with world.lock:
        if message:
            target = ResponseUrl(user, message.channel, world.clock.now())
            fields |= {
                "channel": payloads.channel(message.channel),
                "message": payloads.message(world, message),
                "message_ts": message.ts,
                "response_url": world.new_response_url(target),
            }
            envelope = payloads.interaction(
                world, user, "message_action", message.channel.id, fields
            )
        else:
            envelope = payloads.interaction(world, user, "shortcut", None, fields)
    return _send(world, user, envelope)


def _send(world: World, user: User, envelope: Envelope) -> Ack:
    if not (user.workspace.installation and world.setting("settings.interactivity.is_enabled")):
        raise NotPossibleError("This app is not configured to handle interactive responses.")
    user.notice = ""
    ack = world.sender.send(envelope)
    if ack.error and envelope.payload["type"] != "view_submission":
        user.notice = f"{world.bot_name} did not respond ({ack.error}). Try again?"
    return ack


def submit(world: World, view: View) -> Ack | None:
    """None if Slack's client stopped the form, in which case its errors say why."""
    with world.lock:
        view.notice = ""
        view.errors = {
            block["block_id"]: refusal
            for block in view.blocks
            if block["type"] == "input"
            for held in view.values[block["block_id"]].values()
            if (refusal := inputs.refusal(block, held))
        }
        if view.errors:
            return None
        fields = {"view": payloads.view(world, view), "response_urls": _response_urls(world, view)}
        envelope = payloads.interaction(world, view.user, "view_submission", view.opened_in, fields)
    ack = _send(world, view.user, envelope)
    with world.lock:
        try:
            if not ack.error:
                _follow(world, view, ack.response.body)
        except SlackError as error:
            ack.error = error.code
        if ack.error:
            view.notice = TROUBLE
    return ack


def _response_urls(world: World, view: View) -> list[Json]:
    urls = []
    for block, element in all_controls(view.blocks):
        if not element.get("response_url_enabled"):
            continue
        ids = {"block_id": block["block_id"], "action_id": element["action_id"]}
        chosen = inputs.value_of(view.values[ids["block_id"]][ids["action_id"]])
        if channel := view.user.workspace.conversations.get(chosen):
            url = world.new_response_url(ResponseUrl(view.user, channel, world.clock.now()))
            urls.append(ids | {"channel_id": channel.id, "response_url": url})
    return urls


def _follow(world: World, view: View, body: Json) -> None:
    user = view.user
    match body:
        case {"response_action": "errors", "errors": dict(errors)}:
            fields = {block["block_id"] for block in view.blocks if block["type"] == "input"}
            strays = [key for key, text in errors.items() if key not in fields or not text]
            problems = [f"the error for {key} is empty or on no input block" for key in strays]
            world.audit.refuse("ack", "invalid_arguments", problems)
            view.errors = dict(errors)
        case {"response_action": "update", "view": content}:
            publishing.show(world, view, "ack", content)
        case {"response_action": "push", "view": content}:
            publishing.push(world, user, "ack", content)
        case {"response_action": "clear"}:
            user.modals = []
        case _ if not body:
            user.modals = [modal for modal in user.modals if modal is not view]
        case _:
            problem = "a submission's ack must be empty or a whole response_action"
            world.audit.refuse("ack", "invalid_arguments", [problem])


def close(world: World, view: View, *, everything: bool = False) -> None:
    user = view.user
    with world.lock:
        cleared = everything or bool(view.content.get("clear_on_close"))
        fields = {"view": payloads.view(world, view), "is_cleared": cleared}
        user.modals = [] if cleared else [modal for modal in user.modals if modal is not view]
    if view.content.get("notify_on_close"):
        _send(world, user, payloads.interaction(world, user, "view_closed", None, fields))
