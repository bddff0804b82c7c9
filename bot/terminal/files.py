"""The files that a terminal's flags name. No text from Slack reaches this module."""

import sys
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from handlers.data.two_files import packed
from handlers.reply.answer import Answer
from handlers.reply.errors import UserError
from handlers.reply.records import LARGEST_FILE, DataFile
from handlers.run.task import Task


def with_data(task: Task, paths: Sequence[Path]) -> Task:
    if not paths:
        return task
    if not task.command.takes_data:
        raise UserError(f"{task.command.name} takes no data. Drop --file.")
    if task.data:
        raise UserError("There are pasted rows as well as --file. Give the data once.")
    return replace(task, data=packed([_read(path) for path in paths]))


def _read(path: Path) -> DataFile:
    try:
        with path.open("rb") as file:
            # One byte past the limit is enough for the reader to refuse it.
            return DataFile(path.name, file.read(LARGEST_FILE + 1))
    except OSError as error:
        raise UserError(f"I can't read {path}: {error.strerror}. Check --file.") from None


def answer_and_save(
    task: Task, *, plots: Path | None, pdf: Path | None, csv: Path | None
) -> Answer:
    """Answers, and writes each file that has a path."""
    answer, charts = task.answer_and_charts() if plots or pdf else (task.answer(), ())
    if csv:
        from bot.documents.spreadsheet import as_csv

        tables = sorted(answer.reply.tables, key=lambda table: not table.download)
        if not tables:
            raise UserError("This result has no table. Drop --csv.")
        _write(csv, as_csv(tables[0]))
    charts = task.charts() if charts is None else charts
    if plots:
        from bot.documents.charts import draw

        if not charts:
            print("This result has no chart.", file=sys.stderr)
        for chart in charts:
            _write(plots / f"{chart.name}.png", draw(chart))
    if pdf:
        from bot.documents.report import report

        _write(pdf, report(answer, charts))
    return answer


def _write(path: Path, content: bytes) -> None:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)
    except OSError as error:
        raise UserError(f"I can't write {path}: {error.strerror}. Choose another place.") from None
    print(f"Saved {path}", file=sys.stderr)
