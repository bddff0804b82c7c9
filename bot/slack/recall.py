"""Finding again what a button is about."""

from dataclasses import replace

from bot.slack import sources
from bot.slack.order import Order
from bot.slack.result import Result
from bot.slack.visit import Visit
from bot.store.errors import StoreUnavailable
from handlers import commands
from handlers.reply.records import DataFile, Record
from handlers.run.intake import read
from handlers.run.recheck import recheck


def record_of(visit: Visit, order: Order) -> Record | None:
    """While the store is down, an order that has its text goes on without its record."""
    if order.number is None:
        return None
    try:
        return visit.records.get(order.number)
    except StoreUnavailable:
        if order.text and not order.amends:
            return None
        raise


def with_text(visit: Visit, order: Order) -> tuple[Order, Record | None]:
    """The order with a text that was too long for its button, and its record."""
    record = record_of(visit, order)
    if order.kept_text:
        text = sources.fetch(visit, order.kept_text).content.decode()
        order = replace(order, text=text, kept_text="")
    elif record and not order.text:
        answer = record.answer
        text = answer.repeat if order.index is None else answer.reply.steps[order.index].text
        order = replace(order, text=text)
    return order, record


def recalled(record: Record) -> Result:
    """A saved result, beside what this release computes. A slow one is rechecked by its caller."""
    slow = commands.command(record.answer.command).slow
    return Result(record.answer, record, () if slow else tuple(recheck(record, None)))


def result_of(visit: Visit, order: Order) -> Result:
    """The saved result, or one that could not be saved, worked out again."""
    if record := record_of(visit, order):
        return recalled(record)
    task = read(order.text)
    if not task.command.slow:
        return Result(task.answer())
    with visit.services.pool.reserve(visit.person):
        data = sources.fetch(visit, order.source) if order.source else None
        return Result(visit.in_pool(replace(task, data=data).answer), source=order.source)


def data_of(visit: Visit, result: Result) -> DataFile | None:
    if result.data:
        return result.data
    if result.record:
        return visit.records.data(result.record)
    return sources.fetch(visit, result.source) if result.source else None
