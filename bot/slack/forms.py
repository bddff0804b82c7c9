"""Opening a form, and drawing it with its live preview."""

from contextlib import suppress
from dataclasses import replace

from bot.slack import sources
from bot.slack.actions import SLASH_COMMAND, Action
from bot.slack.failures import explaining
from bot.slack.order import Order
from bot.slack.recall import with_text
from bot.slack.views import blocks
from bot.slack.views.blocks import Json
from bot.slack.views.destination import Where
from bot.slack.views.form import FormState, form_view
from bot.slack.views.notices import notice
from bot.slack.views.result import verdict_line
from bot.slack.visit import Visit
from bot.store.errors import StoreUnavailable
from handlers import commands
from handlers.reply.errors import UserError
from handlers.reply.records import Record
from handlers.requests.form import Form
from handlers.requests.form_filling import filled_form
from handlers.run.intake import read, salvage
from handlers.run.task import Task

_RECENT = 10


def offer(visit: Visit, order: Order) -> None:
    """A message cannot open a modal, so it gets a button that does."""
    if "trigger_id" in visit.body:
        visit.later(open_form, visit, order)
        return
    command = commands.command(salvage(order.text).command)
    how = " Or attach a file to the command, or paste rows under it." if command.takes_data else ""
    button = blocks.button("Open the form", Action.OPEN_FORM, order.to_json(), "primary")
    visit.say(notice(command.about + how, buttons=[button]))


def open_form(visit: Visit, order: Order, *, in_thread: bool = False) -> None:
    visit.hurried = True
    with explaining(visit, order, retry=Action.OPEN_FORM):
        order, record = with_text(visit, order)
        task = _task(visit, order, record)
        source = order.source or sources.saved_source(task.parent)
        if task.data:
            source = sources.keep(visit, task.data)
        try:
            statement = task.statement(infer=False)
        except UserError:
            statement = task.typed
        filled = filled_form(task.command, statement).values
        # An edit shows the result as it is, whatever has been preset since.
        editing = record is not None and order.index is None and not order.amends
        state = FormState(
            task.command.name,
            filled if editing else presets(visit, task.command.name) | dict(filled),
            where=Where.HERE if visit.public or in_thread or order.to == visit.place else Where.ME,
            place=visit.place,
            response_url=visit.response_url,
            parent=task.parent.number if task.parent else None,
            source=source,
            in_thread=in_thread,
        )
        visit.courier.call(
            "views_open", trigger_id=visit.body["trigger_id"], view=drawn(visit, state)
        )


def _task(visit: Visit, order: Order, record: Record | None) -> Task:
    try:
        task = read(order.text, visit.records, record)
    except UserError:
        task = Task(salvage(order.text))
    if record is None:
        return task
    return replace(task, parent=record, inherits=order.amends)


def presets(visit: Visit, command: str) -> dict[str, str]:
    """A form shows them in its fields, where they can be seen and changed."""
    never = commands.command(command).request_type.never_carried_in
    with suppress(StoreUnavailable):
        return {key: value for key, value in visit.records.presets().items() if key not in never}
    return {}


def drawn(visit: Visit, state: FormState) -> Json:
    recent = {}
    if state.in_thread:
        with suppress(StoreUnavailable):
            found = visit.records.history(in_channel=False, search="", before=None, limit=_RECENT)
            recent = {str(r.number): f"{r.id} {r.answer.reply.title}" for r in found}
    return form_view(state, _preview(state.form), recent)


def _preview(form: Form) -> list[Json]:
    """Always two blocks, so that the fields do not jump while the person types."""
    title, text, small = "Preview", "", "The answer appears here as you type."
    try:
        task = Task(form.statement())
        if form.command.slow:
            text, small = (
                "This one takes a moment, so it runs when you press Calculate.",
                f"{SLASH_COMMAND} {task.typed}",
            )
        elif missing := form.missing:
            text = f"Still needed: {', '.join(missing)}."
        else:
            answer = task.answer()
            reply = answer.reply
            verdict = [verdict_line(reply.verdict)] if reply.verdict else []
            title, small = reply.title, answer.basis or answer.repeat
            text = "\n".join([reply.headline, *verdict, *(f"⚠ {w.text}" for w in reply.warnings)])
    except UserError as error:
        text = error.problems[0].text
    return [
        blocks.section(blocks.labelled(title, text, blocks.LONGEST_TEXT)),
        blocks.context(blocks.plain(small)),
    ]
