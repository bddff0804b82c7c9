"""The dialogs about one result: sharing it, its review, and the short forms that add to it."""

from collections.abc import Callable
from dataclasses import replace

from bot.slack.context.context import Context
from bot.slack.flows import review, run, share, short_forms, updates
from bot.slack.flows.failures import explaining
from bot.slack.flows.recall import record_of, result_of
from bot.slack.listeners.buttons import pressed
from bot.slack.payloads.actions import Action
from bot.slack.payloads.buttons import ResultButton, stamp_of
from bot.slack.payloads.place import Place
from bot.slack.views import blocks
from bot.slack.views.blocks import Json
from bot.slack.views.destination import WHERE, destination
from bot.slack.views.dialogs import (
    COMMENT,
    REVIEWERS,
    DialogState,
    decision_view,
    review_view,
    share_view,
)
from handlers.grammar.parser import clean
from handlers.reply.errors import UserError
from handlers.reply.status import refuse_if_withdrawn


def on_share(context: Context, body: Json) -> None:
    context.while_trigger_lasts(_open, context, body, share_view, "")


def on_approve(context: Context, body: Json) -> None:
    context.while_trigger_lasts(_open, context, body, decision_view, "approved")


def on_request_changes(context: Context, body: Json) -> None:
    context.while_trigger_lasts(_open, context, body, decision_view, "changes-requested")


def on_request_review(context: Context, body: Json) -> None:
    context.while_trigger_lasts(_open, context, body, review_view, "")


def _open(context: Context, body: Json, view: Callable[[DialogState], Json], verdict: str) -> None:
    button, origin = pressed(ResultButton, body), context.origin
    record = record_of(context, button)
    if record:
        refuse_if_withdrawn(record)
    if view is not share_view:  # A public channel's buttons can be pressed without joining it.
        context.messenger.require_member(origin.place)
    summary = f"{record.id}: {record.answer.reply.headline}" if record else button.text
    button = replace(button, stamp=stamp_of(record)) if record else button
    state = DialogState(
        button,
        summary,
        origin.message_ts,
        verdict,
        context.services.clock().timestamp(),
        **origin.for_modal(),
    )
    context.messenger.call("views_open", trigger_id=origin.trigger_id, view=view(state))


def on_share_change(context: Context, body: Json) -> None:
    view = body["view"]
    changed = share_view(DialogState.of(view), blocks.entered(view)[WHERE])
    context.later(lambda: context.messenger.call("views_update", view_id=view["id"], view=changed))


def on_share_submit(context: Context, body: Json) -> None:
    state = DialogState.of(body["view"])
    try:
        place = destination(blocks.entered(body["view"]), state.place) or state.place
    except UserError as error:
        context.responder.keep_modal_open(error)
        return
    context.later(_share, context, state.button, place, _comment(body))


def _share(context: Context, button: ResultButton, place: Place, comment: str) -> None:
    with explaining(context, button, retry=Action.SHARE):
        share.post(context, result_of(context, button), place, comment)


def on_decision_submit(context: Context, body: Json) -> None:
    review.decide(context, DialogState.of(body["view"]), _comment(body), body["view"]["id"])


def on_review_submit(context: Context, body: Json) -> None:
    view = body["view"]
    review.ask(context, DialogState.of(view), blocks.entered(view)[REVIEWERS].split(), view["id"])


def on_command_submit(context: Context, body: Json) -> None:
    view = body["view"]
    try:
        update = short_forms.update_of(context, DialogState.of(view), blocks.entered(view))
        record = updates.commit(context, update)
    except UserError as error:
        context.responder.keep_modal_open(error)
        return
    context.later(run.after_update, context, update, record)


def _comment(body: Json) -> str:
    return clean(blocks.entered(body["view"]).get(COMMENT, "")).strip()
