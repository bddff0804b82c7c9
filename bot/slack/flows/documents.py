"""Sending a result's charts, report and tables. A private result's files stay private."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache

from bot.documents import jobs
from bot.documents.attachments import file_name
from bot.documents.spreadsheet import as_csv
from bot.slack.context.context import Context
from bot.slack.delivery.errors import NOT_A_MEMBER, RefusedError, UnconfirmedError
from bot.slack.delivery.messenger import Upload
from bot.slack.flows.recall import data_of
from bot.slack.payloads.place import Place
from bot.slack.payloads.text import escaped
from bot.slack.views.blocks import clipped
from bot.slack.views.notices import marked_notice, notice
from bot.slack.views.result import Result
from bot.workers.errors import Busy
from handlers import commands
from handlers.reply.errors import UserError, excerpt
from handlers.reply.events import Event, ReviewRequest
from handlers.reply.records import DataFile, Record
from handlers.requests.command import Dossier

_LONGEST_ALT_TEXT = 1000
_FILES_IN_MESSAGE = 10
_MOST_DATA_BYTES = 75 * 1024 * 1024
_INVITE = " I can put files only in channels that I'm in: add me with `/invite @alt`."


def follow_with_charts(context: Context, result: Result, place: Place | None) -> None:
    """After the text, for a command whose charts need no asking."""
    command = commands.command(result.answer.command)
    if command.charts_unasked and result.answer.reply.chartable:
        context.later(_send_unasked, context, result, place)


def send_charts(context: Context, result: Result, place: Place | None) -> None:
    """To `place`, or with none to the person alone."""
    with context.services.pool.reserve(context.origin.person):
        if result.charts is None:
            drawn = context.in_pool(jobs.pictures, result.answer, data_of(context, result))
        else:
            drawn = context.in_pool(jobs.pictures_of, result.charts)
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
    _send(context, result, place, "chart" if len(drawn) == 1 else "charts", uploads, caption)


def send_report(context: Context, result: Result, place: Place | None) -> None:
    with context.services.pool.reserve(context.origin.person):
        record = result.record and _with_names(context, [_as_seen(result.record, place)])[0]
        data, workspace = data_of(context, result), _workspace_name(context)
        pdf = context.in_pool(jobs.pdf, result.answer, record, data, workspace)
    upload = Upload(f"{_stem(result)}.pdf", pdf, f"Report of {result.name}")
    _send(context, result, place, "report", [upload], result.answer.reply.title)


def start_dossier(context: Context, dossier: Dossier) -> None:
    context.later(_send_dossier, context, dossier)
    if not context.origin.public:
        context.responder.tell(notice("The dossier comes as a direct message."), provisional=True)


def _send_dossier(context: Context, dossier: Dossier) -> None:
    with context.services.pool.reserve(context.origin.person):
        data: dict[str, DataFile] = {}
        for record in dossier.records:
            has_room = sum(len(file.content) for file in data.values()) < _MOST_DATA_BYTES
            is_new = record.data_digest and record.data_digest not in data
            if is_new and has_room and (file := context.records.data(record)):
                data[record.data_digest or ""] = file
        named = replace(dossier, records=tuple(_with_names(context, dossier.records)))
        pdf = context.in_pool(jobs.dossier_pdf, named, data, _workspace_name(context))
    title = f"Dossier of {excerpt(dossier.project, 100)}"
    upload = Upload(f"dossier-{file_name(dossier.project)}.pdf", pdf, title)
    place = context.origin.place if context.origin.public else None
    _upload(context, place, "the dossier", [upload], title)


def send_table(context: Context, result: Result, place: Place | None, index: int) -> None:
    table = result.answer.reply.tables[index]
    upload = Upload(
        f"{_stem(result)}-{result.answer.command}.csv", as_csv(table), clipped(table.title, 150)
    )
    _send(context, result, place, "CSV", [upload], table.title)


def _send_unasked(context: Context, result: Result, place: Place | None) -> None:
    try:
        send_charts(context, result, place)
    except Busy:
        context.responder.tell(
            notice(f"I'm too busy to draw {result.name} now. Press Chart in a minute.")
        )


def _send(
    context: Context,
    result: Result,
    place: Place | None,
    what: str,
    uploads: Sequence[Upload],
    caption: str,
) -> None:
    comment = f"{result.record.id}: {caption}" if result.record else caption
    _upload(context, place, f"the {what} of {result.name}", uploads, comment)


def _upload(
    context: Context, place: Place | None, what: str, uploads: Sequence[Upload], caption: str
) -> None:
    messenger, why, comment = context.messenger, "", escaped(caption)
    if place:
        try:
            messenger.upload(place, uploads[:_FILES_IN_MESSAGE], comment)
        except RefusedError as error:
            if not error.is_about_the_place:
                raise
            why = _INVITE if error.code in NOT_A_MEMBER else f" {error}"
        else:
            return
    # Slack has no private file in a channel, so it goes to the person's conversation with the bot.
    messenger.upload(messenger.direct, uploads[:_FILES_IN_MESSAGE], comment)
    if context.origin.place.channel not in ("", messenger.direct.channel):
        context.responder.tell(
            marked_notice(f"I sent {what} to your direct messages with me.{why}")
        )


def _as_seen(record: Record, place: Place | None) -> Record:
    return record.seen_from(place.channel) if place else record


def _with_names(context: Context, records: Sequence[Record]) -> list[Record]:
    """With each person's full name. Failing that, with the name that is already known."""

    @cache
    def name_of(user: str) -> str:
        with suppress(RefusedError, UnconfirmedError):
            found = context.messenger.call("users_info", user=user)["user"]
            return str(found.get("real_name") or found.get("name") or "")
        return ""

    def named(event: Event) -> Event:
        if isinstance(event, ReviewRequest):
            event = replace(event, reviewer_name=name_of(event.reviewer))
        return replace(event, user_name=name_of(event.user) or event.user_name)

    return [
        replace(
            record,
            author_name=name_of(record.author) or record.author_name,
            decisions=tuple(
                replace(d, user_name=name_of(d.user) or d.user_name) for d in record.decisions
            ),
            events=tuple(map(named, record.events)),
        )
        for record in records
    ]


def _workspace_name(context: Context) -> str:
    with suppress(RefusedError, UnconfirmedError):
        if name := context.messenger.call("auth_test").get("team"):
            return f"{name} ({context.origin.workspace})"
    return context.origin.workspace


def _stem(result: Result) -> str:
    return result.record.id if result.record else "altbot"
