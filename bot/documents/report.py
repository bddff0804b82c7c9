"""A result as a PDF for a qualification file."""

import io
from collections.abc import Sequence
from datetime import UTC, datetime

from reportlab.lib.colors import HexColor
from reportlab.lib.styles import ParagraphStyle
from reportlab.platypus import CondPageBreak, Flowable, Image, KeepTogether

from bot.documents.charts import draw
from bot.documents.typesetting import text
from bot.documents.typesetting.pages import HEIGHT, paginate
from bot.documents.typesetting.results import result_tables
from bot.documents.typesetting.tables import grid, pairs, panel
from bot.documents.typesetting.text import paragraph
from handlers.reply.answer import Answer, Comparison, Reply, Table
from handlers.reply.chart import Chart
from handlers.reply.records import Record, record_id
from handlers.version import __version__

# The edge and the tint of a panel. Its words say the same as its colour.
_GOOD = HexColor("#00795a"), HexColor("#e8f5f0")
_BAD = HexColor("#b3400c"), HexColor("#fcece4")
_CAUTION = HexColor("#c98a00"), HexColor("#fdf5e0")
_NEUTRAL = text.RULE, text.TINT

_CHART_WIDTH = 340
_CAPTION = ParagraphStyle("caption", text.SMALL, leftIndent=82, rightIndent=82, spaceAfter=12)
_DECISIONS = {"approved": ("Approved", _GOOD), "changes-requested": ("Changes requested", _BAD)}


def report(
    answer: Answer,
    charts: Sequence[Chart],
    record: Record | None = None,
    notices: Sequence[str] = (),
) -> bytes:
    """`record` is None for a result that was not saved. `notices` stand out on the first page."""
    reply = answer.reply
    printed = _utc(datetime.now(UTC))
    story = [
        *_claim(reply, notices),
        *pairs(_provenance(answer, record, printed)),
        *_section("Warnings", _warnings(reply)),
        *_section("Decisions", _decisions(record)),
        *_comparison(answer.comparison),
        *_section("Findings", pairs([(fact.label, fact.text) for fact in reply.facts])),
        *_section("Inputs", _inputs(answer)),
        *_section("Method and assumptions", [paragraph(answer.basis)] if answer.basis else []),
        *_section("Working", [paragraph(line, text.CODE) for line in reply.working]),
        *_section("Checks", [paragraph(check) for check in reply.checks]),
        *_section("Notes", [paragraph(note) for note in reply.notes]),
        *_charts(charts),
        *_tables(reply),
        *_section("Computed values", _results(reply)),
        *_section("To repeat this result", _repeat(answer, record)),
    ]
    name = record.id if record else "Unsaved result"
    return paginate(
        story,
        title=f"{name}: {reply.title}" if record else reply.title,
        author=_author(record) if record else "",
        footer=f"{name} · printed {printed} by altbot {__version__}",
    )


def _section(heading: str, content: Sequence[Flowable]) -> list[Flowable]:
    """Nothing if there is no content. A heading is never left alone at the foot of a page."""
    return [CondPageBreak(85), paragraph(heading, text.HEADING), *content] if content else []


def _claim(reply: Reply, notices: Sequence[str]) -> list[Flowable]:
    story: list[Flowable] = [
        paragraph("ACCELERATED LIFE TEST REPORT", text.SMALL),
        paragraph(reply.title, text.TITLE),
        paragraph(reply.headline, text.CLAIM),
    ]
    story += [panel([paragraph(notice, text.STRONG)], *_CAUTION) for notice in notices]
    if verdict := reply.verdict:
        word, colours = ("Target met", _GOOD) if verdict.met else ("Target not met", _BAD)
        story.append(panel([paragraph(word, text.STRONG), paragraph(verdict.text)], *colours))
    return story


def _provenance(answer: Answer, record: Record | None, printed: str) -> list[tuple[str, str]]:
    if record:
        rows = [
            ("Result", record.id),
            ("Author", _author(record)),
            ("Computed", f"{_utc(record.created)} by altbot {record.version}"),
            ("Derived from", "" if record.parent is None else record_id(record.parent)),
            ("Data, SHA-256", (record.data_digest or "").partition("-")[0]),
        ]
    else:
        rows = [("Computed", f"{printed} by altbot {__version__}")]
    return [(label, value) for label, value in (*rows, ("Note", answer.note)) if value]


def _warnings(reply: Reply) -> list[Flowable]:
    lines = [paragraph(f"⚠ {warning.text} ({warning.code})") for warning in reply.warnings]
    return [panel(lines, *_CAUTION)] if lines else []


def _comparison(comparison: Comparison | None) -> list[Flowable]:
    if comparison is None:
        return []
    changes = (*comparison.inputs, *comparison.results)
    rows = tuple((change.label, change.before, change.after) for change in changes)
    target = [paragraph(comparison.target.text, text.STRONG)] if comparison.target else []
    table = grid(Table("", ("", comparison.parent_id, "This result"), rows))
    return _section(f"Compared with {comparison.parent_id}", [*target, *table])


def _inputs(answer: Answer) -> list[Flowable]:
    rows = [(one.title, one.key, one.shown, one.source or "typed") for one in answer.inputs]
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
        for part in _section(table.title or "Table", grid(table))
    ]


def _results(reply: Reply) -> list[Flowable]:
    grids = [part for one in result_tables(reply.results) for part in grid(one)]
    legend = (
        "The fields of the JSON output, to seven significant digits. Unless a field says "
        "otherwise, they are in hours, °C, eV and fractions. A dash means undefined."
    )
    return [paragraph(legend, text.SMALL), *grids] if grids else []


def _decisions(record: Record | None) -> list[Flowable]:
    if not record:
        return [paragraph("No decision yet. Only a saved result can be reviewed.")]
    panels = []
    for decision in record.decisions:
        word, colours = _DECISIONS[decision.verdict]
        who = _person(decision.user_name, decision.user)
        lines = [paragraph(f"{word} by {who}, {_utc(decision.at)}", text.STRONG)]
        if decision.comment:
            lines.append(paragraph(decision.comment))
        panels.append(panel(lines, *colours))
    return panels or [paragraph("No decision yet.")]


def _repeat(answer: Answer, record: Record | None) -> list[Flowable]:
    how = "Type this after /alt in Slack, or after altbot in a terminal"
    how += ", with the same data." if record and record.data_digest else "."
    return [paragraph(how, text.SMALL), panel([paragraph(answer.repeat, text.CODE)], *_NEUTRAL)]


def _author(record: Record) -> str:
    return _person(record.author_name, record.author)


def _person(name: str, user: str) -> str:
    """Names change and repeat, so the Slack id goes with them."""
    return f"{name} ({user})" if name and name != user else user


def _utc(moment: datetime) -> str:
    aware = moment if moment.tzinfo else moment.replace(tzinfo=UTC)
    return f"{aware.astimezone(UTC):%Y-%m-%d %H:%M} UTC"
