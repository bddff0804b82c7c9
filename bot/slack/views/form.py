"""Any command's form as a modal, and what it holds read back."""

import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from typing import Self

from bot.slack.payloads.actions import Action, Dialog
from bot.slack.payloads.modals import ModalState
from bot.slack.payloads.place import Place
from bot.slack.views import blocks
from bot.slack.views.blocks import LONGEST_TEXT, Json
from bot.slack.views.destination import WHERE, Where, destination_blocks
from handlers import commands
from handlers.requests.form import Form, FormField

COMMAND, FILE, ROWS = "form.command", "form.file", "form.rows"

_CHANGED = f"{Action.FORM_CHANGED}:0"
_CONTINUED = "+"
_MOST_RADIOS = 4


@dataclass(frozen=True)
class FormState(ModalState):
    """What a form holds. It travels in the modal, so any replica can take the next keystroke.

    Slack keeps what was typed for as long as a block's id stays the same, so whatever fills or
    empties the fields starts a new `generation` of ids.
    """

    command: str
    values: Mapping[str, str] = field(default_factory=dict)
    presets: Mapping[str, str] = field(default_factory=dict)
    """The values that presets filled, so that those left as they were keep their source."""
    expanded: bool = False
    generation: int = 0
    where: str = Where.ME
    parent: int | None = None
    source: str = ""
    in_thread: bool = False
    """Opened from a message, where it also offers the person's recent results."""
    unplaced: str = ""
    """What was typed before the form opened and has no field in it."""

    @property
    def form(self) -> Form:
        return Form(commands.command(self.command), self.values, self.expanded)

    @classmethod
    def of(cls, view: Json) -> Self:
        held = json.loads(view["private_metadata"])
        state = cls(**held | {"place": Place(*held["place"])})
        entered, values = blocks.entered(view), dict(state.values)
        suffix = f":{state.generation}"
        values |= {k.removesuffix(suffix): v for k, v in entered.items() if k.endswith(suffix)}
        for key in [key for key in values if key.endswith(_CONTINUED)]:
            values[key.removesuffix(_CONTINUED)] += "\n" + values.pop(key)
        command = entered.get(COMMAND) or state.command
        return replace(
            state, command=command, values=values, where=entered.get(WHERE) or state.where
        )

    def block_id(self, key: str) -> str:
        return f"{key}:{self.generation}"

    def metadata(self, shown: Sequence[str]) -> str:
        """The values of the fields that are not shown, as many as fit."""
        hidden = {key: value for key, value in self.values.items() if value and key not in shown}
        while len(text := json.dumps(asdict(replace(self, values=hidden)))) > LONGEST_TEXT:
            del hidden[max(hidden, key=lambda key: len(hidden[key]))]
        return text


@dataclass(frozen=True)
class Preview:
    """The answer so far, or what stands in its way."""

    title: str
    text: str
    small_print: str

    @property
    def in_brief(self) -> str:
        return self.title or self.text


def form_view(state: FormState, preview: Preview, recent: Mapping[str, str], at: str = "") -> Json:
    """`recent` has the labels of saved results, by number. `at` is the field being typed in."""
    form = state.form
    command, fields = form.command, form.fields
    body = [*_recent(recent), *blocks.small_print(command.about)]
    if state.unplaced:
        text = f"⚠ This form has no field for {state.unplaced}. The answer will not use that."
        body += blocks.paragraphs([text])
    if state.expanded or state.in_thread:
        titles = {each.name: each.title for each in commands.all_commands() if each.is_calculation}
        chooser = blocks.choice("static_select", _CHANGED, titles, command.name)
        body.append(blocks.input_block(COMMAND, "Calculation", chooser, live=True))
    body += _data_inputs(state) if command.takes_data else ()
    for each in fields:
        body += _inputs(state, each)
        if each.key.name == at and each is not fields[-1] and not command.slow:
            body += blocks.small_print(f"→ {preview.in_brief}")
    expand = "Fewer options" if state.expanded else "More options"
    buttons = [(expand, Action.FORM_EXPAND), ("Reset", Action.FORM_RESET)]
    body += [
        blocks.section(blocks.labelled(preview.title or "Preview", preview.text, LONGEST_TEXT)),
        *blocks.small_print(preview.small_print),
        *blocks.buttons([blocks.button(*button, "-") for button in buttons]),
        *_destination(state),
    ]
    shown = [*(each.key.name for each in fields), *((FILE, ROWS) if command.takes_data else ())]
    return blocks.modal(Dialog.FORM, command.title, "Calculate", body, state.metadata(shown))


def _destination(state: FormState) -> list[Json]:
    if state.expanded or state.where == Where.ELSEWHERE:
        offered = [Where.ME, Where.HERE, Where.ELSEWHERE]
        return destination_blocks(offered, state.where, state.place, _CHANGED)
    here = "this thread" if state.place.thread else "this conversation"
    goes = "Only you see the result" if state.where == Where.ME else f"The result goes to {here}"
    return blocks.small_print(f"{goes}. More options can change that.")


def _recent(recent: Mapping[str, str]) -> Iterator[Json]:
    if recent:
        menu = blocks.choice("static_select", f"{Action.FORM_RECENT}:0", recent)
        menu["placeholder"] = blocks.plain_text("Recent results")
        yield blocks.section(blocks.plain_text("Post a recent result"), menu) | {
            "block_id": "recent"
        }
        yield blocks.DIVIDER


def _data_inputs(state: FormState) -> Iterator[Json]:
    has_data = "I have the data already. " if state.source else ""
    hint = f"{has_data}CSV, text or a workbook, up to 10 MB here. Send a larger one to @alt."
    upload = {"type": "file_input", "action_id": "file", "max_files": 1}
    yield blocks.input_block(state.block_id(FILE), "Data file", upload, hint=hint, optional=True)
    box = blocks.text_box("rows", state.values.get(ROWS, ""), multiline=True)
    hint = "Copied from a spreadsheet, with its header."
    yield blocks.input_block(state.block_id(ROWS), "Or paste rows", box, hint=hint, optional=True)


def _inputs(state: FormState, shown: FormField) -> Iterator[Json]:
    key = shown.key
    label = (
        key.title
        if shown.multiline or shown.options or _names_itself(shown)
        else f"{key.title} ({key.name})"
    )
    if shown.groups:
        element = blocks.grouped_choice(_CHANGED, shown.groups, shown.value)
        yield blocks.input_block(
            state.block_id(key.name), label, element, hint=key.about, live=True
        )
        return
    if shown.options:
        kind = (
            "radio_buttons"
            if key.required and len(shown.options) <= _MOST_RADIOS
            else "static_select"
        )
        element = blocks.choice(kind, _CHANGED, shown.options, shown.value)
        yield blocks.input_block(
            state.block_id(key.name),
            label,
            element,
            hint=key.choice_hint,
            optional=not key.required,
            live=True,
        )
        return
    # A list can be longer than one of Slack's text boxes.
    first, *rest = blocks.packed(shown.value.splitlines()) or [""]
    box = blocks.text_box(_CHANGED, first, multiline=shown.multiline)
    yield blocks.input_block(
        state.block_id(key.name), label, box, hint=key.hint, optional=not key.required, live=True
    )
    if shown.multiline and len(shown.value) > LONGEST_TEXT - 100:
        box = blocks.text_box(_CHANGED, "\n".join(rest), multiline=True)
        yield blocks.input_block(
            state.block_id(key.name + _CONTINUED),
            f"{label}, continued",
            box,
            optional=True,
            live=True,
        )


def _names_itself(shown: FormField) -> bool:
    return shown.key.name in (word.strip("(),") for word in shown.key.title.lower().split())
