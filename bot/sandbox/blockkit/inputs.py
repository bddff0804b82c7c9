"""The value of an input, in the shape that `state.values` gives it."""

from typing import Any

from bot.sandbox.blockkit.tree import Json

# For each kind of input: where its value is reported, and where its first value is declared.
KEYS = {
    "plain_text_input": ("value", "initial_value"),
    "number_input": ("value", "initial_value"),
    "static_select": ("selected_option", "initial_option"),
    "radio_buttons": ("selected_option", "initial_option"),
    "checkboxes": ("selected_options", "initial_options"),
    "conversations_select": ("selected_conversation", "initial_conversation"),
    "multi_users_select": ("selected_users", "initial_users"),
    "file_input": ("files", ""),
}
FILE_INPUT_BYTES = 10 * 1024 * 1024


def state(element: Json, value: object) -> Json:
    kind = element["type"]
    return {"type": kind, KEYS[kind][0]: value or ([] if holds_many(element) else None)}


def holds_many(element: Json) -> bool:
    return element["type"] in ("checkboxes", "multi_users_select", "file_input")


def initial_state(element: Json, current_conversation: str | None) -> Json:
    value = element.get(KEYS[element["type"]][1])
    if not value and element.get("default_to_current_conversation"):
        value = current_conversation
    return state(element, value)


def value_of(held: Json) -> Any:
    return held[KEYS[held["type"]][0]]


def refusal(block: Json, held: Json) -> str | None:
    """Why Slack's client would not let a form go with this value in an input block."""
    element, value = block["element"], value_of(held)
    if not value:
        return None if block.get("optional") else "Please complete this required field."
    if element["type"] == "file_input":
        return _file_refusal(element, value)
    least, most = element.get("min_length", 0), element.get("max_length", 3000)
    if element["type"] == "plain_text_input" and not least <= len(value) <= most:
        return f"Enter from {least} to {most:,} characters."
    return None


def _file_refusal(element: Json, files: list[Json]) -> str | None:
    if len(files) > element.get("max_files", 10):
        return f"Choose at most {element.get('max_files', 10)} of the files."
    if any(file["size"] > FILE_INPUT_BYTES for file in files):
        return "A file in a form can be at most 10 MB."
    kinds = element.get("filetypes")
    if kinds and any(file["name"].rpartition(".")[2].lower() not in kinds for file in files):
        return f"Choose a file of one of these types: {', '.join(kinds)}."
    return None


def dispatches(block: Json, element: Json, trigger: str) -> bool:
    """Whether a change to an input is sent to the app at once."""
    if block["type"] == "input" and not block.get("dispatch_action"):
        return False
    if KEYS[element["type"]][0] != "value":
        return trigger == "on_character_entered"
    config = element.get("dispatch_action_config", {})
    return trigger in config.get("trigger_actions_on", ["on_enter_pressed"])
