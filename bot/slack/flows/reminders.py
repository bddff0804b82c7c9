"""Sending each reminder of a readout once, whichever replica finds it due."""

import json
import logging
import threading
from contextlib import suppress

from bot.slack.delivery.errors import RefusedError, UnconfirmedError
from bot.slack.delivery.messenger import Messenger
from bot.slack.flows.updates import redraw_cards
from bot.slack.payloads.place import Place, Team
from bot.slack.services import Services
from bot.slack.views import card
from bot.slack.views.blocks import Message
from bot.store.errors import StoreUnavailable
from bot.store.reminders import Reminder
from handlers.demonstration.log import Log
from handlers.reply.events import Card

log = logging.getLogger(__name__)

_POLL_SECONDS = 1
_STOP_SECONDS = 15
_MAY_PASS = ("unreachable", "ratelimited", "invalid_auth", "token_expired")


class ReminderSender:
    """Looks for due reminders from the moment that it is made.

    One that was claimed but never closed, as after a kill, falls due again. Whether it had been
    sent is then read from the owner's conversation with the bot, which is why it goes there.
    """

    def __init__(self, services: Services) -> None:
        self._services = services
        self._closed = threading.Event()
        self._thread = threading.Thread(target=self._run, name="reminders", daemon=True)
        self._thread.start()

    def close(self) -> None:
        self._closed.set()
        self._thread.join(_STOP_SECONDS)

    def _run(self) -> None:
        reminders, clock = self._services.store.reminders, self._services.clock
        while not self._closed.wait(_POLL_SECONDS):
            with suppress(StoreUnavailable):  # The store logs it, and a later round catches up.
                for due in reminders.due(clock()):
                    if not self._closed.is_set() and reminders.claim(due, clock()):
                        self._attempt(due)

    def _attempt(self, due: Reminder) -> None:
        """Where it does not close the reminder, that is tried again once its claim has lapsed."""
        reminders, details = self._services.store.reminders, {"workspace": due.workspace}
        try:
            was_sent = self._send(due)
        except (RefusedError, UnconfirmedError) as error:
            log.warning("A reminder was not sent", extra=details | {"cause": str(error)})
            if isinstance(error, RefusedError) and error.code not in _MAY_PASS:
                reminders.close(due, None)
        except StoreUnavailable:
            raise
        except Exception:
            log.exception("A reminder met a bug", extra=details)
        else:
            reminders.close(due, self._services.clock() if was_sent else None)

    def _send(self, due: Reminder) -> bool:
        services, team = self._services, Team(*json.loads(due.team))
        record = services.store.records.get(due.workspace, due.number)
        test = Log.of(record) if record else None
        if not (record and test and services.settings.allows(team.team_id, team.enterprise_id)):
            return False
        messenger = Messenger(services.clients, team, test.start.user, Place(), "")
        links = (messenger.link_to(each.channel, each.message) for each in record.events_of(Card))
        message = card.reminder(record, test, due.readout, next(links, ""))
        if not (due.claimed and _has_arrived(messenger, message)):
            messenger.post(messenger.direct, message)
        redraw_cards(messenger, record, services.clock())
        return True


def _has_arrived(messenger: Messenger, message: Message) -> bool:
    try:
        latest = messenger.call(
            "conversations_history", channel=messenger.direct.channel, limit=200
        )
    except RefusedError as error:
        if error.code in _MAY_PASS:
            raise
        return False  # Twice is better than never.
    return any(
        each.get("bot_id") and each.get("text") == message.text for each in latest["messages"]
    )
