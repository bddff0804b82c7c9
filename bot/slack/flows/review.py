"""Approving a result, or asking for changes to it."""

from contextlib import suppress
from dataclasses import replace
from datetime import UTC, datetime
from typing import Literal

from bot.slack.concurrency.deduplicator import SUBMITTED_SECONDS
from bot.slack.context.context import Context
from bot.slack.delivery.errors import RefusedError, UnconfirmedError
from bot.slack.flows import share
from bot.slack.flows.failures import STORE_DOWN
from bot.slack.flows.recall import own_record, recalled
from bot.slack.views.dialogs import COMMENT, DialogState
from bot.slack.views.notices import marked_notice
from bot.store.errors import StoreUnavailable
from handlers.reply.errors import Problem, UserError
from handlers.reply.records import Decision, Record


def decide(context: Context, state: DialogState, comment: str, view_id: str) -> None:
    """Saves the decision before the modal closes, so that it is never lost in silence."""
    who = context.origin
    verdict: Literal["approved", "changes-requested"]
    verdict = "approved" if state.verdict == "approved" else "changes-requested"
    decision = Decision(
        who.user, who.user_name, datetime.now(UTC), who.place.channel, verdict, comment
    )
    try:
        number = own_record(context, state.button).number
        since = datetime.fromtimestamp(state.opened, UTC)
        record = context.store.reviews.add_decision(
            who.workspace, number, decision, deadline=context.deadline, once_since=since
        )
    except (StoreUnavailable, UserError) as error:
        text = str(error) if isinstance(error, UserError) else f"Not saved. {STORE_DOWN}"
        context.responder.keep_modal_open(UserError(Problem(text, COMMENT)))
        return
    context.later(_announce, context, record, decision, state.message, view_id)


def _announce(
    context: Context, record: Record, decision: Decision, clicked: str, view_id: str
) -> None:
    if not context.is_first(f"view {view_id}", SUBMITTED_SECONDS):
        return
    _redraw(context, record, clicked)
    # Another decision may have been drawn in between, and then overwritten by ours.
    with suppress(StoreUnavailable):
        now = context.store.records.get(context.origin.workspace, record.number)
        if now and len(now.decisions) > len(record.decisions):
            _redraw(context, now, clicked)
    if decision.user != record.author:
        did = "approved" if decision.verdict == "approved" else "requested changes to"
        with suppress(RefusedError, UnconfirmedError):  # The result's own message says it too.
            text = f"<@{record.author}>: <@{decision.user}> {did} {record.id}."
            context.messenger.post(context.origin.place, marked_notice(text))


def _redraw(context: Context, record: Record, clicked: str) -> None:
    result, drawn = recalled(record), set()
    for made in record.shares:
        if made.message and not made.channel.startswith("D"):
            with suppress(RefusedError, UnconfirmedError):
                context.messenger.update(
                    made.channel, made.message, share.shared_message(result, made)
                )
                drawn.add(made.message)
    here = [made for made in record.shares if made.channel == context.origin.place.channel]
    if clicked not in drawn and here:
        # Posted where the bot is no member: only the click's own address can change it.
        made = next((each for each in here if each.message == clicked), here[-1])
        message = share.shared_message(result, replace(made, message=clicked))
        context.messenger.respond(message, response_type="in_channel", replace_original=True)
