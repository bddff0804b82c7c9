"""waitress in a thread, with a stop that finishes what it has.

It leans on parts of waitress that are not public, so pyproject.toml bounds the version.
"""

import threading
import time
from concurrent.futures import ThreadPoolExecutor
from typing import Any, cast
from wsgiref.types import WSGIApplication

from waitress import wasyncore
from waitress.channel import HTTPChannel
from waitress.server import create_server

from handlers.reply.errors import UserError

# A thread waits for its record to be committed. With one for each client, none queues behind a
# hung database, and the more that wait the larger the batch.
THREADS = 256
_IDLE_SECONDS = 0.25


class _Connection(HTTPChannel):
    def writable(self) -> bool:
        """Not while a thread is still writing the response.

        Otherwise waitress polls without pause, and starves that very thread of the interpreter:
        with more clients than threads, that took most of the processor.
        """
        own = cast("Any", self)
        being_written = own.requests and own.total_outbufs_len < own.adj.outbuf_high_watermark
        return not being_written and bool(super().writable())


class _Threads:
    """Started as they are needed. waitress's own pool starts them all, and uses each in turn."""

    def __init__(self, most: int) -> None:
        self._pool = ThreadPoolExecutor(most, thread_name_prefix="request")

    def add_task(self, connection: _Connection) -> None:
        self._pool.submit(connection.service)

    def shutdown(self) -> None:
        self._pool.shutdown(wait=False, cancel_futures=True)


class HttpServer:
    """Serves from the moment that it is made. Raises UserError where it cannot listen."""

    # Slack's largest is a 250 kB view or a 40,000-character message, URL-encoded and sent twice.
    largest_body = 2 * 2**20

    def __init__(self, app: WSGIApplication, host: str, port: int, threads: int = THREADS) -> None:
        self._sockets: dict[int, Any] = {}
        try:
            server = create_server(
                app,
                self._sockets,
                host=host,
                port=port,
                _dispatcher=cast("Any", _Threads(threads)),
                connection_limit=1000,
                asyncore_use_poll=True,
                max_request_body_size=self.largest_body,
                clear_untrusted_proxy_headers=False,
                ident="",
            )
        except (OSError, OverflowError, ValueError) as error:
            raise UserError(
                f"I can't listen on {host}:{port}: {error}. Choose another HOST or PORT."
            ) from None
        self._server = cast("Any", server)  # Its type stubs lack what a clean stop needs.
        self._listeners = [
            each for each in self._sockets.values() if getattr(each, "accepting", False)
        ]
        for listener in self._listeners:
            listener.channel_class = _Connection
        self.port = int(self._listeners[0].effective_port)
        self._thread = threading.Thread(target=self._server.run, name="http", daemon=True)
        self._thread.start()

    def close(self, seconds: float = 5) -> None:
        """Refuses new connections, and answers every request that has arrived."""
        if not self._thread.is_alive():
            return
        # Only the server's own thread may touch its sockets.
        in_its_thread = self._listeners[0].trigger.pull_trigger
        in_its_thread(self._stop_listening)
        give_up = time.monotonic() + seconds
        while time.monotonic() < give_up and any(map(_is_busy, list(self._sockets.values()))):
            time.sleep(0.02)
        self._server.task_dispatcher.shutdown()
        in_its_thread(lambda: wasyncore.close_all(self._sockets))
        self._thread.join(seconds)

    def _stop_listening(self) -> None:
        for listener in self._listeners:
            # Closing would reset the connections that the kernel has already accepted.
            known = -1
            while known < len(self._sockets):
                known = len(self._sockets)
                listener.handle_accept()
            wasyncore.dispatcher.close(listener)


def _is_busy(channel: Any) -> bool:
    if not hasattr(channel, "requests"):
        return bool(channel.accepting)
    just_connected = time.time() - channel.creation_time < _IDLE_SECONDS
    return bool(channel.requests or channel.request or channel.total_outbufs_len or just_connected)
