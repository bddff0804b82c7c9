"""The one way to an answer, whichever surface asked."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

from handlers import commands
from handlers.commands.next_command import usable
from handlers.grammar.parser import LONGEST_COMMAND, clean, parse
from handlers.grammar.statement import Statement, Token
from handlers.reply.answer import Answer, Input, Reply, Verdict
from handlers.reply.chart import Chart
from handlers.reply.errors import UserError, excerpt
from handlers.reply.finite import as_json_value, refusing_overflow
from handlers.reply.records import DataFile, Record, Records
from handlers.requests.arguments import names_model
from handlers.requests.command import Command, Outcome
from handlers.requests.validation import ValidatedRequest, validate
from handlers.run.comparison import compare
from handlers.run.loose_intake import with_offers
from handlers.run.qualifications import parent_cautions, qualified, short_mission_cautions
from handlers.run.resolver import attributed, resolve
from handlers.run.saved import logged, saved_inputs


@dataclass(frozen=True)
class Task:
    """All that a calculation needs. It pickles, so a worker process can run it."""

    typed: Statement
    data: DataFile | None = None
    parent: Record | None = None
    """The saved result whose inputs stand in for those that were not typed."""
    presets: Mapping[str, str] = field(default_factory=dict)
    share: bool = False
    inherits: bool = True
    """False for a form's task: it has a parent, but a field left empty must stay empty."""
    asked: str = ""
    """The text as a person typed it, from which a refusal makes its offers."""
    was_loose: bool = False
    """Whether `typed` is a reading of `asked`, which the reply must then show."""

    @property
    def command(self) -> Command[Any]:
        return commands.command(self.typed.command)

    @property
    def is_blank(self) -> bool:
        """A calculation with no input but perhaps a model: it asks for its form."""
        nothing = all(map(names_model, self.typed.tokens)) and not (self.data or self.parent)
        return self.command.is_calculation and nothing

    def statement(self, *, infer: bool = True) -> Statement:
        """What was typed, completed so that it stands alone. `infer` may read the data."""
        if not self.command.is_calculation:
            return self.typed
        typed = self.typed
        saved = saved_inputs(self.parent, typed.command) if self.parent else None
        if saved and not self.inherits:
            typed, saved = attributed(typed, (*saved.tokens, *logged(self.parent))), None
        return resolve(typed, saved=saved, data=self.data if infer else None, presets=self.presets)

    def run(self, records: Records | None = None) -> Answer | Outcome:
        try:
            with refusing_overflow():
                return self._outcome(self._validate(records))
        except UserError as error:
            if not self.asked or self.parent or self.data:
                raise
            raise with_offers(error, self.asked, self.typed) from None

    def answer_and_charts(self) -> tuple[Answer, Sequence[Chart] | None]:
        """Both from one request, so that data is read and fitted once.

        Charts that are refused are None: the answer stands, and `charts` gives the reason.
        """
        with refusing_overflow():
            validated = self._validate(None)
            answer, draw = self._outcome(validated), self.command.charts
        assert isinstance(answer, Answer)
        with suppress(UserError), refusing_overflow():
            return answer, draw(validated.request) if draw and answer.reply.chartable else ()
        return answer, None

    def _outcome(self, validated: ValidatedRequest[Any]) -> Answer | Outcome:
        command = self.command
        reply = command.answer(validated.request)
        if not isinstance(reply, Reply):
            return reply
        reply = qualified(command, validated.request, reply)
        if doubts := tuple(short_mission_cautions(validated.inputs)):
            reply = replace(reply, warnings=(*doubts, *reply.warnings))
        if self.was_loose:
            reply = replace(reply, notes=(f"Read as: {self.typed}", *reply.notes))
        inputs = (*validated.inputs, *self._data_input(), *validated.assumed(reply.assumed))
        answer = Answer(
            command.name,
            str(validated.request.statement),
            replace(reply, results=as_json_value(reply.results)),
            tuple(map(_plain_input, inputs)),
            getattr(validated.request, "note", ""),
        )
        if self.parent and (cautions := tuple(parent_cautions(self.parent, answer))):
            answer = replace(
                answer, reply=replace(answer.reply, warnings=(*reply.warnings, *cautions))
            )
        if self.parent and self.parent.answer.command == command.name:
            return replace(answer, comparison=compare(self.parent, answer, _verdict_of))
        return answer

    def answer(self) -> Answer:
        """For the commands that need no store."""
        outcome = self.run()
        assert isinstance(outcome, Answer)
        return outcome

    def check(self) -> None:
        """Raises what is wrong with the keys, without the work of answering."""
        self._validate(None)

    def charts(self) -> Sequence[Chart]:
        if self.command.charts is None:
            return ()
        with refusing_overflow():
            return self.command.charts(self._validate(None).request)

    def _data_input(self) -> list[Input]:
        """With its hash, so that a report and a what-if can tell two files of one name apart."""
        if self.data is None:
            return []
        name = excerpt(clean(self.data.name), 100)
        return [Input("data", "Data", name, name, f"{name} (SHA-256 {self.data.digest[:12]}…)")]

    def _validate(self, records: Records | None) -> ValidatedRequest[Any]:
        command = self.command
        if command.needs_records and records is None:
            raise UserError(f"{command.name} works on saved results, which exist only in Slack.")
        if command.takes_data and self.data is None:
            raise UserError(
                f"{command.name} needs data. Attach a file to a message that starts with "
                f"@alt {command.name}, paste rows under the command, or in a terminal add --file."
            )
        statement = self.statement()
        if len(str(statement)) > LONGEST_COMMAND:
            raise UserError(
                f"Written out, this command passes {LONGEST_COMMAND:,} characters. Shorten it."
            )
        return validate(command.request, statement, data=self.data, records=records)


def again(answer: Answer, data: DataFile | None) -> Task:
    """The task behind an answer, to recompute or to draw it."""
    return Task(parse(answer.repeat, commands.NAMES), data)


def _plain_input(given: Input) -> Input:
    value = as_json_value(given.value)
    return given if value is given.value else replace(given, value=value)


def _verdict_of(proof: str, changes: Sequence[Token]) -> Verdict | None:
    base = parse(proof, commands.NAMES)
    try:
        changed = usable(base.command, resolve(base.with_tokens(changes), saved=base).tokens)
        return Task(changed).answer().reply.verdict
    except UserError:
        return None
