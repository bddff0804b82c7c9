"""The keys of log."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Annotated, Any, ClassVar

from pydantic import Field

from handlers.commands.log.outlook import stresses_of
from handlers.demonstration.departures import TEST_STRESS_KEYS
from handlers.demonstration.log import Log
from handlers.grammar.quantities import TALLY, Amount, Count, Duration, Kind, Text
from handlers.grammar.statement import Statement, Token
from handlers.models.keys import Key, Words
from handlers.reply import figures
from handlers.reply.records import Record
from handlers.requests.about_record import AboutRecord
from handlers.requests.request import declaration
from handlers.requests.rules import at_most_one

Counts = Annotated[
    tuple[int, ...],
    Kind(
        "a count",
        "0, or 2+5+9",
        lambda text: tuple(map(TALLY.parse, re.split(r"\s*[+;\s]\s*", text))),
        str,
        str,
    ),
]


class LogRequest(AboutRecord):
    """Log a readout of a running test: the totals so far.

    For a design, give a count for each level, from the lowest stress up, as in failures=0+2+5. A
    test stress, such as tstress=110, says that the units ran at it since the readout before. The
    word pause, resume, finish or stop may be added. finish gives the result, and stop gives none.
    """

    aliases: ClassVar[Mapping[str, str]] = {
        "removed": "pulled",
        "fails": "failures",
        "correct": "corrects",
    }
    rules = (at_most_one("hours", "cycles"),)

    words: Annotated[tuple[str, ...], Words()] = Field(
        (), title="Plan's id, and a step", description="The id is not needed in the test's thread."
    )
    hours: Duration | None = Field(
        None, title="Hours under stress so far", description="Without pauses. Such as 500."
    )
    cycles: Amount | None = Field(None, title="Cycles so far", description="Such as 500.")
    failures: Counts = Field((), title="Failures so far", description="The total since the start.")
    pulled: Counts = Field(
        (),
        title="Units pulled so far",
        description="The total taken off unfailed. They count up to this readout.",
    )
    since: Duration | None = Field(
        None,
        title="At that other stress since",
        description="In the test's hours or cycles. If empty: since the readout before.",
    )
    paused: Duration | None = Field(
        None, title="Length of a pause that is over", description="It delays the readouts."
    )
    extend: Duration | None = Field(
        None, title="New planned end", description="After a failure, that is marked as a new plan."
    )
    corrects: Count | None = Field(
        None, title="Entry to correct", description="Its number. Give its right totals too."
    )
    note: Text = Field("", title="Note", description="Such as which units failed, and how.")
    stresses: dict[str, str] = Field(default_factory=dict)

    @classmethod
    def split(cls, statement: Statement) -> tuple[Statement, dict[str, Any]]:
        rest, fields = super().split(statement)
        named = [Token(cls.key_for(token.key), token.value) for token in rest.pairs]
        stresses = {key: value for key, value, *_ in named if key in TEST_STRESS_KEYS}
        kept = (token for token in rest.tokens if cls.key_for(token.key) not in stresses)
        return rest.with_tokens(kept), fields | {"stresses": stresses}

    @classmethod
    def dialog_title(cls, statement: Statement) -> str:
        return "Finish the test" * any(word.value == "finish" for word in statement.words)

    @classmethod
    def dialog_keys(cls, record: Record) -> list[Key]:
        keys, log = declaration(cls).keys, Log.of(record)
        if log is None:
            return []
        so_far = "+".join(map(str, log.readings[-1].failures)) if log.readings else "none"
        levels = figures.listed([level.label for level in log.start.levels])
        each = f"For {levels} in turn, as in 0+2+5. " * (len(log.start.levels) > 1)
        failures = f"{each}The total since the start. Logged so far: {so_far}."
        other = (
            Key(
                s.test_key,
                f"Other {s.name}",
                about="If it was not as planned since the last readout.",
            )
            for s in stresses_of(log)
        )
        return [
            replace(keys[log.start.length_key], required=True),
            replace(keys["failures"], required=True, about=failures),
            keys["pulled"],
            *other,
            keys["note"],
        ]
