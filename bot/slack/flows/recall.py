"""Finding again what a button is about."""

import math
from dataclasses import replace

from bot.slack.context.context import Context
from bot.slack.flows.data import fetch
from bot.slack.payloads.buttons import ButtonValue, Invocation, ResultButton, stamp_of
from bot.slack.views.result import Result
from bot.store.errors import StoreUnavailable
from handlers import commands
from handlers.reply.errors import UserError
from handlers.reply.records import DataFile, Record
from handlers.run.intake import read
from handlers.run.recheck import recheck
from handlers.run.saved import next_commands

_SLOWEST_ANSWER_SECONDS = 600


def record_of(context: Context, button: ButtonValue) -> Record | None:
    """The button's record. While the store is down, one that has its text goes on without."""
    if button.number is None:
        return None
    try:
        return own_record(context, button)
    except StoreUnavailable:
        if button.text and not (isinstance(button, Invocation) and button.amends):
            return None
        raise


def own_record(context: Context, button: ButtonValue) -> Record:
    """The record that the button was made for. Raises UserError if another has its number now."""
    record = context.records.get(button.number or 0)
    if button.stamp:
        is_own = button.stamp == stamp_of(record)
    else:  # The first release's buttons have a text, and stand on a message as old as the record.
        posted = float(context.origin.message_ts or math.inf)
        is_own = record.created.timestamp() < posted + _SLOWEST_ANSWER_SECONDS
        is_own &= isinstance(button, Invocation) or button.text in ("", record.answer.repeat)
    if not is_own:
        raise UserError(
            f"This button's result is no longer stored, and {record.id} is now the id of another "
            "result, as after a restore from a backup. Run the command again."
        )
    return record


def with_text(context: Context, invocation: Invocation) -> tuple[Invocation, Record | None]:
    """The invocation with a text that was too long for its button, and its record."""
    record = record_of(context, invocation)
    if invocation.kept_text:
        text = fetch(context, invocation.kept_text).content.decode()
        invocation = replace(invocation, text=text, kept_text="")
    elif record and invocation.index is not None:
        # Not the button's own text: an earlier release may have carried less in it.
        invocation = replace(invocation, text=next_commands(record.answer)[invocation.index].text)
    elif record and not invocation.text:
        invocation = replace(invocation, text=record.answer.repeat)
    return invocation, record


def recalled(record: Record) -> Result:
    """A saved result, beside what this release computes. A slow one is rechecked by its caller."""
    slow = commands.command(record.answer.command).slow
    return Result(record.answer, record, () if slow else tuple(recheck(record, None)))


def result_of(context: Context, button: ResultButton) -> Result:
    """The saved result, or one that could not be saved, worked out again."""
    if record := record_of(context, button):
        return recalled(record)
    task = read(button.text)
    if not task.command.slow:
        return Result(task.answer())
    with context.services.pool.reserve(context.origin.person):
        data = fetch(context, button.source) if button.source else None
        return Result(context.in_pool(replace(task, data=data).answer), source=button.source)


def data_of(context: Context, result: Result) -> DataFile | None:
    if result.data:
        return result.data
    if result.record:
        return context.records.data(result.record)
    return fetch(context, result.source) if result.source else None
