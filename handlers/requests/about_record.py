"""The request of a command that adds to a saved result, which its thread may name."""

from collections.abc import Sequence
from typing import Annotated, Any

from pydantic import Field, SkipValidation

from handlers.grammar.statement import Statement, Token
from handlers.models.keys import Key, Words
from handlers.reply.errors import UserError, excerpt
from handlers.reply.records import Conversation, Record, record_number
from handlers.requests.request import Request, declaration

_MOST_OFFERS = 3


class AboutRecord(Request):
    """A request about the result whose id it gives, or else the one that it can mean here."""

    records: SkipValidation[Conversation]
    number: int | None = None
    words: Annotated[tuple[str, ...], Words()] = Field(
        (), title="Result's id", description="Such as ALT-42. Not needed in its thread."
    )

    @classmethod
    def split(cls, statement: Statement) -> tuple[Statement, dict[str, Any]]:
        ids = [word for word in statement.words if record_number(word.value) and not word.quoted]
        if len(ids) > 1:
            raise UserError("There are two ids. Keep one.")
        rest = statement.with_tokens(token for token in statement.tokens if token not in ids)
        return rest, {"number": record_number(ids[0].value) if ids else None}

    @classmethod
    def dialog_keys(cls, record: Record) -> list[Key]:
        """The fields of its short form, for one result."""
        return [declaration(cls).keys[name] for name in cls.main_keys]

    @classmethod
    def dialog_title(cls, statement: Statement) -> str:
        """If empty, its short form has the command's title."""
        return ""

    def refuse_words(self) -> None:
        """For a command that takes no word but an id."""
        if self.words:
            word, name = excerpt(self.words[0]), self.statement.command
            raise UserError(f"I don't know what {word} means here. Type help {name} for its keys.")

    def one_of(self, candidates: Sequence[Record]) -> Record:
        """The result of the id that was given, or else the only candidate."""
        if self.number:
            return self.records.get(self.number)
        if len(candidates) == 1:
            return candidates[0]
        typed = self.statement
        offers = (typed.with_tokens([Token("", record.id), *typed.tokens]) for record in candidates)
        raise UserError(
            f"I can't tell which result you mean. Give its id, as in {typed.command} ALT-42.",
            offers=[str(offer) for offer in offers][:_MOST_OFFERS],
        )
