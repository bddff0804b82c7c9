"""The log of a designed test, as data that fit reads."""

import csv
import io

from handlers.demonstration.log import Log
from handlers.reply import figures
from handlers.reply.records import DataFile, Record


def readout_data(record: Record | None) -> DataFile | None:
    """None unless the record is a design with readouts. A survivor's row has no end."""
    log = Log.of(record) if record else None
    if not (record and log and log.start.allowed is None and log.readings):
        return None
    unit = "h" if log.start.length_key == "hours" else "cycles"
    rows = [[f"Start ({unit})", f"End ({unit})", "Count", *log.start.levels[0].stresses]]
    for index, level in enumerate(log.start.levels):
        earlier, last, failed, pulled = 0.0, 0.0, 0, 0
        counts = []
        for reading in log.readings:
            if (reading.length or 0) > last:  # A second look at one length is the same readout.
                earlier, last = last, reading.length or 0
            counts.append((earlier, figures.typed(last), reading.failures[index] - failed))
            counts.append((last, "", reading.pulled[index] - pulled))
            failed, pulled = reading.failures[index], reading.pulled[index]
        counts.append((last, "", level.units - failed - pulled))
        stresses = level.stresses.values()
        rows += [[figures.typed(a), b, str(count), *stresses] for a, b, count in counts if count]
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    return DataFile(f"{record.id}-log.csv", text.getvalue().encode())
