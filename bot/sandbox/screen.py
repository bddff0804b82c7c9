"""A modal or the Home tab as a person uses it: by the labels that they can read."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from bot.sandbox import directory, interactions, payloads
from bot.sandbox.basics import NotPossibleError, wait_for
from bot.sandbox.blockkit import inputs
from bot.sandbox.blockkit.text import read
from bot.sandbox.blockkit.tree import Json, all_controls, options
from bot.sandbox.model import Conversation, File, User, View, button_labels
from bot.sandbox.transport import Ack
from bot.sandbox.world import World

Upload = Path | tuple[str, bytes]


class Screen:
    """It follows the app's updates. A label may be cut short while it stays unambiguous."""

    def __init__(self, world: World, view: View) -> None:
        self._world = world
        self.view = view

    @property
    def title(self) -> str:
        return str(self.view.content.get("title", {}).get("text", ""))

    @property
    def text(self) -> str:
        return f"{self.title}\n{read(self.view.content, self.view.user.workspace.names)}".strip()

    @property
    def labels(self) -> list[str]:
        return list(self._fields())

    @property
    def buttons(self) -> list[str]:
        return button_labels(self.view.blocks)

    @property
    def errors(self) -> dict[str, str]:
        """By the label of the field that shows each."""
        labels = {block["block_id"]: label for label, (block, _) in self._fields().items()}
        return {labels[key]: text for key, text in self.view.errors.items()}

    @property
    def notice(self) -> str:
        return self.view.notice

    def __contains__(self, words: str) -> bool:
        return words in self.text

    def __repr__(self) -> str:
        return f"<screen {self.text!r} errors={self.errors}>"

    def wait_for(self, words: str, timeout: float = 10) -> "Screen":
        wait_for(lambda: words in self, timeout, lambda: f"{words!r} is not in {self!r}")
        return self

    def options(self, label: str) -> list[str]:
        return [option["text"]["text"] for option in options(self._field(label)[1])]

    def value(self, label: str) -> Any:
        """What a field shows: its text, its option's label, or a list of labels or file names."""
        with self._world.lock:
            block, element = self._field(label)
            value = inputs.value_of(self.view.values[block["block_id"]][element["action_id"]])
        if inputs.holds_many(element):
            return [item.get("name") or item["text"]["text"] for item in value]
        return value["text"]["text"] if isinstance(value, dict) else value

    def fill(self, label: str, value: Any, *, enter: bool = False) -> Ack | None:
        """Takes text, an option's label or value, a conversation's name, a file, or a list."""
        block, element = self._field(label)
        where = (self._world, self.view.user, self.view, block, element)
        held = resolve(self._world, self.view.user, element, value)
        ack = interactions.enter(*where, held)
        return interactions.enter(*where, held, "on_enter_pressed") if enter else ack

    def click(self, label: str) -> Ack | None:
        control = find_control(self._open().blocks, label)
        return interactions.press(self._world, self.view.user, self.view, *control)

    def submit(self) -> Ack | None:
        if "submit" not in self._open().content:
            raise NotPossibleError(f"There is no submit button on {self!r}")
        return interactions.submit(self._world, self.view)

    def close(self) -> None:
        interactions.close(self._world, self._open())

    def _open(self) -> View:
        if self.view is not self.view.user.home and self.view.user.modals[-1:] != [self.view]:
            raise NotPossibleError(f"The modal {self.title!r} is closed, or under another.")
        return self.view

    def _fields(self) -> dict[str, tuple[Json, Json]]:
        fields = {}
        for block, element in all_controls(self.view.blocks):
            if element["type"] in inputs.KEYS:
                label = block.get("label") or block.get("text") or element.get("placeholder")
                fields[label["text"] if label else element["action_id"]] = (block, element)
        return fields

    def _field(self, label: str) -> tuple[Json, Json]:
        self._open()
        fields = self._fields()
        return fields[_pick("field", label, list(fields))]


def _pick(what: str, wanted: str, labels: list[str]) -> str:
    matches = [wanted] if wanted in labels else [text for text in labels if text.startswith(wanted)]
    if len(set(matches)) != 1:
        raise NotPossibleError(f"No single {what} is labelled {wanted!r}. There are: {labels}")
    return matches[0]


def find_control(blocks: list[Json], label: str) -> tuple[Json, Json, Json | None]:
    """The first button or menu option with a label, as its block, element and option."""
    found: dict[str, tuple[Json, Json, Json | None]] = {}
    for block, element in all_controls(blocks):
        if element["type"] == "button":
            found.setdefault(element["text"]["text"], (block, element, None))
        elif element["type"] in ("overflow", "static_select") and block["type"] != "input":
            for option in options(element):
                found.setdefault(option["text"]["text"], (block, element, option))
    return found[_pick("button or option", label, list(found))]


def find_conversation(user: User, name: str | Conversation) -> Conversation:
    """By id, by a channel's name, or by the other side of a direct conversation."""
    wanted = (name if isinstance(name, str) else name.id).lstrip("#@").lower()
    for conversation in list(user.workspace.conversations.values()):
        if user.id in conversation.members and wanted in (
            conversation.id.lower(),
            directory.title(conversation, user).lower(),
        ):
            return conversation
    raise NotPossibleError(f"{user.name} is in no conversation named {name!r}.")


def attach(world: World, user: User, upload: Upload) -> File:
    name, content = (upload.name, upload.read_bytes()) if isinstance(upload, Path) else upload
    file = File(name, user.id, user.workspace, content)
    with world.lock:
        world.files[file.id] = file
    return file


def resolve(world: World, user: User, element: Json, value: Any) -> object:
    """What a person chose, as Slack holds it."""

    def option(wanted: str) -> Json:
        by_value = {item["value"]: item for item in options(element)}
        by_label = {item["text"]["text"]: item for item in options(element)}
        return by_value.get(wanted) or by_label[_pick("option", wanted, list(by_label))]

    def file(upload: Upload) -> Json:
        attached = attach(world, user, upload)
        attached.given_to_app = True
        return payloads.file(world, attached)

    def conversation(name: str) -> str:
        found = find_conversation(user, name)
        if found.kind not in element.get("filter", {}).get("include", [found.kind]):
            raise NotPossibleError(f"This menu does not offer {name!r}.")
        return found.id

    def person(name: str) -> str:
        people = {each.name: each.id for each in user.workspace.users.values()}
        return name if name in people.values() else people[_pick("person", name, list(people))]

    converters: dict[str, Callable[[Any], object]] = {
        "static_select": option,
        "radio_buttons": option,
        "checkboxes": option,
        "conversations_select": conversation,
        "multi_users_select": person,
        "file_input": file,
    }
    convert = converters.get(element["type"], str)
    if value in (None, ""):
        return None
    if inputs.holds_many(element):
        return [convert(item) for item in (value if isinstance(value, list) else [value])]
    return convert(value)
