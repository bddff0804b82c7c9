"""The dialogs of a review: asking for one, approving, and asking for changes."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import UTC, datetime
from typing import Literal

from bot.slack.concurrency.deduplicator import SUBMITTED_SECONDS
from bot.slack.context.context import Context
from bot.slack.flows import updates
from bot.slack.flows.failures import STORE_DOWN
from bot.slack.flows.recall import own_record
from bot.slack.views.dialogs import COMMENT, DialogState
from bot.store.errors import StoreUnavailable
from handlers.grammar.statement import Statement, Token
from handlers.reply.errors import Problem, UserError
from handlers.reply.records import Decision, Record
from handlers.requests.command import Update
from handlers.run.task import Task


def decide(context: Context, state: DialogState, comment: str, view_id: str) -> None:
    """Saves the decision before the modal closes, so that it is never lost in silence."""
    who = context.origin
    verdict: Literal["approved", "changes-requested"]
    verdict = "approved" if state.verdict == "approved" else "changes-requested"
    decision = Decision(
        who.user, who.user_name, context.services.clock(), who.place.channel, verdict, comment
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
    context.later(
        _announce, context, Update(record, (decision,), ""), record, state.message, view_id
    )


def ask(context: Context, state: DialogState, reviewers: Sequence[str], view_id: str) -> None:
    """Asks before the modal closes, so that a reviewer who can't be asked may be changed."""
    record = own_record(context, state.button)
    records = replace(context.records, mentioned=reviewers)
    update = Task(Statement("review", (Token("", record.id),))).run(records)
    assert isinstance(update, Update)
    context.later(
        _announce, context, update, updates.commit(context, update), state.message, view_id
    )


def _announce(context: Context, update: Update, record: Record, clicked: str, view_id: str) -> None:
    if context.is_first(f"view {view_id}", SUBMITTED_SECONDS):
        updates.publish(context, update, record, clicked)
