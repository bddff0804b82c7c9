"""The keys that settle an ambiguous file of readings."""

from typing import Annotated

from pydantic import Field

from handlers.data.table.hints import TableHints
from handlers.models.keys import Advanced


class ReadingHints(TableHints):
    """For readings."""

    valuecol: Annotated[str | None, Advanced] = Field(None, title="Column of measured values")
    unitcol: Annotated[str | None, Advanced] = Field(
        None, title="Columns that name the unit, or none"
    )
