"""views.*: modals and the Home tab."""

from bot.sandbox import payloads, publishing
from bot.sandbox.api.call import Call
from bot.sandbox.basics import DEADLINE_SECONDS, SlackError
from bot.sandbox.blockkit.tree import Json
from bot.sandbox.model import View
from bot.sandbox.world import Trigger

UPDATES_A_MINUTE = 100


def open_modal(call: Call) -> Json:
    trigger = _trigger(call)
    view = View(trigger.user, trigger.channel_id)
    trigger.user.modals = [publishing.show(call.world, view, call.method, call["view"])]
    trigger.used = True
    return {"view": payloads.view(call.world, view)}


def push(call: Call) -> Json:
    trigger = _trigger(call)
    view = publishing.push(call.world, trigger.user, call.method, call["view"])
    trigger.used = True
    return {"view": payloads.view(call.world, view)}


def update(call: Call) -> Json:
    view, now = _open_view(call), call.world.clock.now()
    recent = view.user.workspace.view_updates
    recent[:] = [moment for moment in recent if moment > now - 60]
    if len(recent) >= UPDATES_A_MINUTE:
        call.world.audit.violations.append("views.update: over the workspace's rate limit")
        raise SlackError("ratelimited")
    recent.append(now)
    return _replace(call, view, view.content["type"])


def publish(call: Call) -> Json:
    if not call.world.setting("features.app_home.home_tab_enabled"):
        raise SlackError("not_enabled")
    user = call.user(call["user_id"])
    view = user.home or View(user)
    result = _replace(call, view, "home")
    user.home = view
    return result


def _replace(call: Call, view: View, surface: str) -> Json:
    if call.args.get("hash") not in (None, view.hash):
        raise SlackError("hash_conflict")
    publishing.show(call.world, view, call.method, call["view"], surface)
    return {"view": payloads.view(call.world, view)}


def _open_view(call: Call) -> View:
    for workspace in call.workspaces:
        key = call.args.get("view_id") or call.world.external_ids.get(
            f"{workspace.id}/{call['external_id']}", ""
        )
        view = call.world.views.get(key)
        if view and view.is_open and view.user.workspace is workspace:
            return view
    raise SlackError("not_found")


def _trigger(call: Call) -> Trigger:
    trigger = call.world.triggers.get(call["trigger_id"])
    if trigger is None or trigger.user.workspace not in call.workspaces:
        raise SlackError("invalid_trigger_id")
    if trigger.used:
        raise SlackError("exchanged_trigger_id")
    if call.world.clock.now() - trigger.issued > DEADLINE_SECONDS:
        raise SlackError("expired_trigger_id")
    return trigger
