"""Opening a form from a shortcut, typing in it, and submitting it."""

from contextlib import suppress
from dataclasses import replace

from bot.slack.concurrency.debouncer import Work
from bot.slack.context.context import Context
from bot.slack.delivery.errors import RefusedError, UnconfirmedError
from bot.slack.flows import forms, run
from bot.slack.payloads.attachments import Attachments
from bot.slack.payloads.buttons import Invocation, ResultButton
from bot.slack.payloads.sources import slack_source
from bot.slack.views import blocks
from bot.slack.views.blocks import Json
from bot.slack.views.destination import WHERE, destination
from bot.slack.views.dialogs import DialogState, share_view
from bot.slack.views.form import FILE, ROWS, FormState
from handlers import commands
from handlers.grammar.statement import Token
from handlers.reply.errors import Problem, UserError
from handlers.requests.form_filling import FILLING_LISTS, after_choice
from handlers.run.intake import for_data, for_rows
from handlers.run.pasted import pasted_rows
from handlers.run.resolver import PRESET_SOURCE, attributed
from handlers.run.task import Task

# Slack allows a workspace about 100 view updates a minute, among all its people and our replicas.
_SECONDS_BETWEEN_PREVIEWS = 0.75


def on_shortcut(context: Context, body: Json) -> None:
    context.while_trigger_lasts(forms.open_form, context, Invocation(body["callback_id"]))


def on_message_shortcut(context: Context, body: Json) -> None:
    attached = Attachments.of(body["message"])
    invocation = Invocation(commands.NAMES[0])
    if attached.file_id:
        invocation = Invocation(for_data(""), source=slack_source(attached.file_id))
    elif attached.rows:
        invocation = Invocation(for_rows("", attached.rows))
    context.while_trigger_lasts(forms.open_form, context, invocation, True)


def on_change(context: Context, body: Json) -> None:
    state = FormState.of(body["view"])
    if (key := _changed_key(body)) in FILLING_LISTS:
        values = after_choice(state.form, key).values
        is_refilled = any(values.get(k) != state.values.get(k) for k in {*values, *state.values})
        state = replace(state, values=values, generation=state.generation + is_refilled)
    _redraw(context, body, state)


def _changed_key(body: Json) -> str:
    return str(body["actions"][0].get("block_id", "").rpartition(":")[0])


def on_expand(context: Context, body: Json) -> None:
    state = FormState.of(body["view"])
    _redraw(context, body, replace(state, expanded=not state.expanded))


def on_reset(context: Context, body: Json) -> None:
    state = FormState.of(body["view"])
    values = forms.presets(context, state.command)
    _redraw(
        context,
        body,
        replace(
            state,
            values=values,
            presets=values,
            generation=state.generation + 1,
            expanded=False,
            unplaced="",
        ),
    )


def on_recent(context: Context, body: Json) -> None:
    option = body["actions"][0]["selected_option"]
    button = ResultButton(number=int(option["value"]))
    view = share_view(DialogState(button, option["text"]["text"], **context.origin.for_modal()))
    context.later(
        lambda: context.messenger.call("views_update", view_id=body["view"]["id"], view=view)
    )


def _redraw(context: Context, body: Json, state: FormState) -> None:
    view_id, action = body["view"]["id"], body["actions"][0]

    def update() -> None:
        # With no hash: the last keystroke's would be stale, and its update refused.
        with suppress(RefusedError, UnconfirmedError):  # The form may have been closed.
            view = forms.drawn(context, state, _changed_key(body))
            context.messenger.call("views_update", view_id=view_id, view=view)

    def may_update() -> bool:
        """A choice changes the fields, so only keystrokes wait for the workspace's turn."""
        is_keystroke = action["type"] == "plain_text_input"
        return not is_keystroke or context.is_first("preview", _SECONDS_BETWEEN_PREVIEWS)

    moment = float(action.get("action_ts", 0))
    context.later(context.services.redraws.do, view_id, Work(moment, may_update, update))


def on_submit(context: Context, body: Json) -> None:
    view = body["view"]
    state = FormState.of(view)
    try:
        invocation, task = _submitted(state)
        entered = {WHERE: state.where} | blocks.entered(view)
        invocation = replace(invocation, to=destination(entered, state.place))
    except UserError as error:
        context.responder.keep_modal_open(error, state.block_id)
        return
    context.services.redraws.cancel(view["id"])
    context.later(run.from_form, context, invocation, task, view["id"])


def _submitted(state: FormState) -> tuple[Invocation, Task]:
    form, source = state.form, state.source
    presets = (Token(*pair, PRESET_SOURCE) for pair in state.presets.items())
    task = Task(attributed(form.statement(), presets), inherits=False)
    if form.command.takes_data:
        file, rows = state.values.get(FILE), state.values.get(ROWS, "")
        if file and rows.strip():
            raise UserError(Problem("There is a file as well. Give the data once.", ROWS))
        if not (file or rows.strip() or source):
            raise UserError(Problem("Attach a file, or paste rows here.", ROWS))
        if rows.strip():
            task, source = replace(task, data=pasted_rows(rows)), ""
        source = slack_source(file) if file else source
        form.check_values()
    elif form.command.slow:
        task.check()
    else:
        task.answer()
    return Invocation(str(task.typed), state.parent, source, complete=True), task
