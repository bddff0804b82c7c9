"""Adding to a saved result, and bringing its messages, its card and its thread up to date."""

import json
from contextlib import suppress
from dataclasses import replace
from datetime import datetime

from bot.slack.context.context import Context
from bot.slack.delivery.errors import RefusedError, UnconfirmedError
from bot.slack.delivery.messenger import Messenger
from bot.slack.flows import share
from bot.slack.flows.recall import recalled
from bot.slack.payloads.place import Place
from bot.slack.views.card import card
from bot.slack.views.notices import notice
from bot.slack.views.result import result_message
from bot.slack.views.review import announcement
from bot.store.errors import StoreUnavailable
from bot.store.reminders import Schedule
from handlers.demonstration.log import Log
from handlers.reply.errors import UserError
from handlers.reply.events import Card, Event, LogEntry, ReviewRequest, Start
from handlers.reply.records import Decision, Record
from handlers.requests.command import Update

_NO_CARD = "The test is tracked, but I can't keep its card here. Type /invite @alt, then track {}."


def commit(context: Context, update: Update) -> Record:
    """Stores the update, and gives the record as it then stands."""
    record, who = update.record, context.origin
    if reviewers := {each.reviewer for each in update.additions if isinstance(each, ReviewRequest)}:
        _require_members(context, reviewers)
    for decision in (each for each in update.additions if isinstance(each, Decision)):
        record = context.store.reviews.add_decision(
            who.workspace, record.number, decision, deadline=context.deadline
        )
    if events := [each for each in update.additions if isinstance(each, Event)]:
        due = update.reminders
        schedule = None if due is None else Schedule(due, json.dumps(who.team))
        record = context.store.events.add(
            who.workspace, record, events, schedule, deadline=context.deadline
        )
    return record


def publish(context: Context, update: Update, record: Record, clicked: str = "") -> Place:
    """Gives the result's thread. `clicked` is the result's message, if a button on it led here."""
    added, here = update.additions, context.origin.place
    shows_card = not (added or update.then) or any(isinstance(each, Start) for each in added)
    asks = any(isinstance(each, ReviewRequest) for each in added)
    if (shows_card or asks) and here.channel and not record.is_shared_in(here.channel):
        if added:
            share.post(context, recalled(record), here)
        record = _afresh(context, record)
    elif not all(isinstance(each, LogEntry) for each in added):
        _redraw(context, record, clicked)
    # Another change may have been drawn in between, and then overwritten by ours.
    redraw_cards(context.messenger, record, context.services.clock())
    if _changes_in(now := _afresh(context, record)) > _changes_in(record):
        _redraw(context, now, clicked)
        redraw_cards(context.messenger, now, context.services.clock())
    thread = _thread(context, now, of_its_card=all(isinstance(each, LogEntry) for each in added))
    is_seen = shows_card and _post_card(context, now, thread)
    if (message := announcement(record, added, update.summary)) and thread.channel:
        with suppress(RefusedError, UnconfirmedError):  # The result's own message says it too.
            context.messenger.post(thread, message)
            is_seen = True
    if not (clicked or (is_seen and thread == here)):
        context.responder.tell(notice(update.summary))
    return thread


def redraw_cards(messenger: Messenger, record: Record, now: datetime) -> None:
    for posted in record.events_of(Card):
        seen = record.seen_from(posted.channel)
        if log := Log.of(seen):
            with suppress(RefusedError, UnconfirmedError):  # The next entry draws it again.
                messenger.update(posted.channel, posted.message, card(seen, log, now))


def _require_members(context: Context, reviewers: set[str]) -> None:
    channel = context.origin.place.channel
    if channel.startswith("D") or not channel:
        raise UserError("A review needs a channel that its reviewers are in. Ask for it there.")
    if outside := reviewers - context.messenger.members_among(channel, reviewers):
        count = "A reviewer is" if len(outside) == 1 else f"{len(outside)} reviewers are"
        raise UserError(f"{count} not in this conversation. Invite them, then ask again.")


def _afresh(context: Context, record: Record) -> Record:
    with suppress(StoreUnavailable):
        return context.store.records.get(context.origin.workspace, record.number) or record
    return record


def _changes_in(record: Record) -> int:
    return len(record.decisions) + len(record.events)


def _thread(context: Context, record: Record, *, of_its_card: bool) -> Place:
    """The person's own if the result is in it, or else the nearest that it is in."""
    here = context.origin.place
    cards = [Place(each.channel, each.thread) for each in record.events_of(Card)]
    shares = [
        Place(each.channel, "" if each.is_private else each.thread or each.message)
        for each in reversed(record.shares)
    ]
    places = cards if cards and of_its_card else shares
    return min(places, key=lambda p: (p != here, p.channel != here.channel), default=here)


def _post_card(context: Context, record: Record, thread: Place) -> bool:
    """A test has one card. Whoever asks for it again is shown a copy."""
    seen, now = record.seen_from(context.origin.place.channel), context.services.clock()
    if (log := Log.of(seen)) is None:
        return False
    if record.events_of(Card) or thread.channel != log.start.channel:
        context.responder.tell(card(seen, log, now))
        return True
    ts = ""
    with suppress(RefusedError, UnconfirmedError):
        ts = context.messenger.post(thread, card(seen, log, now))
    if not ts:
        context.responder.tell(notice(_NO_CARD.format(record.id)))
        return True
    signature = vars(context.records.signature) | thread._asdict()
    posted = Card(**signature, message=ts)
    context.store.events.add(context.origin.workspace, record, [posted], deadline=context.deadline)
    return True


def _redraw(context: Context, record: Record, clicked: str) -> None:
    result, drawn = recalled(record), set()
    for made in (made for made in record.shares if made.message):
        own = result_message(replace(result, is_recalled=True), posted=True)
        with suppress(RefusedError, UnconfirmedError):
            message = own if made.is_private else share.shared_message(result, made)
            context.messenger.update(made.channel, made.message, message)
            drawn.add(made.message)
    here = [made for made in record.shares if made.channel == context.origin.place.channel]
    if clicked and clicked not in drawn and here:
        # Posted where the bot is no member: only the click's own address can change it.
        made = next((each for each in here if each.message == clicked), here[-1])
        message = share.shared_message(result, replace(made, message=clicked))
        context.messenger.respond(message, response_type="in_channel", replace_original=True)
