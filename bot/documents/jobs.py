"""What a worker process runs to draw a result. Its caller never imports matplotlib."""

from dataclasses import dataclass

from handlers.reply.answer import Answer
from handlers.reply.errors import UserError
from handlers.reply.records import DataFile, Record
from handlers.run.recheck import recheck
from handlers.run.task import again


@dataclass(frozen=True)
class Picture:
    name: str
    title: str
    finding: str
    png: bytes


def pictures(answer: Answer, data: DataFile | None) -> list[Picture]:
    from bot.documents.charts import draw

    charts = again(answer, data).charts()
    return [Picture(chart.name, chart.title, chart.finding, draw(chart)) for chart in charts]


def pdf(answer: Answer, record: Record | None, data: DataFile | None) -> bytes:
    from bot.documents.report import report

    notices = recheck(record, data) if record else []
    try:
        charts = again(answer, data).charts()
    except UserError:  # This release refuses the inputs, which the notices say.
        charts = ()
    if notices and charts:
        notices.append("The charts are drawn by this release.")
    return report(answer, charts, record, notices)
