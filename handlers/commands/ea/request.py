"""The keys of ea."""

from functools import partial
from typing import Annotated, Any, Literal

from pydantic import Field

from handlers.data.amounts import words_from_rows
from handlers.grammar.quantities import (
    Amount,
    Probability,
    Temperature,
)
from handlers.grammar.statement import Statement
from handlers.models.keys import Words
from handlers.reply.errors import UserError, excerpt
from handlers.requests.accelerated import WithLimits
from handlers.requests.arguments import names_model
from handlers.requests.rules import Rule, at_least_one, excludes, needs

KEY = "lives"
MOST_LIVES = 200
_ROWS = Words(read=partial(words_from_rows, most=MOST_LIVES, key=KEY), takes_rows=True)
_FROM_AF = needs("af", "tuse", "tstress", because="Ea from af needs both temperatures.")


class EaRequest(WithLimits):
    """Find the activation energy from lives at two or more temperatures, or from a known AF.

    Give each life by the same measure, such as the median. A temperature may repeat. Three lives
    give bounds, and five temperatures a test for a knee. Where some units survived, use fit.
    """

    rules = (
        at_least_one(
            KEY,
            "af",
            otherwise="Give lives at two or more temperatures, such as 2847h@155 823h@175, "
            "or give af, tuse and tstress.",
        ),
        excludes(
            KEY, "af", "tstress", otherwise="is for Ea from a known AF. Drop it, or the lives."
        ),
        Rule(excluded=lambda given, _: [KEY] if "af" in given and KEY not in given else []),
        Rule(lambda given, spec: () if KEY in given else _FROM_AF.problems(given, spec)),
    )
    main_keys = (KEY, "tuse")

    lives: Annotated[tuple[str, ...], _ROWS] = Field(
        (),
        title="Lives at temperatures",
        description="Such as 2847h@155 823h@175. In a form, rows from a spreadsheet work too.",
    )
    tuse: Temperature | None = Field(
        None, title="Use temperature", description="For the life in use. Such as 55."
    )
    cl: Probability = Field(0.9, title="Confidence")
    af: Amount | None = Field(
        None, title="Known acceleration factor", description="In place of lives."
    )
    tstress: Temperature | None = Field(
        None, title="Test temperature", description="Only with a known acceleration factor."
    )
    sides: Literal[1, 2] = Field(2, title="Sides of the bounds")

    @classmethod
    def split(cls, statement: Statement) -> tuple[Statement, dict[str, Any]]:
        """The model goes without saying, but may be said."""
        for token in filter(names_model, statement.tokens):
            if token.value.lower() != "arrhenius":
                raise UserError(
                    f"ea fits the Arrhenius law alone. Drop {excerpt(token.value)}, or use fit."
                )
        return statement.with_tokens(t for t in statement.tokens if not names_model(t)), {}

    @property
    def tail_confidence(self) -> float:
        return self.cl if self.sides == 1 else (1 + self.cl) / 2
