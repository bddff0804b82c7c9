"""The Home tab."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from bot.slack.payloads.actions import Action
from bot.slack.payloads.buttons import Invocation
from bot.slack.payloads.text import escaped
from bot.slack.views import blocks
from bot.slack.views.blocks import Json
from bot.slack.views.card import log_button
from bot.slack.views.notices import form_buttons, introduction
from bot.slack.views.review import people
from handlers import commands
from handlers.commands.history import summary
from handlers.demonstration.log import Log
from handlers.reply.records import Record
from handlers.reply.status import Status


@dataclass(frozen=True)
class OpenWork:
    """A person's open reviews and running tests. `links` lead to the reviews, by number."""

    user: str = ""
    reviews: Sequence[Record] = ()
    tests: Sequence[Record] = ()
    links: Mapping[int, str] = field(default_factory=dict)


def home_view(recent: Sequence[Record], trouble: str = "", work: OpenWork | None = None) -> Json:
    names = [command.name for command in commands.all_commands() if command.is_calculation]
    results = list(map(_line, recent)) or blocks.small_print(trouble or "You have none yet.")
    body = [
        *(_open_work(work) if work else ()),
        *introduction(),
        *form_buttons(names),
        blocks.DIVIDER,
        blocks.header("Your recent results"),
        *results,
        *blocks.small_print("What you run or open here arrives in the Messages tab."),
    ]
    return {"type": "home", "blocks": body}


def _open_work(work: OpenWork) -> Iterator[Json]:
    for_me, for_others = [], []
    for record in work.reviews:
        awaited = Status.of(record).awaited
        if mine := [request for request in awaited if request.reviewer == work.user]:
            for_me.append(_review(record, f"Asked by <@{mine[0].user}>", mine[0].channel, work))
        if asked := [request for request in awaited if request.user == work.user]:
            waiting = f"Waiting for {people([request.reviewer for request in asked])}"
            for_others.append(_review(record, waiting, asked[0].channel, work))
    sections = {
        "Waiting for your review": for_me,
        "You are waiting for": for_others,
        "Your running tests": [_test(each, log) for each in work.tests if (log := Log.of(each))],
    }
    for title, lines in sections.items():
        yield from (blocks.header(title), *lines, blocks.DIVIDER) if lines else ()


def _review(record: Record, who: str, channel: str, work: OpenWork) -> Json:
    link = work.links.get(record.number)
    name = f"<{link}|{record.id}>" if link else record.id
    title = escaped(record.answer.reply.title)
    return blocks.section(
        blocks.markup(f"*{name}* · {Status.of(record)}\n{title}\n{who} in <#{channel}>")
    )


def _test(record: Record, log: Log) -> Json:
    text = f"*{record.id}*\nSo far: {escaped(log.totals_in_words)}."
    for readout, due in list(log.schedule.items())[:1]:
        text += f" Next: {log.show(readout)}, {blocks.when(due)}."
    button = log_button(record, log, next(iter(log.next_readouts), None))
    return blocks.section(blocks.markup(text + " Paused." * (log.last_step == "pause")), button)


def _line(record: Record) -> Json:
    show = blocks.button(f"Show {record.id}", Action.RUN, Invocation(f"show {record.id}").to_json())
    label = f"{record.id} · {record.created:%Y-%m-%d} · {Status.of(record)}"
    return blocks.section(blocks.labelled(label, summary(record)), show)
