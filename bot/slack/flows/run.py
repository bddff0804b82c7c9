"""From a command to a result that is saved and shown, whichever way the command came in."""

from contextlib import suppress
from dataclasses import replace

from bot.slack.concurrency.deduplicator import SUBMITTED_SECONDS
from bot.slack.context.context import Context
from bot.slack.flows import documents, forms, share, updates
from bot.slack.flows.data import fetch, keep
from bot.slack.flows.failures import explaining, kept_button
from bot.slack.flows.recall import recalled, with_text
from bot.slack.payloads.actions import SLASH_COMMAND, Action
from bot.slack.payloads.attachments import Attachments
from bot.slack.payloads.buttons import Invocation, stamp_of
from bot.slack.payloads.sources import saved_source
from bot.slack.views.notices import notice, welcome
from bot.slack.views.result import Result, result_message
from bot.store.errors import StoreUnavailable
from bot.workers.errors import Busy
from bot.workers.pool import Ticket
from handlers import commands
from handlers.commands.log.readout_data import readout_data
from handlers.reply.answer import Answer
from handlers.reply.errors import UserError
from handlers.reply.records import Record
from handlers.requests.command import Outcome, Recalled, Update
from handlers.run.intake import for_rows, read, read_with_parent, salvage
from handlers.run.pasted import with_rows
from handlers.run.recheck import recheck
from handlers.run.task import Task

_NOT_SAVED = "⚠ This result was not saved, so it has no id: I can't reach the store just now."
_NO_PRESETS = "⚠ This channel's presets could not be read, so none were used."
_WORKING = "Working on it. If nothing follows in a minute or two, press Retry."
_WORKING_AND_STAYS = "Working on it. The result comes as a new message."
_ROWS_IN_A_TABLE = 100


def from_text(context: Context, invocation: Invocation, latest: Record | None = None) -> None:
    """Reads and runs a command. `latest` is the result that a what-if with no id would change."""
    if not (invocation.text.strip() or invocation.number or invocation.kept_text):
        context.responder.say(welcome())
        return
    with explaining(context, invocation):
        invocation, parent = with_text(context, invocation)
        if parent:
            inherits = invocation.amends
            task = read_with_parent(invocation.text, parent, context.records, inherits=inherits)
        else:
            task = read(invocation.text, context.records, latest)
        from_task(context, invocation, task)


def from_rows(context: Context, text: str, attached: Attachments, latest: Record | None) -> None:
    """Runs a command with the cells that were pasted under it."""
    if attached.row_count >= _ROWS_IN_A_TABLE:
        count = f"I received {attached.row_count:,} rows, and Slack may cut a pasted table there."
        context.responder.say(notice(f"⚠ {count} If you pasted more, attach them as a file."))
    from_text(context, Invocation(for_rows(text, attached.rows, latest)), latest)


def from_form(context: Context, invocation: Invocation, task: Task, view_id: str) -> None:
    """Runs what a form submitted, once."""
    if not context.is_first(f"view {view_id}", SUBMITTED_SECONDS):
        return
    if invocation.number:
        # The form holds every input, so it can do without a record that has gone.
        with suppress(StoreUnavailable, UserError):
            task = replace(task, parent=context.records.get(invocation.number))
    if invocation.to == context.origin.place and context.messenger.is_direct(context.origin.place):
        context.answer_in_public()
        invocation = replace(invocation, to=None)
    from_task(context, invocation, task)


def from_task(context: Context, invocation: Invocation, task: Task) -> None:
    """Opens its form, or answers it now, or hands it to a worker."""
    to = invocation.to or (
        context.origin.place if task.share and not context.origin.public else None
    )
    invocation = Invocation(
        str(task.typed), source=invocation.source, to=to, complete=invocation.complete
    )
    if parent := task.parent:
        invocation = replace(
            invocation, number=parent.number, stamp=stamp_of(parent), amends=task.inherits
        )
    if task.command.takes_data and not (task.data or invocation.source):
        task = replace(task, data=readout_data(task.parent))
    if task.data and not invocation.source:
        invocation = _with_rows(context, invocation, task)
    elif task.command.takes_data and not invocation.source:
        invocation = replace(invocation, source=saved_source(task.parent))
    with explaining(context, invocation):
        if task.is_blank and not invocation.source:
            forms.offer(context, invocation)
        elif task.command.slow:
            _begin(context, invocation, task)
        else:
            _answer(context, invocation, task)


def _with_rows(context: Context, invocation: Invocation, task: Task) -> Invocation:
    """So that Retry, a question's buttons and the form all still have the pasted rows."""
    assert task.data is not None
    try:
        return replace(invocation, source=keep(context, task.data))
    except StoreUnavailable:
        return replace(invocation, text=with_rows(invocation.text, task.data))


def _begin(context: Context, invocation: Invocation, task: Task) -> None:
    if task.command.takes_data and not (task.data or invocation.source):
        task.check()
    ticket = context.services.pool.reserve(context.origin.person)
    context.held.callback(ticket.release)
    if context.origin.public or context.responder.replacing:
        retry = kept_button(context, "Retry", Action.RUN, replace(invocation, replaces=True))
        working = notice(_WORKING, buttons=retry)
    else:  # Slack lets nothing replace it, so it must still read well under the result.
        working = notice(_WORKING_AND_STAYS, f"{SLASH_COMMAND} {task.typed}")
    context.later(_finish, context, invocation, task, ticket)
    context.responder.say(working, provisional=True)


def _finish(context: Context, invocation: Invocation, task: Task, ticket: Ticket) -> None:
    with explaining(context, invocation), ticket:
        if task.command.takes_data and not task.data:
            task = replace(task, data=fetch(context, invocation.source))
        _answer(context, invocation, task)


def _answer(context: Context, invocation: Invocation, task: Task) -> None:
    command, notes = task.command, []
    if command.is_calculation and not invocation.complete:
        try:
            task = replace(task, presets=dict(context.records.presets()))
        except StoreUnavailable:
            notes.append(_NO_PRESETS)
    outcome: Answer | Outcome
    charts = None
    if command.slow and command.charts_unasked:
        outcome, charts = context.in_pool(task.answer_and_charts)
    else:
        outcome = context.in_pool(task.answer) if command.slow else task.run(context.records)
    context.services.metrics.answers.labels(command.name).inc()
    if not isinstance(outcome, Answer):
        _act_on(context, invocation, outcome)
    elif (
        command.personal
        and context.origin.public
        and not context.messenger.is_direct(context.origin.place)
    ):
        context.responder.tell(result_message(Result(outcome)))
    elif command.is_calculation:
        if notes:
            outcome = replace(
                outcome, reply=replace(outcome.reply, notes=(*outcome.reply.notes, *notes))
            )
        _present(
            context, invocation, replace(_saved(context, invocation, task, outcome), charts=charts)
        )
    else:
        _present(context, invocation, Result(outcome))
        if outcome.reply.announcement:
            context.later(share.announce, context, outcome.reply.announcement)


def _act_on(context: Context, invocation: Invocation, outcome: Outcome) -> None:
    if isinstance(outcome, Recalled):
        _recall(context, invocation, outcome)
    elif isinstance(outcome, Update):
        context.later(_update, context, invocation, outcome)
    else:
        documents.start_dossier(context, outcome)


def _update(context: Context, invocation: Invocation, update: Update) -> None:
    with explaining(context, invocation):
        record = updates.commit(context, update)
        context.later(after_update, context, update, record)


def after_update(context: Context, update: Update, record: Record) -> None:
    """Tells those concerned of an update that is stored, and runs the command that follows it."""
    thread = updates.publish(context, update, record)
    if update.then:
        is_here = context.origin.public and thread == context.origin.place
        # A fit takes its model from its parent. Any other such command is whole.
        amends = commands.command(salvage(update.then).command).takes_data
        following = replace(Invocation.about(record, update.then), amends=amends, complete=True)
        from_text(context, replace(following, to=None if is_here else thread))


def _saved(context: Context, invocation: Invocation, task: Task, answer: Answer) -> Result:
    """An id is shown only once its record is safely stored."""
    try:
        record = context.store.records.save(
            context.origin.workspace,
            answer,
            author=context.origin.user,
            author_name=context.origin.user_name,
            channel=context.origin.place.channel,
            parent=task.parent.number if task.parent else None,
            data=task.data,
            created=context.services.clock(),
            deadline=context.deadline,
        )
    except StoreUnavailable:
        context.services.metrics.unsaved.inc()
        return Result(answer, notices=(_NOT_SAVED,), source=invocation.source, data=task.data)
    return Result(answer, record, data=task.data)


def _present(context: Context, invocation: Invocation, result: Result) -> None:
    if invocation.to:
        context.later(share.post, context, result, invocation.to)
    elif context.origin.public:
        share.answer_in_public(context, result)
    else:
        context.responder.tell(result_message(result))
        documents.follow_with_charts(context, result, None)


def _recall(context: Context, invocation: Invocation, outcome: Recalled) -> None:
    record = outcome.record
    result = replace(recalled(record), is_recalled=True)
    if outcome.as_report:
        in_the_open = context.origin.public and record.is_shared_in(context.origin.place.channel)
        context.later(
            documents.send_report, context, result, context.origin.place if in_the_open else None
        )
        if not context.origin.public:
            context.responder.tell(
                notice(f"The report of {record.id} comes as a direct message."), provisional=True
            )
        return
    if invocation.to or context.origin.public:
        _present(context, invocation, result)
    else:
        context.responder.tell(result_message(result))
    if commands.command(record.answer.command).slow:
        context.later(_recheck_in_pool, context, record)


def _recheck_in_pool(context: Context, record: Record) -> None:
    with suppress(Busy), context.services.pool.reserve(context.origin.person):
        if differences := context.in_pool(recheck, record, context.records.data(record)):
            context.responder.say(notice("\n".join(differences)))
