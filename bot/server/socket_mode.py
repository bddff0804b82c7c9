"""The Socket Mode connection: kept alive, and left without losing an ack.

It runs on websocket-client. The SDK's own client takes five failed pings to notice a dropped
connection, and is deaf for seconds after Slack asks it to reconnect.
"""

import logging
import threading
import time

from slack_bolt import App
from slack_bolt.adapter.socket_mode.websocket_client import SocketModeHandler
from slack_sdk.errors import SlackApiError

from bot.server.http import THREADS
from handlers.reply.errors import UserError

log = logging.getLogger(__name__)

PING_SECONDS = 5.0

_MISSED_PINGS = 4
_QUIET_SECONDS = 0.3
_LONGEST_GOODBYE_SECONDS = 3


class SocketMode:
    """The app's WebSocket to Slack, watched so that it is made again when it drops."""

    def __init__(self, bolt: App, app_token: str) -> None:
        self._handler = SocketModeHandler(
            bolt, app_token, ping_interval=PING_SECONDS, concurrency=THREADS
        )
        self._client = self._handler.client
        self._last_heard = time.time()
        self._closed = threading.Event()
        self._client.on_open_listeners.append(self._heard)
        self._client.on_message_listeners.append(self._heard)

    @property
    def connected(self) -> bool:
        socket = self._client.current_session and self._client.current_session.sock
        return bool(socket and socket.connected)

    def connect(self) -> None:
        try:
            self._client.connect()
        except (SlackApiError, OSError) as error:
            cause = error.response["error"] if isinstance(error, SlackApiError) else "no answer"
            raise UserError(
                f"Socket Mode could not connect ({cause}). Run altbot doctor."
            ) from None
        threading.Thread(target=self._watch, name="socket-watcher", daemon=True).start()

    def close(self) -> None:
        """An ack goes back over the socket, so that closes after a moment with no envelope."""
        self._closed.set()
        give_up = time.time() + _LONGEST_GOODBYE_SECONDS
        while time.time() < min(self._last_heard + _QUIET_SECONDS, give_up):
            time.sleep(0.02)
        self._client.close()

    def _heard(self, *_: object) -> None:
        self._last_heard = time.time()

    def _watch(self) -> None:
        """A connection that died in silence still looks open: only its pings go unanswered."""
        while not self._closed.wait(PING_SECONDS):
            session = self._client.current_session
            alive_at = max(self._last_heard, session.last_pong_tm if session else 0)
            if session and time.time() - alive_at > _MISSED_PINGS * PING_SECONDS:
                log.warning("Slack has stopped answering pings. Reconnecting")
                self._heard()
                session.close(timeout=0)
