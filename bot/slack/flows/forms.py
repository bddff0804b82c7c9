"""Opening a form, and drawing it with its live preview."""

from contextlib import suppress

from bot.slack.context.context import Context
from bot.slack.flows.data import keep
from bot.slack.flows.failures import explaining
from bot.slack.flows.recall import with_text
from bot.slack.flows.short_forms import open_short_form
from bot.slack.payloads.actions import SLASH_COMMAND, Action
from bot.slack.payloads.buttons import Invocation
from bot.slack.payloads.sources import saved_source
from bot.slack.views import blocks
from bot.slack.views.blocks import Json
from bot.slack.views.destination import Where
from bot.slack.views.form import FormState, Preview, form_view
from bot.slack.views.notices import notice
from bot.slack.views.result import verdict_line
from bot.store.errors import StoreUnavailable
from handlers import commands
from handlers.commands.log.readout_data import readout_data
from handlers.grammar.statement import Statement
from handlers.reply.errors import UserError, excerpt
from handlers.reply.figures import listed
from handlers.reply.records import Record
from handlers.requests.arguments import Arguments
from handlers.requests.form import Form
from handlers.requests.form_filling import filled_form, unplaced
from handlers.requests.form_text import as_entered
from handlers.run.intake import read, read_with_parent, salvage
from handlers.run.task import Task

_RECENT = 10
_LONGEST_UNPLACED = 400


def offer(context: Context, invocation: Invocation) -> None:
    """Opens the form. A message cannot open a modal, so it gets a button that does."""
    if context.origin.trigger_id:
        context.while_trigger_lasts(open_form, context, invocation)
        return
    command = commands.command(salvage(invocation.text).command)
    how = " Or attach a file to the command, or paste rows under it." if command.takes_data else ""
    button = blocks.button("Open the form", Action.OPEN_FORM, invocation.to_json(), "primary")
    context.responder.say(notice(command.about + how, buttons=[button]))


def open_form(context: Context, invocation: Invocation, in_thread: bool = False) -> None:
    """Opens a command's form, filled with all that is known."""
    with explaining(context, invocation, retry=Action.OPEN_FORM):
        invocation, record = with_text(context, invocation)
        task, unread = _task(context, invocation, record)
        if not task.command.is_calculation:
            open_short_form(context, task.typed)
            return
        source = invocation.source or saved_source(task.parent)
        logged = readout_data(task.parent) if task.command.takes_data and not source else None
        if data := task.data or logged:
            source = keep(context, data)
        try:
            statement = task.statement(infer=False)
        except UserError:
            statement = task.typed
        form = filled_form(task.command, statement)
        filled = form.values
        # An edit shows the result as it is, whatever has been preset since.
        editing = record is not None and invocation.index is None and not invocation.amends
        preset = {} if editing else presets(context, task.command.name, statement)
        if editing and context.origin.public:  # A what-if changes what the note may be about.
            filled = {key: value for key, value in filled.items() if key != "note"}
        state = FormState(
            task.command.name,
            preset | dict(filled),
            presets=preset,
            where=Where.HERE
            if context.origin.public or in_thread or invocation.to == context.origin.place
            else Where.ME,
            parent=task.parent.number if task.parent else None,
            source=source,
            in_thread=in_thread,
            unplaced=excerpt(listed([*unread, *unplaced(form, statement)]), _LONGEST_UNPLACED),
            **context.origin.for_modal(),
        )
        context.messenger.call(
            "views_open", trigger_id=context.origin.trigger_id, view=drawn(context, state)
        )


def _task(
    context: Context, invocation: Invocation, record: Record | None
) -> tuple[Task, tuple[str, ...]]:
    """As much as can be read of the text, and the words that were left over."""
    text, inherits = invocation.text, invocation.amends
    try:
        if record is None:
            return read(text, context.records), ()
        return read_with_parent(text, record, context.records, inherits=inherits), ()
    except UserError as error:
        typed = salvage(error.understood or text)
        return Task(typed, parent=record, inherits=inherits), error.unplaced


def presets(context: Context, command: str, given: Statement | None = None) -> dict[str, str]:
    """The presets for a form's fields, where they can be seen and changed."""
    request = commands.command(command).request_type
    left_out = set(request.never_carried_in)
    if given and given.tokens:
        arguments = Arguments(request, given)
        with suppress(UserError):  # The form shows a model that is at fault.
            excluded = arguments.declared.excluded(arguments.given, arguments.spec())
            left_out |= {*arguments.pairs, *excluded}
    with suppress(StoreUnavailable):
        return {
            key: as_entered(key, value)
            for key, value in context.records.presets().items()
            if key not in left_out
        }
    return {}


def drawn(context: Context, state: FormState, at: str = "") -> Json:
    """The modal, with its live preview. `at` is the field that the person is typing in."""
    recent = {}
    if state.in_thread:
        with suppress(StoreUnavailable):
            found = context.records.history(in_channel=False, search="", before=None, limit=_RECENT)
            recent = {str(r.number): f"{r.id} {r.answer.reply.title}" for r in found}
    return form_view(state, _preview(state.form), recent, at)


def _preview(form: Form) -> Preview:
    small_print = "The answer appears here as you type."
    try:
        task = Task(form.statement())
        if missing := [f.key.title for f in form.fields if f.key.name in form.missing]:
            return Preview(
                "", f"Still needed: {' · '.join(missing)}", small_print * (not form.command.slow)
            )
        if form.command.slow:
            text = "This one takes a moment, so it runs when you press Calculate."
            return Preview("", text, f"{SLASH_COMMAND} {task.typed}")
        answer = task.answer()
    except UserError as error:
        return Preview("", error.problems[0].text, small_print)
    reply = answer.reply
    verdict = [verdict_line(reply.verdict)] if reply.verdict else []
    text = "\n".join([reply.headline, *verdict, *(f"⚠ {w.text}" for w in reply.warnings)])
    return Preview(reply.title, text, answer.basis or answer.repeat)
