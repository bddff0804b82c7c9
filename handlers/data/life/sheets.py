"""Joins the life data of several sheets."""

from dataclasses import replace

import numpy as np

from handlers.data.life.data import LifeData
from handlers.data.table.limits import check_rows
from handlers.data.table.log import listed, quoted
from handlers.reply.errors import Problem, UserError


def joined(sheets: dict[str, LifeData]) -> LifeData:
    first, *_ = parts = list(sheets.values())
    if len({(p.time_unit, *((s.kind, s.unit) for s in p.stresses)) for p in parts}) > 1:
        text = "I can't join sheets that differ in their stresses or units. Name one with sheet=."
        raise UserError(Problem(text, "sheet"))
    check_rows(sum(len(part.count) for part in parts))
    shared = [note for note in first.notes if all(note in part.notes for part in parts)]
    own = [
        f"Sheet {quoted(name)}: {note}"
        for name, part in sheets.items()
        for note in part.notes
        if note not in shared
    ]
    return LifeData(
        start=np.concatenate([part.start for part in parts]),
        end=np.concatenate([part.end for part in parts]),
        count=np.concatenate([part.count for part in parts]),
        stresses=tuple(
            replace(stress, values=np.concatenate([part.stresses[i].values for part in parts]))
            for i, stress in enumerate(first.stresses)
        ),
        time_unit=first.time_unit,
        notes=(f"Joined the sheets {listed([quoted(name) for name in sheets])}.", *shared, *own),
        warnings=tuple(dict.fromkeys(warning for part in parts for warning in part.warnings)),
        labels={
            key: replace(column, cells=np.concatenate([part.labels[key].cells for part in parts]))
            for key, column in first.labels.items()
            if all(key in part.labels for part in parts)
        },
    )
