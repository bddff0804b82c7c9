"""The buttons that run something, open a form, or fetch a file."""

from typing import TypeVar

from bot.slack.context.context import Context
from bot.slack.flows import documents, forms, run
from bot.slack.flows.failures import explaining
from bot.slack.flows.recall import result_of
from bot.slack.payloads.actions import Action
from bot.slack.payloads.buttons import ButtonValue, Invocation, ResultButton
from bot.slack.views.blocks import Json
from bot.slack.views.result import details_message

Button = TypeVar("Button", bound=ButtonValue)
_DOUBLE_CLICK_SECONDS = 2


def pressed(kind: type[Button], body: Json) -> Button:
    """What the button asks for."""
    return kind.from_json(body["actions"][0]["value"])


def on_run(context: Context, body: Json) -> None:
    context.later(_run, context, body, pressed(Invocation, body))


def on_open_form(context: Context, body: Json) -> None:
    context.while_trigger_lasts(forms.open_form, context, pressed(Invocation, body))


def on_chart(context: Context, body: Json) -> None:
    context.later(_send, context, body, Action.CHART, pressed(ResultButton, body))


def on_report(context: Context, body: Json) -> None:
    context.later(_send, context, body, Action.REPORT, pressed(ResultButton, body))


def on_table(context: Context, body: Json) -> None:
    context.later(_send, context, body, Action.TABLE, pressed(ResultButton, body))


def on_details(context: Context, body: Json) -> None:
    context.later(_send, context, body, Action.DETAILS, pressed(ResultButton, body))


def _run(context: Context, body: Json, invocation: Invocation) -> None:
    if _may_go_ahead(context, body):
        if invocation.replaces:
            context.responder.replace_pressed_message()
        run.from_text(context, invocation)


def _send(context: Context, body: Json, action: Action, button: ResultButton) -> None:
    if not _may_go_ahead(context, body):
        return
    with explaining(context, button, retry=action):
        result = result_of(context, button)
        place = context.origin.place if context.origin.public else None
        if action is Action.DETAILS:
            context.responder.tell(details_message(result))
        elif action is Action.TABLE:
            documents.send_table(context, result, place, button.index or 0)
        elif action is Action.CHART:
            documents.send_charts(context, result, place)
        else:
            documents.send_report(context, result, place)


def _may_go_ahead(context: Context, body: Json) -> bool:
    """False for the second press of a double click."""
    action, container, origin = body["actions"][0], body["container"], context.origin
    where = container.get("message_ts") or container.get("view_id")
    key = f"click {origin.user} {where} {action.get('block_id')} {action['action_id']}"
    if not context.is_first(key, _DOUBLE_CLICK_SECONDS):
        return False
    if origin.public:  # A public channel can be read, and its buttons pressed, without joining it.
        context.messenger.require_member(origin.place)
    return True
