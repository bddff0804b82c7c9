"""What a command says, for any surface to show.

All text here is plain: renderers escape it. An `Answer` is saved as JSON in each record, so a
new field needs a default, and no field may be renamed.
"""

from dataclasses import dataclass, field
from typing import Any

_LONGEST_FIGURE = 40


@dataclass(frozen=True)
class Fact:
    """A labelled figure under the headline."""

    label: str
    text: str
    detail: bool = False
    """Whether a surface with little room may keep it a button away."""


@dataclass(frozen=True)
class Table:
    """Rows as shown. `exact` is the same table unrounded, for the CSV, where that differs."""

    title: str
    columns: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]
    exact: tuple[tuple[str | float | None, ...], ...] = ()
    download: str = ""
    """The label of a button that sends the table as CSV. A shortened table always has one."""
    download_only: bool = False
    detail: bool = False
    """As for a fact."""
    key_columns: int = 1
    """How many columns name a row. A table that is split repeats them in each part."""

    def is_numeric(self, column: int) -> bool:
        """Whether a column holds figures, which line up on the right."""
        cells = [row[column].lstrip("≥≤<>−-–+ ") for row in self.rows]
        return not any(c[:1].isalpha() or ", " in c or len(c) > _LONGEST_FIGURE for c in cells)


@dataclass(frozen=True)
class Caution:
    """A warning. The codes are part of the public contract."""

    code: str
    text: str


@dataclass(frozen=True)
class NextCommand:
    """A natural next command, with the inputs carried over.

    When another command takes a result's id, it takes the keys of the step for that command,
    or else of the first step. So a step holds given and computed values, never assumed ones.
    """

    label: str
    text: str
    opens_form: bool = False
    example_file: str = ""


@dataclass(frozen=True)
class Verdict:
    """Whether the result meets the target that the request set."""

    met: bool
    text: str


@dataclass(frozen=True)
class Reply:
    """A command's results and its words, for any surface to show."""

    title: str
    headline: str
    """The answer, in one sentence that a manager can read."""
    results: dict[str, Any] = field(default_factory=dict)
    verdict: Verdict | None = None
    facts: tuple[Fact, ...] = ()
    tables: tuple[Table, ...] = ()
    notes: tuple[str, ...] = ()
    warnings: tuple[Caution, ...] = ()
    method: str = ""
    assumed: tuple[str, ...] = ()
    """The keys whose defaults the answer rests on. Those that were given are dropped."""
    working: tuple[str, ...] = ()
    """The formulas with the numbers put in, a line each, for the report."""
    steps: tuple[NextCommand, ...] = ()
    proof: str = ""
    """For a plan: a command whose verdict says whether the planned test meets the target."""
    chartable: bool = True
    """False where a command that has charts has none for these inputs."""
    checks: tuple[str, ...] = ()
    """The outcomes of routine checks, which are detail. One that fails also gives a warning."""
    announcement: str = ""
    """What the others in the conversation must be told, after the name of the person."""

    @property
    def has_detail(self) -> bool:
        marked = (*(fact.detail for fact in self.facts), *(table.detail for table in self.tables))
        return bool(self.checks) or any(marked)


@dataclass(frozen=True)
class Input:
    """A value that an answer rests on, and where it came from."""

    key: str
    title: str
    value: Any
    """In hours, °C, eV and fractions."""
    typed: str
    """As it stands, or would stand, after `key=`."""
    shown: str
    source: str = ""
    """Where it came from, if it was not typed: `ASSUMED`, a preset, a record or a reference."""


ASSUMED = "assumed"
SUBJECT_KEYS = ("project", "part", "lot")
"""What a result is about. They change no number, and are carried on."""


@dataclass(frozen=True)
class Change:
    """One line of a what-if's before and after."""

    label: str
    before: str
    after: str


@dataclass(frozen=True)
class Comparison:
    """A what-if against the result that it changes. `target` says if that one's still holds."""

    parent_id: str
    inputs: tuple[Change, ...]
    results: tuple[Change, ...]
    target: Verdict | None = None


@dataclass(frozen=True)
class Answer:
    """A reply together with the request that it answers."""

    command: str
    repeat: str
    """A command text that gives the same results, with no preset or record behind it."""
    reply: Reply
    inputs: tuple[Input, ...] = ()
    note: str = ""
    comparison: Comparison | None = None

    @property
    def assumed(self) -> list[Input]:
        return [given for given in self.inputs if given.source == ASSUMED]

    @property
    def subject(self) -> dict[str, str]:
        """Its project, part and lot, as far as they were given."""
        given = {each.key.rpartition(".")[2]: str(each.value) for each in self.inputs}
        return {key: given[key] for key in SUBJECT_KEYS if key in given}

    @property
    def basis(self) -> str:
        """The method, and each value that the user did not type, with where it came from."""
        by_source: dict[str, list[str]] = {}
        for given in self.inputs:
            if given.source:
                by_source.setdefault(given.source, []).append(f"{given.key}={given.typed}")
        assumed = by_source.pop(ASSUMED, None)
        parts = [f"From {source}: {' '.join(pairs)}." for source, pairs in by_source.items()]
        if assumed:
            parts.append(f"Assumed: {' '.join(assumed)}")
        return " ".join(filter(None, [self.reply.method, *parts]))

    def as_json(self) -> dict[str, Any]:
        """The object that `--json` prints."""
        note = {"note": self.note} if self.note else {}
        return {
            "command": self.command,
            "inputs": {given.key: given.value for given in self.inputs} | note,
            "assumed": [given.key for given in self.assumed],
            "results": self.reply.results,
            "warnings": [{"code": w.code, "text": w.text} for w in self.reply.warnings],
            "repeat": self.repeat,
        }
