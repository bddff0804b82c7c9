"""A result as a PDF for a qualification file."""

import io
from collections.abc import Sequence
from datetime import UTC, datetime

from reportlab.lib.styles import ParagraphStyle
from reportlab.platypus import Flowable, Image, KeepTogether

from bot.documents.charts import draw
from bot.documents.review import decisions, person, readout_log, status_panel, utc
from bot.documents.typesetting import text
from bot.documents.typesetting.pages import HEIGHT, paginate, section
from bot.documents.typesetting.results import result_tables
from bot.documents.typesetting.tables import BAD, CAUTION, GOOD, NEUTRAL, grid, pairs, panel
from bot.documents.typesetting.text import paragraph
from handlers import commands
from handlers.estimation.life_unit import LifeUnit
from handlers.reply.answer import Answer, Comparison, Reply, Table
from handlers.reply.chart import Chart
from handlers.reply.records import Record, record_id
from handlers.reply.status import Status
from handlers.version import __version__

_CHART_WIDTH = 340
_CAPTION = ParagraphStyle("caption", text.SMALL, leftIndent=82, rightIndent=82, spaceAfter=12)
_KINDS = {
    "test plan": "TEST PLAN: what a test would show. It is no evidence of reliability.",
    "estimate": "ESTIMATE: a calculation from the inputs below. It is no test result.",
    "test result": "TEST RESULT: what the test data below shows.",
}


def report(
    answer: Answer,
    charts: Sequence[Chart],
    record: Record | None = None,
    notices: Sequence[str] = (),
    workspace: str = "",
) -> bytes:
    """`record` is None for a result that was not saved. `notices` stand out on the first page."""
    name, title = record.id if record else "Unsaved result", answer.reply.title
    parent = record_id(record.parent) if record and record.parent else ""
    origin = [("Workspace", workspace), ("Derived from", parent)]
    return paginate(
        result_pages(answer, charts, record, notices, origin),
        title=f"{name}: {title}" if record else title,
        author=person(record.author_name, record.author) if record else "",
        footer=footer(name),
    )


def result_pages(
    answer: Answer,
    charts: Sequence[Chart],
    record: Record | None,
    notices: Sequence[str],
    origin: Sequence[tuple[str, str]],
) -> list[Flowable]:
    """`origin` has further rows on where the result comes from."""
    reply = answer.reply
    return [
        paragraph(_KINDS[commands.command(answer.command).kind], text.STRONG),
        paragraph(reply.title, text.TITLE),
        paragraph(commands.claim(answer), text.CLAIM),
        *(status_panel(record) if record else ()),
        *(panel([paragraph(notice, text.STRONG)], *CAUTION) for notice in notices),
        *_verdict(answer, record),
        *pairs(_provenance(answer, record, origin)),
        *section("Warnings", _warnings(reply)),
        *section("Decisions", decisions(record)),
        *section("Readout log", readout_log(record)),
        *_comparison(answer.comparison),
        *section("Findings", pairs([(fact.label, fact.text) for fact in reply.facts])),
        *section("Inputs", _inputs(answer)),
        *section("Method and assumptions", [paragraph(answer.basis)] if answer.basis else []),
        *section("Working", [paragraph(line, text.CODE) for line in reply.working]),
        *section("Checks", [paragraph(check) for check in reply.checks]),
        *section("Notes", [paragraph(note) for note in reply.notes]),
        *_charts(charts),
        *_tables(reply),
        *section("Computed values", _results(reply)),
        *section("To repeat this result", _repeat(answer, record)),
    ]


def footer(name: str) -> str:
    return f"{name} · printed {utc(datetime.now(UTC))} by altbot {__version__}"


def _verdict(answer: Answer, record: Record | None) -> list[Flowable]:
    if (verdict := answer.reply.verdict) is None:
        return []
    word, colours = ("Target met", GOOD) if verdict.met else ("Target not met", BAD)
    if verdict.met and record and Status.of(record).is_against:
        word, colours = "As calculated, and subject to the status above", NEUTRAL
    elif verdict.met and commands.command(answer.command).kind != "test result":
        word, colours = "Such a test would meet the target", NEUTRAL
    return [panel([paragraph(word, text.STRONG), paragraph(verdict.text)], *colours)]


def _provenance(
    answer: Answer, record: Record | None, origin: Sequence[tuple[str, str]]
) -> list[tuple[str, str]]:
    subject = [(key.capitalize(), value) for key, value in answer.subject.items()]
    if record:
        rows = [
            ("Result", record.id),
            *subject,
            ("Author", person(record.author_name, record.author)),
            ("Computed", f"{utc(record.created)} by altbot {record.version}"),
            *origin,
            ("Digest", record.digest),
            ("Data, SHA-256", (record.data_digest or "").partition("-")[0]),
        ]
    else:
        rows = [
            *subject,
            ("Computed", f"{utc(datetime.now(UTC))} by altbot {__version__}"),
            *origin,
        ]
    return [(label, value) for label, value in (*rows, ("Note", answer.note)) if value]


def _warnings(reply: Reply) -> list[Flowable]:
    lines = [paragraph(f"⚠ {warning.text} ({warning.code})") for warning in reply.warnings]
    return [panel(lines, *CAUTION)] if lines else []


def _comparison(comparison: Comparison | None) -> list[Flowable]:
    if comparison is None:
        return []
    changes = (*comparison.inputs, *comparison.results)
    rows = tuple((change.label, change.before, change.after) for change in changes)
    target = [paragraph(comparison.target.text, text.STRONG)] if comparison.target else []
    table = grid(Table("", ("", comparison.parent_id, "This result"), rows))
    return section(f"Compared with {comparison.parent_id}", [*target, *table])


def _inputs(answer: Answer) -> list[Flowable]:
    rows = [
        (one.title, one.key, one.shown, one.source or ("given" if one.key == "data" else "typed"))
        for one in answer.inputs
    ]
    return grid(Table("", ("Input", "Key", "Value", "Source"), tuple(rows))) if rows else []


def _charts(charts: Sequence[Chart]) -> list[Flowable]:
    figures: list[Flowable] = []
    for number, chart in enumerate(charts, 1):
        parts: list[Flowable] = [
            Image(io.BytesIO(draw(chart)), _CHART_WIDTH, 0.8 * HEIGHT, kind="bound"),
            paragraph(f"Figure {number}. {chart.finding}", _CAPTION),
        ]
        heading = [paragraph("Charts", text.HEADING)] if number == 1 else []
        figures.append(KeepTogether([*heading, *parts]))
    return figures


def _tables(reply: Reply) -> list[Flowable]:
    return [
        part
        for table in reply.tables
        if not table.download_only
        for part in section(table.title or "Table", grid(table))
    ]


def _results(reply: Reply) -> list[Flowable]:
    grids = [part for one in result_tables(reply.results) for part in grid(one)]
    legend = (
        "To seven significant digits, for checking. Unless a line says otherwise, they are in "
        "hours, °C, eV and fractions."
    )
    if (unit := reply.results.get("time_unit", "h")) != "h":
        legend += f" Lives are in {LifeUnit(unit, hours=None).name}, as in the data."
    return [paragraph(legend, text.SMALL), *grids] if grids else []


def _repeat(answer: Answer, record: Record | None) -> list[Flowable]:
    how = "Type this after /alt in Slack, or after altbot in a terminal"
    how += ", with the same data." if record and record.data_digest else "."
    return [paragraph(how, text.SMALL), panel([paragraph(answer.repeat, text.CODE)], *NEUTRAL)]
