"""From an order to a result that is saved and shown, whichever way the order came in."""

from contextlib import suppress
from dataclasses import replace

from bot.slack import documents, forms, sharing, sources
from bot.slack.actions import Action
from bot.slack.failures import explaining, order_button
from bot.slack.order import Order
from bot.slack.recall import recalled, with_text
from bot.slack.result import Result
from bot.slack.views.notices import notice, welcome
from bot.slack.views.result import result_message
from bot.slack.visit import Visit
from bot.store.errors import StoreUnavailable
from bot.workers.errors import Busy
from bot.workers.pool import Ticket
from handlers import commands
from handlers.reply.answer import Answer
from handlers.reply.records import Record
from handlers.requests.command import Recalled
from handlers.run.intake import read
from handlers.run.pasted import with_rows
from handlers.run.recheck import recheck
from handlers.run.task import Task

_NOT_SAVED = "⚠ This result was not saved, so it has no id: I can't reach the store just now."
_NO_PRESETS = "⚠ This channel's presets could not be read, so none were used."
_WORKING = "Working on it. If nothing follows in a minute or two, press Retry."


def serve(visit: Visit, order: Order, latest: Record | None = None) -> None:
    """`latest` is the result that a what-if with no id would change."""
    if not (order.text.strip() or order.number or order.kept_text):
        visit.say(welcome())
        return
    with explaining(visit, order):
        order, parent = with_text(visit, order)
        task = read(order.text, visit.records, parent or latest)
        if parent:
            task = replace(task, parent=parent, inherits=order.amends)
        take(visit, order, task)


def take(visit: Visit, order: Order, task: Task) -> None:
    to = order.to or (visit.place if task.share and not visit.public else None)
    number = task.parent.number if task.parent else None
    amends = number is not None and task.inherits
    order = Order(str(task.typed), number, order.source, to, amends, order.complete)
    if task.data and not order.source:
        order = _with_rows(visit, order, task)
    elif task.command.takes_data and not order.source:
        order = replace(order, source=sources.saved_source(task.parent))
    with explaining(visit, order):
        if task.is_blank and not order.source:
            forms.offer(visit, order)
        elif task.command.slow:
            _begin(visit, order, task)
        else:
            _answer(visit, order, task)


def _with_rows(visit: Visit, order: Order, task: Task) -> Order:
    """So that Retry, a question's buttons and the form all still have the pasted rows."""
    assert task.data is not None
    try:
        return replace(order, source=sources.keep(visit, task.data))
    except StoreUnavailable:
        return replace(order, text=with_rows(order.text, task.data))


def _begin(visit: Visit, order: Order, task: Task) -> None:
    if task.command.takes_data and not (task.data or order.source):
        task.check()
    ticket = visit.services.pool.reserve(visit.person)
    visit.cleanups.append(ticket.release)
    retry = order_button(visit, "Retry", Action.RUN, replace(order, replaces=True))
    visit.later(_finish, visit, order, task, ticket)
    visit.say(notice(_WORKING, buttons=retry), provisional=True)


def _finish(visit: Visit, order: Order, task: Task, ticket: Ticket) -> None:
    with explaining(visit, order), ticket:
        if task.command.takes_data and not task.data:
            task = replace(task, data=sources.fetch(visit, order.source))
        _answer(visit, order, task)


def _answer(visit: Visit, order: Order, task: Task) -> None:
    command, notes = task.command, []
    if command.is_calculation and not order.complete:
        try:
            task = replace(task, presets=dict(visit.records.presets()))
        except StoreUnavailable:
            notes.append(_NO_PRESETS)
    outcome = visit.in_pool(task.answer) if command.slow else task.run(visit.records)
    visit.services.metrics.answers.labels(command.name).inc()
    if isinstance(outcome, Recalled):
        _recall(visit, order, outcome)
    elif command.personal and visit.public and not visit.courier.is_direct(visit.place):
        visit.tell(result_message(Result(outcome)))
    elif command.is_calculation:
        if notes:
            outcome = replace(
                outcome, reply=replace(outcome.reply, notes=(*outcome.reply.notes, *notes))
            )
        present(visit, order, saved(visit, order, task, outcome))
    else:
        present(visit, order, Result(outcome))


def saved(visit: Visit, order: Order, task: Task, answer: Answer) -> Result:
    """An id is shown only once its record is safely stored."""
    try:
        record = visit.store.records.save(
            visit.workspace,
            answer,
            author=visit.user,
            author_name=visit.user_name,
            channel=visit.place.channel,
            parent=task.parent.number if task.parent else None,
            data=task.data,
            deadline=visit.deadline,
        )
    except StoreUnavailable:
        visit.services.metrics.unsaved.inc()
        return Result(answer, notices=(_NOT_SAVED,), source=order.source, data=task.data)
    return Result(answer, record, data=task.data)


def present(visit: Visit, order: Order, result: Result) -> None:
    if order.to:
        visit.later(sharing.share, visit, result, order.to)
    elif visit.public:
        sharing.answer_in_public(visit, result)
    else:
        visit.tell(result_message(result))
        documents.follow_with_charts(visit, result, None)


def _recall(visit: Visit, order: Order, outcome: Recalled) -> None:
    record = outcome.record
    result = recalled(record)
    if outcome.as_report:
        in_the_open = visit.public and record.is_shared_in(visit.place.channel)
        visit.later(documents.send_report, visit, result, visit.place if in_the_open else None)
        if not visit.public:
            visit.tell(notice(f"Making the report of {record.id}."), provisional=True)
        return
    if order.to or visit.public:
        present(visit, order, result)
    else:
        visit.tell(result_message(result))
    if commands.command(record.answer.command).slow:
        visit.later(_recheck_in_pool, visit, record)


def _recheck_in_pool(visit: Visit, record: Record) -> None:
    with suppress(Busy), visit.services.pool.reserve(visit.person):
        if differences := visit.in_pool(recheck, record, visit.records.data(record)):
            visit.say(notice("\n".join(differences)))
