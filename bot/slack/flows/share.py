"""Putting a result where others can see it, and keeping count of where that was."""

import hashlib
from dataclasses import replace
from datetime import UTC, datetime

from bot.slack.context.context import Context
from bot.slack.delivery.errors import RefusedError, UnconfirmedError
from bot.slack.flows import documents
from bot.slack.flows.failures import explanation
from bot.slack.payloads.place import Place
from bot.slack.payloads.text import escaped
from bot.slack.views.blocks import Message, clipped
from bot.slack.views.notices import marked_notice, notice
from bot.slack.views.result import Result, result_message
from bot.store.errors import StoreUnavailable
from handlers.reply.records import Share

_DOUBLE_CLICK_SECONDS = 20
_LONGEST_ANNOUNCEMENT = 500


def post(context: Context, result: Result, place: Place, comment: str = "") -> None:
    """Posts a result. Where that fails, the person is told why, and is given the result."""
    what = result.record.created if result.record else result.answer.repeat
    key = (
        "share "
        + hashlib.sha256(repr((what, place, context.origin.user, comment)).encode()).hexdigest()
    )
    if not context.is_first(key, _DOUBLE_CLICK_SECONDS):
        return
    made = _share(context, place, comment)
    try:
        if not (place.channel == context.origin.place.channel and context.origin.known_member):
            context.messenger.require_member(place)
        if place != context.origin.place:
            context.messenger.require_thread(place)
        ts = context.messenger.post(place, shared_message(result, made))
    except (RefusedError, UnconfirmedError) as error:
        if isinstance(error, RefusedError):
            context.services.deduplicator.forget(context.origin.workspace, key)
        else:
            _remember(context, result, made)  # If it did land, its buttons must work.
        _hand_back(context, result, error, comment)
        return
    _remember(context, result, replace(made, message=ts))
    if place.channel != context.origin.place.channel or context.responder.replacing:
        context.responder.tell(marked_notice(f"I shared {result.name} in <#{place.channel}>."))
    documents.follow_with_charts(context, result, Place(place.channel, place.thread or ts))


def answer_in_public(context: Context, result: Result) -> None:
    """For a person who asked in a thread, or in their conversation with the bot."""
    made = _share(context, context.origin.place)
    try:
        direct = context.messenger.is_direct(context.origin.place)
        ts = context.responder.say(
            result_message(result, posted=True) if direct else shared_message(result, made)
        )
    except (RefusedError, UnconfirmedError) as error:
        if isinstance(error, UnconfirmedError):
            _remember(context, result, made)
        _hand_back(context, result, error)
        return
    _remember(context, result, replace(made, message=ts))
    documents.follow_with_charts(context, result, context.origin.place)


def announce(context: Context, what: str) -> None:
    """Tells the whole conversation what the person did."""
    here = Place(context.origin.place.channel)
    if here.channel and not context.messenger.is_direct(here):
        text = f"<@{context.origin.user}> {escaped(clipped(what, _LONGEST_ANNOUNCEMENT))}"
        context.messenger.post(here, marked_notice(text))


def shared_message(result: Result, made: Share) -> Message:
    record = result.record and result.record.seen_from(made.channel)
    return result_message(replace(result, record=record), made, posted=True)


def _share(context: Context, place: Place, comment: str = "") -> Share:
    return Share(
        context.origin.user, datetime.now(UTC), place.channel, place.thread, comment=comment
    )


def _remember(context: Context, result: Result, made: Share) -> None:
    if result.record is None:
        return
    try:
        context.store.reviews.add_share(
            context.origin.workspace, result.record, made, deadline=context.deadline
        )
    except StoreUnavailable:
        text = f"I posted {result.name} but could not save that I did, so others can't review it."
        context.responder.tell(notice(f"{text} Share it again in a minute."))


def _hand_back(context: Context, result: Result, error: Exception, comment: str = "") -> None:
    failed = "⚠ I could not post this. " if isinstance(error, RefusedError) else "⚠ "
    notices = (
        failed + explanation(context, error),
        *([f"Your comment: {comment}"] if comment else ()),
    )
    context.responder.tell(result_message(replace(result, notices=(*result.notices, *notices))))
