"""The keys that settle an ambiguous file, whatever kind of data it holds."""

from typing import Annotated, Literal

from pydantic import BaseModel, Field

from handlers.models.keys import Advanced


class TableHints(BaseModel):
    """A column is named by its header or its number. Several values are joined with `+`."""

    sheet: Annotated[str | None, Advanced] = Field(None, title="Sheet of the workbook, or all")
    layout: Annotated[Literal["long", "wide"] | None, Advanced] = Field(
        None, title="Layout (wide: a column for each level, unit or time)"
    )
    timecol: Annotated[str | None, Advanced] = Field(None, title="Column of times")
    tempcol: Annotated[str | None, Advanced] = Field(None, title="Column of temperatures, or none")
    rhcol: Annotated[str | None, Advanced] = Field(None, title="Column of humidities, or none")
    stresscol: Annotated[str | None, Advanced] = Field(
        None, title="All the stress columns, or none"
    )
    timeunit: str | None = Field(None, title="Unit of the file's times")
    tempunit: Annotated[str | None, Advanced] = Field(
        None, title="Unit of the file's temperatures (C, F or K)"
    )
    decimal: Annotated[Literal["point", "comma"] | None, Advanced] = Field(
        None, title="The file's decimal mark"
    )
    badrows: Annotated[Literal["refuse", "skip"] | None, Advanced] = Field(
        None, title="Rows that cannot be read"
    )
