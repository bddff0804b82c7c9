"""The shape and size of each block and element, and the surfaces that take it."""

from bot.sandbox.blockkit.rules import (
    Rule,
    anything,
    array,
    by_type,
    flag,
    integer,
    matching,
    record,
    string,
)

UNLIMITED = 1_000_000
ID = string(255)


def plain(longest: int) -> Rule:
    return by_type(plain_text=record({"text": string(longest)}, emoji=flag))


def text(longest: int, **others: Rule) -> Rule:
    return by_type(
        plain_text=record({"text": string(longest)}, emoji=flag),
        mrkdwn=record({"text": string(longest)}, verbatim=flag),
        **others,
    )


def block(required: dict[str, Rule], /, **optional: Rule) -> Rule:
    return record(required, block_id=ID, **optional)


def control(required: dict[str, Rule], /, **optional: Rule) -> Rule:
    return record(required, action_id=ID, **optional)


def field(required: dict[str, Rule], /, **optional: Rule) -> Rule:
    return control(required, focus_on_load=flag, **optional)


STYLE = matching("primary|danger")
CONFIRM = record(
    {"title": plain(100), "text": text(300), "confirm": plain(30), "deny": plain(30)}, style=STYLE
)
OPTION = record({"text": plain(75), "value": string(150)}, description=plain(75), url=string(3000))
CHOICE = record({"text": text(75), "value": string(150)}, description=text(75))
PICTURE = {
    "image_url": string(3000),
    "slack_file": record({}, id=matching("F[A-Z0-9]{8,}"), url=string(3000)),
}
IMAGE = record({"alt_text": string(2000)}, **PICTURE)
TYPED = {
    "placeholder": plain(150),
    "dispatch_action_config": record(
        {"trigger_actions_on": array(matching("on_enter_pressed|on_character_entered"), 2)}
    ),
}

BUTTONS = {
    "button": control(
        {"text": plain(75)},
        value=string(2000),
        url=string(3000),
        style=STYLE,
        confirm=CONFIRM,
        accessibility_label=string(75),
    ),
    "overflow": control({"options": array(OPTION, 5)}, confirm=CONFIRM),
}
PICKERS = {
    "static_select": field(
        {},
        options=array(OPTION, 100),
        option_groups=array(record({"label": plain(75), "options": array(OPTION, 100)}), 100),
        initial_option=OPTION,
        placeholder=plain(150),
        confirm=CONFIRM,
    ),
    "radio_buttons": field({"options": array(CHOICE, 10)}, initial_option=CHOICE),
    "checkboxes": field({"options": array(CHOICE, 10)}, initial_options=array(CHOICE, 10)),
    "multi_users_select": field({}, placeholder=plain(150), max_selected_items=integer(1, 100)),
    "conversations_select": field(
        {},
        placeholder=plain(150),
        initial_conversation=matching("[CDG][A-Z0-9]+"),
        default_to_current_conversation=flag,
        response_url_enabled=flag,
        filter=record(
            {},
            include=array(matching("im|mpim|private|public"), 4),
            exclude_bot_users=flag,
            exclude_external_shared_channels=flag,
        ),
    ),
}
INPUTS = PICKERS | {
    "plain_text_input": field(
        {},
        initial_value=string(3000, 0),
        multiline=flag,
        min_length=integer(0, 3000),
        max_length=integer(1, 3000),
        **TYPED,
    )
}
MODAL_INPUTS = INPUTS | {
    "number_input": field(
        {"is_decimal_allowed": flag}, initial_value=ID, min_value=ID, max_value=ID, **TYPED
    ),
    "file_input": control({}, filetypes=array(ID, UNLIMITED), max_files=integer(1, 10)),
}

SPAN_STYLE = record({}, bold=flag, italic=flag, strike=flag, code=flag)
SPAN = by_type(
    text=record({"text": string(UNLIMITED)}, style=SPAN_STYLE),
    link=record({"url": string(3000)}, text=string(UNLIMITED), style=SPAN_STYLE),
    user=record({"user_id": ID}, style=SPAN_STYLE),
    channel=record({"channel_id": ID}, style=SPAN_STYLE),
    emoji=record({"name": ID}),
    broadcast=record({"range": matching("here|channel|everyone")}),
    date=record({"timestamp": anything, "format": ID}, fallback=ID, style=SPAN_STYLE),
)
SPANS = {"elements": array(SPAN, UNLIMITED)}
RICH_PART = by_type(
    rich_text_section=record(SPANS),
    rich_text_preformatted=record(SPANS, border=integer(0, 1)),
    rich_text_quote=record(SPANS, border=integer(0, 1)),
    rich_text_list=record(
        {"style": matching("bullet|ordered"), "elements": array(record(SPANS), UNLIMITED)},
        indent=integer(0, 8),
    ),
)
RICH_TEXT = block({"elements": array(RICH_PART, UNLIMITED)})
CELL = by_type(
    raw_text=record({"text": string(UNLIMITED)}),
    raw_number=record({"value": anything}, text=string(UNLIMITED)),
    rich_text=RICH_TEXT,
)


def input_block(elements: dict[str, Rule]) -> Rule:
    return block(
        {"label": plain(2000), "element": by_type(**elements)},
        hint=plain(2000),
        optional=flag,
        dispatch_action=flag,
    )


ESTABLISHED = {
    "header": block({"text": plain(150)}),
    "section": block(
        {},
        text=text(3000),
        fields=array(text(2000), 10),
        accessory=by_type(image=IMAGE, **BUTTONS, **PICKERS),
        expand=flag,
    ),
    "context": block({"elements": array(text(3000, image=IMAGE), 10)}),
    "divider": block({}),
    "actions": block({"elements": array(by_type(**BUTTONS, **PICKERS), 25)}),
    "image": block({"alt_text": string(2000)}, title=plain(2000), **PICTURE),
    "rich_text": RICH_TEXT,
    "input": input_block(INPUTS),
}
# The page draws no other of the newer blocks, so the sandbox takes no other.
WITH_TABLES = ESTABLISHED | {
    "table": block({"rows": array(array(CELL, 20), 100)}, column_settings=array(anything, 20))
}

MESSAGE_BLOCKS = array(by_type(**WITH_TABLES), 50, least=0)
# An ack gets no error back and no second chance, so it may not risk a newer block.
ACK_BLOCKS = array(by_type(**ESTABLISHED), 50, least=0)

VIEW_FIELDS = {
    "private_metadata": string(3000, 0),
    "callback_id": string(255, 0),
    "external_id": string(255, 0),
}
MODAL_BLOCK = by_type(**ESTABLISHED | {"input": input_block(MODAL_INPUTS)})
VIEW = by_type(
    home=record({"blocks": array(by_type(**WITH_TABLES), 100, least=0)}, **VIEW_FIELDS),
    modal=record(
        {"title": plain(24), "blocks": array(MODAL_BLOCK, 100, least=0)},
        submit=plain(24),
        close=plain(24),
        clear_on_close=flag,
        notify_on_close=flag,
        **VIEW_FIELDS,
    ),
)
MESSAGE_TEXT = string(4000, 0)
TABLE_CHARACTERS = 10_000
VIEW_BYTES = 250_000
