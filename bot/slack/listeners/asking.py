"""A command as text: after /alt, after @alt, or in a direct message."""

from dataclasses import replace

from bot.slack import desk
from bot.slack.failures import explaining
from bot.slack.order import Order
from bot.slack.sources import slack_source
from bot.slack.text import as_typed
from bot.slack.visit import Visit
from bot.store.errors import StoreUnavailable
from handlers import commands
from handlers.reply.errors import UserError
from handlers.reply.records import Record, record_number
from handlers.run.intake import amended, for_data, salvage

_RESENT_WITHIN_SECONDS = 3600
_FROM_A_PERSON = (None, "file_share", "thread_broadcast")


def on_command(visit: Visit) -> None:
    desk.serve(visit, Order(as_typed(visit.body.get("text", ""))))


def on_message(visit: Visit) -> None:
    event = visit.body["event"]
    from_bot = event.get("bot_id") or event.get("bot_profile") or visit.user in ("", "USLACKBOT")
    if not from_bot and event.get("subtype") in _FROM_A_PERSON:
        visit.later(_answer_message, visit)


def _answer_message(visit: Visit) -> None:
    event = visit.body["event"]
    # By the message, not the event: Slack sends another event when a message is edited.
    key = f"message {event['channel']} {event['ts']} {event.get('edited', {}).get('ts', '')}"
    if not visit.is_first(key, _RESENT_WITHIN_SECONDS):
        return
    text = as_typed(_addressed_part(visit))
    files = event.get("files") or []
    if not files:
        with explaining(visit, Order(text)):
            desk.serve(visit, *_in_context(visit, text))
        return
    order = Order(for_data(text), source=slack_source(files[0]["id"]))
    if len(files) > 1:
        raise UserError(
            f"That message has {len(files)} files. Send one, with all of the data in it."
        )
    desk.serve(visit, order)


def _addressed_part(visit: Visit) -> str:
    """What follows the mention, as in "Doubtful. @alt ea=0.6", or else what precedes it."""
    text: str = visit.body["event"].get("text") or ""
    bots = [
        each["user_id"] for each in visit.body.get("authorizations") or () if each.get("is_bot")
    ]
    before, mention, rest = text.partition(f"<@{bots[0]}" if bots else "<@")
    if not mention:
        return text
    return rest.partition(">")[2].lstrip(":, \u00a0").strip() or before.strip()


def _in_context(visit: Visit, text: str) -> tuple[Order, Record | None]:
    """Bare keys answer the open question here, or change the latest result: whichever is newer."""
    statement = salvage(text, guess=False)
    if statement.command and not commands.command(statement.command).takes_data:
        return Order(text), None
    try:
        latest = _latest(visit)
        question = visit.store.questions.get(visit.workspace, *visit.place)
    except StoreUnavailable:
        if text and not statement.command:
            raise  # Only a what-if cannot do without them.
        return Order(text), None
    is_open = question and not (latest and latest.shares[-1].at > question.asked)
    has_id = any(record_number(word.value) for word in statement.words)
    if question and is_open and statement.pairs and not (statement.command or has_id):
        asked = Order.from_json(question.text)
        return replace(asked, text=amended(asked.text, text)), None
    return Order(text), latest


def _latest(visit: Visit) -> Record | None:
    if visit.place.thread:
        return visit.store.reviews.latest_in_thread(
            visit.workspace, *visit.place, deadline=visit.deadline
        )
    found = visit.records.history(in_channel=True, search="", before=None, limit=1)
    return found[0] if found else None
