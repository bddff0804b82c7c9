"""The short form of a command about one result, such as log or track."""

from collections.abc import Mapping

from bot.slack.context.context import Context
from bot.slack.flows.recall import own_record
from bot.slack.payloads.buttons import ResultButton, stamp_of
from bot.slack.views.dialogs import DialogState, command_view
from handlers import commands
from handlers.grammar.parser import clean, parse
from handlers.grammar.statement import Statement, Token
from handlers.reply.errors import UserError
from handlers.reply.records import record_number
from handlers.reply.status import refuse_if_withdrawn
from handlers.requests.about_record import AboutRecord
from handlers.requests.command import Update
from handlers.run.task import Task


def open_short_form(context: Context, statement: Statement) -> None:
    """The statement has the result's id. Its keys fill their fields."""
    command, origin = commands.command(statement.command), context.origin
    assert issubclass(command.request, AboutRecord)
    record = context.records.get(max(record_number(word.value) or 0 for word in statement.words))
    refuse_if_withdrawn(record)
    if origin.public:
        context.messenger.require_member(origin.place)
    rest = str(statement.with_tokens(statement.words))
    button = ResultButton(rest, record.number, stamp=stamp_of(record))
    summary = f"{record.id}: {record.answer.reply.title}"
    view = command_view(
        DialogState(button, summary, **origin.for_modal()),
        command.request.dialog_title(statement) or command.title,
        command.request.dialog_keys(record),
        {token.key: token.value for token in statement.pairs},
    )
    context.messenger.call("views_open", trigger_id=origin.trigger_id, view=view)


def update_of(context: Context, state: DialogState, entered: Mapping[str, str]) -> Update:
    """What a submitted short form asks for."""
    own_record(context, state.button)
    statement = parse(state.button.text, commands.NAMES)
    values = ((key, " ".join(clean(value).split())) for key, value in entered.items())
    pairs = [Token(key, value) for key, value in values if value]
    update = Task(statement.with_tokens([*statement.tokens, *pairs])).run(context.records)
    if not isinstance(update, Update):
        raise UserError("Fill this in first.")
    return update
