"""What a worker process runs to draw a result. Its caller never imports matplotlib."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from handlers.reply.answer import Answer
from handlers.reply.chart import Chart
from handlers.reply.errors import UserError
from handlers.reply.records import DataFile, Record
from handlers.requests.command import Dossier
from handlers.run.recheck import differences
from handlers.run.task import again

_MOST_CHARTS = 40  # More would not be drawn within a job's time.


@dataclass(frozen=True)
class Picture:
    """A drawn chart."""

    name: str
    title: str
    finding: str
    png: bytes


def pictures(answer: Answer, data: DataFile | None) -> list[Picture]:
    """Works out a result's charts again, and draws them."""
    return pictures_of(again(answer, data).charts())


def pictures_of(charts: Sequence[Chart]) -> list[Picture]:
    from bot.documents.charts import draw

    return [Picture(chart.name, chart.title, chart.finding, draw(chart)) for chart in charts]


def pdf(answer: Answer, record: Record | None, data: DataFile | None, workspace: str = "") -> bytes:
    """The report, which says so where this release computes other values than the record."""
    from bot.documents.report import report

    charts, notices = _rechecked(answer, record, data)
    return report(answer, charts, record, notices, workspace)


def dossier_pdf(dossier: Dossier, data: Mapping[str, DataFile], workspace: str) -> bytes:
    """`data` has the files to attach, by their records' digests."""
    from bot.documents.dossier import Entry, dossier_of

    entries, room = [], _MOST_CHARTS
    for record in dossier.records:
        file = data.get(record.data_digest or "")
        charts: Sequence[Chart] = ()
        notices = ["Its data is not attached, and it was not recomputed: see its own report."]
        if file or not record.data_digest:
            charts, notices = _rechecked(record.answer, record, file)
        if (room := room - len(charts)) < 0 and charts:
            charts, notices = (), [*notices, "For its charts, see its own report."]
        entries.append(Entry(record, charts, notices, file))
    return dossier_of(dossier.project, entries, workspace)


def _rechecked(
    answer: Answer, record: Record | None, data: DataFile | None
) -> tuple[Sequence[Chart], list[str]]:
    """A result's charts, and what this release has to say of its values."""
    try:
        now, charts = again(answer, data).answer_and_charts()
    except UserError as error:
        return (), differences(record, error) if record else []
    notices = differences(record, now.reply) if record else []
    if notices and charts:
        notices.append("The charts are drawn by this release.")
    return charts or (), notices
