"""Opening a form from a shortcut, typing in it, and submitting it."""

from contextlib import suppress
from dataclasses import replace

from bot.slack import desk, forms, sources
from bot.slack.concurrency.deduplicator import SUBMITTED_SECONDS
from bot.slack.delivery.errors import RefusedError, UnconfirmedError
from bot.slack.listeners.dialogs import refuse
from bot.slack.order import Order
from bot.slack.views import blocks
from bot.slack.views.destination import destination
from bot.slack.views.dialogs import DialogState, share_view
from bot.slack.views.form import FILE, ROWS, FormState
from bot.slack.visit import Visit
from bot.store.errors import StoreUnavailable
from handlers import commands
from handlers.reply.errors import Problem, UserError
from handlers.run.intake import for_data
from handlers.run.pasted import pasted_rows
from handlers.run.task import Task


def on_shortcut(visit: Visit) -> None:
    visit.later(forms.open_form, visit, Order(visit.body["callback_id"]))


def on_message_shortcut(visit: Visit) -> None:
    files = [
        f
        for f in visit.body["message"].get("files") or ()
        if not f.get("mimetype", "").startswith("image/")
    ]
    order = (
        Order(for_data(""), source=sources.slack_source(files[0]["id"]))
        if files
        else Order(commands.NAMES[0])
    )
    visit.later(lambda: forms.open_form(visit, order, in_thread=True))


def on_change(visit: Visit) -> None:
    _redraw(visit, FormState.of(visit.body["view"]))


def on_expand(visit: Visit) -> None:
    state = FormState.of(visit.body["view"])
    _redraw(visit, replace(state, expanded=not state.expanded))


def on_reset(visit: Visit) -> None:
    state = FormState.of(visit.body["view"])
    values = forms.presets(visit, state.command)
    _redraw(visit, replace(state, values=values, generation=state.generation + 1, expanded=False))


def on_recent(visit: Visit) -> None:
    option = visit.body["actions"][0]["selected_option"]
    order = Order(number=int(option["value"]))
    view = share_view(DialogState(order, option["text"]["text"], visit.place, visit.response_url))
    visit.later(
        lambda: visit.courier.call("views_update", view_id=visit.body["view"]["id"], view=view)
    )


def _redraw(visit: Visit, state: FormState) -> None:
    view_id, moment = visit.body["view"]["id"], float(visit.body["actions"][0].get("action_ts", 0))

    def update() -> None:
        # With no hash: the last keystroke's would be stale, and its update refused.
        with suppress(RefusedError, UnconfirmedError):  # The form may have been closed.
            visit.courier.call("views_update", view_id=view_id, view=forms.drawn(visit, state))

    visit.later(visit.services.redraws.do, view_id, moment, update)


def on_submit(visit: Visit) -> None:
    view = visit.body["view"]
    state = FormState.of(view)
    try:
        order, task = _order_and_task(state)
        order = replace(order, to=destination(blocks.entered(view), state.place))
    except UserError as error:
        refuse(visit, error, state.block_id)
        return
    visit.later(_calculate, visit, order, task)


def _order_and_task(state: FormState) -> tuple[Order, Task]:
    form, source = state.form, state.source
    task = Task(form.statement(), inherits=False)
    if form.command.takes_data:
        file, rows = state.values.get(FILE), state.values.get(ROWS, "")
        if file and rows.strip():
            raise UserError(Problem("There is a file as well. Give the data once.", ROWS))
        if not (file or rows.strip() or source):
            raise UserError(Problem("Attach a file, or paste rows here.", ROWS))
        if rows.strip():
            task, source = replace(task, data=pasted_rows(rows)), ""
        source = sources.slack_source(file) if file else source
        form.check_values()
    elif form.command.slow:
        task.check()
    else:
        task.answer()
    return Order(str(task.typed), state.parent, source, complete=True), task


def _calculate(visit: Visit, order: Order, task: Task) -> None:
    if not visit.is_first(f"view {visit.body['view']['id']}", SUBMITTED_SECONDS):
        return
    if order.number:
        # The form holds every input, so it can do without a record that has gone.
        with suppress(StoreUnavailable, UserError):
            task = replace(task, parent=visit.records.get(order.number))
    if order.to == visit.place and visit.place.channel.startswith("D"):
        visit.public = visit.courier.is_direct(visit.place)
        order = replace(order, to=None) if visit.public else order
    desk.take(visit, order, task)
