"""What a worker process runs to draw a result. Its caller never imports matplotlib."""

from collections.abc import Sequence
from dataclasses import dataclass

from handlers.reply.answer import Answer
from handlers.reply.chart import Chart
from handlers.reply.errors import UserError
from handlers.reply.records import DataFile, Record
from handlers.run.recheck import differences
from handlers.run.task import again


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


def pdf(answer: Answer, record: Record | None, data: DataFile | None) -> bytes:
    """The report, which says so where this release computes other values than the record."""
    from bot.documents.report import report

    try:
        now, charts = again(answer, data).answer_and_charts()
    except UserError as error:
        return report(answer, (), record, differences(record, error) if record else [])
    notices = differences(record, now.reply) if record else []
    if notices and charts:
        notices.append("The charts are drawn by this release.")
    return report(answer, charts or (), record, notices)
