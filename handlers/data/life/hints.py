"""The keys that settle ambiguous life data. Each question that the reader asks names one."""

from typing import Annotated

from pydantic import Field

from handlers.data.table.hints import TableHints
from handlers.models.keys import Advanced


class Hints(TableHints):
    """For life data."""

    failed: Annotated[str | None, Advanced] = Field(
        None, title="Status value that means failed, or all"
    )
    stopped: Annotated[str | None, Advanced] = Field(
        None, title="Time that marks a survivor, if there is no status"
    )
    startcol: Annotated[str | None, Advanced] = Field(
        None, title="Column of readout starts, or none"
    )
    statuscol: Annotated[str | None, Advanced] = Field(
        None, title="Column that says who failed, or none"
    )
    countcol: Annotated[str | None, Advanced] = Field(None, title="Column of unit counts, or none")
