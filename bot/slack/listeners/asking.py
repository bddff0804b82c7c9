"""A command as text: after /alt, after @alt, or in a direct message."""

from dataclasses import replace

from bot.slack.context.context import Context
from bot.slack.flows import run
from bot.slack.flows.failures import explaining
from bot.slack.payloads.attachments import Attachments
from bot.slack.payloads.buttons import Invocation
from bot.slack.payloads.sources import slack_source
from bot.slack.payloads.text import as_typed
from bot.slack.views.blocks import Json
from bot.store.errors import StoreUnavailable
from handlers import commands
from handlers.reply.errors import UserError
from handlers.reply.records import Record, record_number
from handlers.run.intake import amended, for_data, salvage

_RESENT_WITHIN_SECONDS = 3600
_SLACK_ITSELF = ("", "USLACK", "USLACKBOT")
_FROM_A_PERSON = (None, "file_share", "thread_broadcast")


def on_command(context: Context, body: Json) -> None:
    run.from_text(context, Invocation(as_typed(body.get("text", ""))))


def on_message(context: Context, body: Json) -> None:
    event = body["event"]
    from_bot = (
        event.get("bot_id") or event.get("bot_profile") or context.origin.user in _SLACK_ITSELF
    )
    if not from_bot and event.get("subtype") in _FROM_A_PERSON:
        context.later(_answer_message, context, body)


def _answer_message(context: Context, body: Json) -> None:
    event = body["event"]
    # By the message, not the event: Slack sends another event when a message is edited.
    key = f"message {event['channel']} {event['ts']} {event.get('edited', {}).get('ts', '')}"
    if not context.is_first(key, _RESENT_WITHIN_SECONDS):
        return
    text = as_typed(_addressed_part(body))
    attached = Attachments.of(event)
    if attached.file_id:
        run.from_text(context, Invocation(for_data(text), source=slack_source(attached.file_id)))
        return
    if attached.has_picture and not attached.rows and _needs_data(text):
        raise UserError("I can't read data from a picture. Attach the file, or paste its cells.")
    if attached.rows:
        is_what_if = not salvage(text, guess=False).command
        run.from_rows(context, text, attached, _latest(context) if is_what_if else None)
        return
    with explaining(context, Invocation(text)):
        run.from_text(context, *_in_context(context, text))


def _needs_data(text: str) -> bool:
    """Whether the text would take the thread's earlier data, if none came with it."""
    statement = salvage(text, guess=False)
    if not statement.command:
        return not statement.pairs
    has_id = any(record_number(word.value) for word in statement.words)
    return commands.command(statement.command).takes_data and not has_id and "\n" not in text


def _addressed_part(body: Json) -> str:
    """What follows the mention, as in "Doubtful. @alt ea=0.6", or else what precedes it."""
    text: str = body["event"].get("text") or ""
    bots = [each["user_id"] for each in body.get("authorizations") or () if each.get("is_bot")]
    before, mention, rest = text.partition(f"<@{bots[0]}" if bots else "<@")
    if not mention:
        return text
    return rest.partition(">")[2].lstrip(":, \u00a0").strip() or before.strip()


def _in_context(context: Context, text: str) -> tuple[Invocation, Record | None]:
    """Bare keys answer the open question here, or change the latest result: whichever is newer.

    A command that needs data takes that one's.
    """
    statement = salvage(text, guess=False)
    is_bare = statement.command in ("report", "show") and not statement.tokens
    if statement.command and not (is_bare or commands.command(statement.command).takes_data):
        return Invocation(text), None
    try:
        latest = _latest(context)
        question = context.store.questions.get(context.origin.workspace, *context.origin.place)
    except StoreUnavailable:
        if text and not statement.command:
            raise  # Only a what-if cannot do without them.
        return Invocation(text), None
    is_open = question and not (latest and latest.shares[-1].at > question.asked)
    has_id = any(record_number(word.value) for word in statement.words)
    if question and is_open and statement.pairs and not (statement.command or has_id):
        asked = Invocation.from_json(question.text)
        return replace(asked, text=amended(asked.text, text)), None
    if question and is_open and statement.command and not is_bare and _needs_data(text):
        return Invocation(text, source=Invocation.from_json(question.text).source), None
    return Invocation(text), latest


def _latest(context: Context) -> Record | None:
    if context.origin.place.thread:
        return context.store.reviews.latest_in_thread(
            context.origin.workspace, *context.origin.place, deadline=context.deadline
        )
    found = context.records.history(in_channel=True, search="", before=None, limit=1)
    return found[0] if found else None
