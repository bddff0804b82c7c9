"""Sending a result's charts, report and tables. A private result's files stay private."""

from collections.abc import Sequence
from dataclasses import replace

from bot.documents import jobs
from bot.documents.spreadsheet import as_csv
from bot.slack.delivery.courier import Upload
from bot.slack.delivery.errors import NOT_A_MEMBER, RefusedError
from bot.slack.place import Place
from bot.slack.recall import data_of
from bot.slack.result import Result
from bot.slack.text import escaped
from bot.slack.views.blocks import clipped
from bot.slack.views.notices import marked_notice, notice
from bot.slack.visit import Visit
from bot.workers.errors import Busy
from handlers import commands
from handlers.reply.errors import UserError
from handlers.reply.records import Record

_LONGEST_ALT_TEXT = 1000
_FILES_IN_MESSAGE = 10


def follow_with_charts(visit: Visit, result: Result, place: Place | None) -> None:
    """After the text, for a command whose charts need no asking."""
    command = commands.command(result.answer.command)
    if command.charts_unasked and result.answer.reply.chartable:
        visit.later(_send_unasked, visit, result, place)


def send_charts(visit: Visit, result: Result, place: Place | None) -> None:
    """To `place`, or with none to the person alone."""
    with visit.services.pool.reserve(visit.person):
        drawn = visit.in_pool(jobs.pictures, result.answer, data_of(visit, result))
    if not drawn:
        raise UserError("This result has no chart.")
    uploads = [
        Upload(
            f"{_stem(result)}-{picture.name}.png",
            picture.png,
            picture.title,
            clipped(picture.finding, _LONGEST_ALT_TEXT),
        )
        for picture in drawn
    ]
    caption = drawn[0].finding if len(drawn) == 1 else result.answer.reply.title
    _send(visit, result, place, "chart" if len(drawn) == 1 else "charts", uploads, caption)


def send_report(visit: Visit, result: Result, place: Place | None) -> None:
    with visit.services.pool.reserve(visit.person):
        record = result.record and _with_names(visit, _as_seen(result.record, place))
        pdf = visit.in_pool(jobs.pdf, result.answer, record, data_of(visit, result))
    upload = Upload(f"{_stem(result)}.pdf", pdf, f"Report of {result.name}")
    _send(visit, result, place, "report", [upload], result.answer.reply.title)


def send_table(visit: Visit, result: Result, place: Place | None, index: int) -> None:
    table = result.answer.reply.tables[index]
    upload = Upload(
        f"{_stem(result)}-{result.answer.command}.csv", as_csv(table), clipped(table.title, 150)
    )
    _send(visit, result, place, "CSV", [upload], table.title)


def _send_unasked(visit: Visit, result: Result, place: Place | None) -> None:
    try:
        send_charts(visit, result, place)
    except Busy:
        visit.tell(notice(f"I'm too busy to draw {result.name} now. Press Chart in a minute."))


def _send(
    visit: Visit,
    result: Result,
    place: Place | None,
    what: str,
    uploads: Sequence[Upload],
    caption: str,
) -> None:
    courier, why = visit.courier, ""
    comment = escaped(f"{result.record.id}: {caption}" if result.record else caption)
    if place:
        try:
            courier.upload(place, uploads[:_FILES_IN_MESSAGE], comment)
        except RefusedError as error:
            if error.code not in NOT_A_MEMBER:
                raise
            why = " I can put files only in channels that I'm in: add me with `/invite @alt`."
        else:
            return
    # Slack has no private file in a channel, so it goes to the person's conversation with the bot.
    courier.upload(courier.direct, uploads[:_FILES_IN_MESSAGE], comment)
    if visit.place.channel not in ("", courier.direct.channel):
        visit.tell(
            marked_notice(
                f"I sent the {what} of {result.name} to your direct messages with me.{why}"
            )
        )


def _as_seen(record: Record, place: Place | None) -> Record:
    return record.seen_from(place.channel) if place else record


def _with_names(visit: Visit, record: Record) -> Record:
    known = {record.author: record.author_name} | {d.user: d.user_name for d in record.decisions}
    names = {user: visit.name_of(user, name) for user, name in known.items()}
    decisions = tuple(replace(d, user_name=names[d.user]) for d in record.decisions)
    return replace(record, author_name=names[record.author], decisions=decisions)


def _stem(result: Result) -> str:
    return result.record.id if result.record else "altbot"
