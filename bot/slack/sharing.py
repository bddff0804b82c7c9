"""Putting a result where others can see it, and keeping count of where that was."""

import hashlib
from dataclasses import replace
from datetime import UTC, datetime

from bot.slack import documents
from bot.slack.delivery.errors import RefusedError, UnconfirmedError
from bot.slack.failures import explanation
from bot.slack.place import Place
from bot.slack.result import Result
from bot.slack.views.blocks import Message
from bot.slack.views.notices import marked_notice, notice
from bot.slack.views.result import result_message
from bot.slack.visit import Visit
from bot.store.errors import StoreUnavailable
from handlers.reply.records import Share

_DOUBLE_CLICK_SECONDS = 20


def share(visit: Visit, result: Result, place: Place, comment: str = "") -> None:
    """Where that fails, the person is told why, and is given the result."""
    what = result.record.id if result.record else result.answer.repeat
    key = "share " + hashlib.sha256(repr((what, place, visit.user, comment)).encode()).hexdigest()
    if not visit.is_first(key, _DOUBLE_CLICK_SECONDS):
        return
    made = _share(visit, place, comment)
    try:
        if not (place.channel == visit.place.channel and visit.known_member):
            visit.courier.require_member(place)
        if place != visit.place:
            visit.courier.require_thread(place)
        ts = visit.courier.post(place, shared_message(result, made))
    except (RefusedError, UnconfirmedError) as error:
        if isinstance(error, RefusedError):
            visit.services.once.forget(visit.workspace, key)
        else:
            _remember(visit, result, made)  # If it did land, its buttons must work.
        _hand_back(visit, result, error, comment)
        return
    _remember(visit, result, replace(made, message=ts))
    if place.channel != visit.place.channel or visit.replacing:
        visit.tell(marked_notice(f"I shared {result.name} in <#{place.channel}>."))
    documents.follow_with_charts(visit, result, Place(place.channel, place.thread or ts))


def answer_in_public(visit: Visit, result: Result) -> None:
    """For a person who asked in a thread, or in their conversation with the bot."""
    made = _share(visit, visit.place)
    try:
        direct = visit.courier.is_direct(visit.place)
        ts = visit.say(
            result_message(result, posted=True) if direct else shared_message(result, made)
        )
    except (RefusedError, UnconfirmedError) as error:
        if isinstance(error, UnconfirmedError):
            _remember(visit, result, made)
        _hand_back(visit, result, error)
        return
    _remember(visit, result, replace(made, message=ts))
    documents.follow_with_charts(visit, result, visit.place)


def shared_message(result: Result, made: Share) -> Message:
    record = result.record and result.record.seen_from(made.channel)
    return result_message(replace(result, record=record), made, posted=True)


def _share(visit: Visit, place: Place, comment: str = "") -> Share:
    return Share(visit.user, datetime.now(UTC), place.channel, place.thread, comment=comment)


def _remember(visit: Visit, result: Result, made: Share) -> None:
    if result.record is None:
        return
    try:
        visit.store.reviews.add_share(visit.workspace, result.record, made, deadline=visit.deadline)
    except StoreUnavailable:
        text = f"I posted {result.name} but could not save that I did, so others can't review it."
        visit.tell(notice(f"{text} Share it again in a minute."))


def _hand_back(visit: Visit, result: Result, error: Exception, comment: str = "") -> None:
    failed = "⚠ I could not post this. " if isinstance(error, RefusedError) else "⚠ "
    notices = (
        failed + explanation(visit, error),
        *([f"Your comment: {comment}"] if comment else ()),
    )
    visit.tell(result_message(replace(result, notices=(*result.notices, *notices))))
