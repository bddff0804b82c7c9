"""The request of a command that acts on one saved result."""

from typing import Annotated

from pydantic import Field, field_validator

from handlers.models.keys import Words
from handlers.reply.errors import excerpt
from handlers.reply.records import Records, record_number
from handlers.requests.request import Request


class OneRecord(Request):
    """A request that names one saved result by its id."""

    records: Records
    id: Annotated[tuple[str, ...], Words()] = Field(
        title="Result's id", description="Such as ALT-42. history lists them."
    )

    @field_validator("id")
    @classmethod
    def _one_id(cls, words: tuple[str, ...]) -> tuple[str, ...]:
        if len(words) != 1 or _number(words[0]) is None:
            raise ValueError(f"{excerpt(' '.join(words))} is not an id. Give one, such as ALT-42.")
        return words

    @property
    def number(self) -> int:
        return _number(self.id[0]) or 0


def _number(word: str) -> int | None:
    return record_number(word) or record_number(f"ALT-{word}")
