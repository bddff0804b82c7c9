"""The keys that settle an ambiguous file. Each question that the reader asks names one."""

from typing import Annotated, Literal

from pydantic import BaseModel, Field

from handlers.models.keys import Advanced


class Hints(BaseModel):
    """A column is named by its header or its number. Several values are joined with `+`."""

    failed: Annotated[str | None, Advanced] = Field(
        None, title="Status value that means failed, or all"
    )
    stopped: Annotated[str | None, Advanced] = Field(
        None, title="Time that marks a survivor, if there is no status"
    )
    sheet: Annotated[str | None, Advanced] = Field(None, title="Sheet of the workbook, or all")
    layout: Annotated[Literal["long", "wide"] | None, Advanced] = Field(
        None, title="Layout (wide: a column of times for each level)"
    )
    timecol: Annotated[str | None, Advanced] = Field(
        None, title="Column of times, or of readout ends"
    )
    startcol: Annotated[str | None, Advanced] = Field(
        None, title="Column of readout starts, or none"
    )
    statuscol: Annotated[str | None, Advanced] = Field(
        None, title="Column that says who failed, or none"
    )
    countcol: Annotated[str | None, Advanced] = Field(None, title="Column of unit counts, or none")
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
