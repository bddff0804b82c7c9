"""The keys of track."""

import re
from dataclasses import replace
from typing import Annotated

from pydantic import Field

from handlers.grammar.quantities import DURATION, Amount, Count, Duration, Kind
from handlers.models.keys import Key
from handlers.reply.records import Record
from handlers.requests.about_record import AboutRecord
from handlers.requests.request import declaration

MOST_READOUTS = 50
# A comma splits 168,500 but not 1,500 or 10,000.
_BETWEEN = re.compile(r"\s*[+;]\s*|,\s+|\s+(?=\d)|(?<=\d\d|\d[a-z]),(?!0\d\d)")


def _readouts(text: str) -> tuple[float, ...]:
    readouts = sorted({float(DURATION.parse(each)) for each in _BETWEEN.split(text)})
    if len(readouts) > MOST_READOUTS:
        raise ValueError(f"has {len(readouts)} readouts. Keep at most {MOST_READOUTS}.")
    return tuple(readouts)


class TrackRequest(AboutRecord):
    """Start the test of a plan or a design, and follow it on a card in its thread.

    You are reminded at each readout. The planned end is always one, and a later readout moves the
    end there. For a test that is tracked already, it shows the card.
    """

    readouts: Annotated[tuple[float, ...], Kind("a list", "168+500+1000", _readouts, str, str)] = (
        Field(
            (),
            title="Readouts",
            description="In hours or cycles, such as 168+500+1000. If empty: 168, 500 and 1000.",
        )
    )
    elapsed: Duration | None = Field(
        None, title="Run so far", description="In hours or cycles, if the test began earlier."
    )
    units: Count | None = Field(
        None, title="Units on test", description="If empty: as many as were planned."
    )
    fstress: Amount | None = Field(
        None, title="Cycles a day in the test", description="To time the readouts. Such as 24."
    )

    @classmethod
    def dialog_keys(cls, record: Record) -> list[Key]:
        keys, answer = declaration(cls).keys, record.answer
        given = {each.key.rpartition(".")[2] for each in answer.inputs}
        counts_cycles = "cycles" in given or "cycles" in answer.reply.results
        lacks = {
            "units": not answer.reply.results.get("units"),
            "fstress": counts_cycles and "fstress" not in given,
        }
        needed = (replace(keys[n], required=True, about="") for n, lack in lacks.items() if lack)
        return [*needed, keys["readouts"], keys["elapsed"]]
