"""Answering one request: in its ack while that is open, and after it by a call to Slack."""

import time
from collections.abc import Callable

from bot.slack.context.origin import Origin
from bot.slack.delivery.clients import Clients
from bot.slack.delivery.messenger import Messenger
from bot.slack.payloads.place import Place
from bot.slack.views.blocks import Json, Message, clipped
from handlers.reply.errors import UserError

_ACK_TRAVEL_SECONDS = 0.3


class Responder:
    """Knows what has been said so far, and so what the next message replaces."""

    def __init__(self, clients: Clients, origin: Origin, body: Json) -> None:
        place = origin.place if origin.thread_exists else Place(origin.place.channel)
        self.messenger = Messenger(clients, origin.team, origin.user, place, origin.response_url)
        self.ack: Json | None = None
        self.replacing = False
        """Whether the next private message takes the place of the last."""
        self._origin = origin
        self._body = body
        self._ack_is_open = True
        self._quiet_until = 0.0
        self._provisional_ts = ""

    @property
    def awaits_submission(self) -> bool:
        """Whether the ack can still keep a submitted modal open."""
        return self._ack_is_open and self._body.get("type") == "view_submission"

    @property
    def has_provisional(self) -> bool:
        """Whether a public message waits to be replaced."""
        return bool(self._provisional_ts)

    def leave_ack(self) -> None:
        """From now on, messages go by a call."""
        self._ack_is_open = False

    def replace_pressed_message(self) -> None:
        """The next private message takes the place of the one whose button was pressed."""
        self.replacing = bool(self._body["container"].get("is_ephemeral"))

    def tell(self, message: Message, *, provisional: bool = False) -> None:
        """Says it to the person alone. The next message replaces a `provisional` one."""
        if self._ack_is_open and "command" in self._body:
            self.answer_in_ack(message)
        else:
            time.sleep(max(0, self._quiet_until - time.monotonic()))
            self.messenger.tell(message, replacing=self.replacing)
        # Only the message that holds a button can be replaced, and never a command's reply.
        self.replacing &= provisional

    def say(self, message: Message, *, provisional: bool = False) -> str:
        """Answers as the person spoke, in public or in private. Gives a posted message's ts."""
        if not self._origin.public:
            self.tell(message, provisional=provisional)
            return ""
        ts, self._provisional_ts = self._provisional_ts, ""
        if ts:
            self.messenger.update(self._origin.place.channel, ts, message)
        else:
            ts = self.messenger.post(self._origin.place, message)
        self._provisional_ts = ts if provisional else ""
        return ts

    def answer_in_ack(self, message: Message) -> None:
        """For a slash command. Whatever follows must not overtake it."""
        self.ack = {"response_type": "ephemeral", **message.as_json()}
        self._quiet_until = time.monotonic() + _ACK_TRAVEL_SECONDS

    def keep_modal_open(self, error: UserError, block_id: Callable[[str], str] = str) -> None:
        """For a submission. Each problem goes on its field, or failing that on the first."""
        inputs = [b["block_id"] for b in self._body["view"]["blocks"] if b["type"] == "input"]
        errors: dict[str, str] = {}
        for problem in error.problems:
            places = (block_id(problem.key or ""), problem.key)
            place = next((each for each in places if each and each in inputs), inputs[0])
            errors[place] = clipped(f"{errors.get(place, '')} {problem.text}".strip(), 600)
        self.ack = {"response_action": "errors", "errors": errors}
