"""Sharing a result, and approving it or asking for changes."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from datetime import UTC, datetime

from bot.slack import sharing
from bot.slack.actions import Action
from bot.slack.concurrency.deduplicator import SUBMITTED_SECONDS
from bot.slack.delivery.errors import RefusedError, UnconfirmedError
from bot.slack.failures import STORE_DOWN, explaining
from bot.slack.listeners.buttons import pressed
from bot.slack.order import Order
from bot.slack.place import Place
from bot.slack.recall import recalled, record_of, result_of
from bot.slack.views import blocks
from bot.slack.views.destination import WHERE, destination
from bot.slack.views.dialogs import COMMENT, DialogState, decision_view, share_view
from bot.slack.views.notices import marked_notice
from bot.slack.visit import Visit
from bot.store.errors import StoreUnavailable
from handlers.grammar.parser import clean
from handlers.reply.errors import Problem, UserError
from handlers.reply.records import Decision, Record


def refuse(visit: Visit, error: UserError, block_id: Callable[[str], str] = str) -> None:
    """Keeps the modal open, with each problem on its field, or failing that on the first."""
    inputs = [b["block_id"] for b in visit.body["view"]["blocks"] if b["type"] == "input"]
    errors: dict[str, str] = {}
    for problem in error.problems:
        places = (block_id(problem.key or ""), problem.key)
        place = next((each for each in places if each and each in inputs), inputs[0])
        errors[place] = blocks.clipped(f"{errors.get(place, '')} {problem.text}".strip(), 600)
    visit.ack = {"response_action": "errors", "errors": errors}


def on_share(visit: Visit) -> None:
    visit.later(_open, visit, share_view, "")


def on_approve(visit: Visit) -> None:
    visit.later(_open, visit, decision_view, "approved")


def on_request_changes(visit: Visit) -> None:
    visit.later(_open, visit, decision_view, "changes-requested")


def _open(visit: Visit, view: Callable[[DialogState], blocks.Json], verdict: str) -> None:
    order, visit.hurried = pressed(visit), True
    record = record_of(visit, order)
    summary = f"{record.id}: {record.answer.reply.headline}" if record else order.text
    message = visit.body["container"].get("message_ts", "")
    state = DialogState(order, summary, visit.place, visit.response_url, message, verdict)
    visit.courier.call("views_open", trigger_id=visit.body["trigger_id"], view=view(state))


def on_share_change(visit: Visit) -> None:
    view = visit.body["view"]
    changed = share_view(DialogState.of(view), blocks.entered(view)[WHERE])
    visit.later(lambda: visit.courier.call("views_update", view_id=view["id"], view=changed))


def on_share_submit(visit: Visit) -> None:
    state, entered = DialogState.of(visit.body["view"]), blocks.entered(visit.body["view"])
    try:
        place = destination(entered, state.place)
    except UserError as error:
        refuse(visit, error)
        return
    visit.later(
        _share, visit, state.order, place or state.place, clean(entered.get(COMMENT, "")).strip()
    )


def _share(visit: Visit, order: Order, place: Place, comment: str) -> None:
    with explaining(visit, order, retry=Action.SHARE):
        sharing.share(visit, result_of(visit, order), place, comment)


def on_decision_submit(visit: Visit) -> None:
    """Saved before the modal closes, so that a decision is never lost in silence."""
    view = visit.body["view"]
    state, key = DialogState.of(view), f"view {view['id']}"
    decision = Decision(
        visit.user,
        visit.user_name,
        datetime.now(UTC),
        visit.place.channel,
        "approved" if state.verdict == "approved" else "changes-requested",
        clean(blocks.entered(view).get(COMMENT, "")).strip(),
    )
    if not visit.is_first(key, SUBMITTED_SECONDS):
        return
    try:
        number = visit.records.get(state.order.number or 0).number
        record = visit.store.reviews.add_decision(
            visit.workspace, number, decision, deadline=visit.deadline
        )
    except (StoreUnavailable, UserError) as error:
        visit.later(visit.services.once.forget, visit.workspace, key)
        text = str(error) if isinstance(error, UserError) else f"Not saved. {STORE_DOWN}"
        refuse(visit, UserError(Problem(text, COMMENT)))
        return
    visit.later(_announce, visit, record, decision, state.message)


def _announce(visit: Visit, record: Record, decision: Decision, clicked: str) -> None:
    _redraw(visit, record, clicked)
    # Another decision may have been drawn in between, and then overwritten by ours.
    with suppress(StoreUnavailable):
        now = visit.store.records.get(visit.workspace, record.number)
        if now and len(now.decisions) > len(record.decisions):
            _redraw(visit, now, clicked)
    if decision.user != record.author:
        did = "approved" if decision.verdict == "approved" else "requested changes to"
        with suppress(RefusedError, UnconfirmedError):  # The result's own message says it too.
            text = f"<@{record.author}>: <@{decision.user}> {did} {record.id}."
            visit.courier.post(visit.place, marked_notice(text))


def _redraw(visit: Visit, record: Record, clicked: str) -> None:
    result, drawn = recalled(record), set()
    for made in record.shares:
        if made.message and not made.channel.startswith("D"):
            with suppress(RefusedError, UnconfirmedError):
                visit.courier.update(
                    made.channel, made.message, sharing.shared_message(result, made)
                )
                drawn.add(made.message)
    here = [made for made in record.shares if made.channel == visit.place.channel]
    if clicked not in drawn and here:
        # Posted where the bot is no member: only the click's own address can change it.
        made = next((each for each in here if each.message == clicked), here[-1])
        message = sharing.shared_message(result, replace(made, message=clicked))
        visit.courier.respond(message, response_type="in_channel", replace_original=True)
