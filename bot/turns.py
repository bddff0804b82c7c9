"""Requests take turns at the processor.

Python runs one thread at a time anyway. But a store thread needs the interpreter a dozen times
for each commit, and behind hundreds of busy requests it would miss its deadline. With turns it
waits behind two.
"""

import threading
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager

_AT_ONCE = 2
# Past this a request goes ahead regardless, so that a slow one cannot make the others late.
_LONGEST_WAIT_SECONDS = 2.0

# Not a semaphore, which lets newcomers push in and so leaves a few waiting too long.
_line: deque[threading.Event] = deque()
_lock = threading.Lock()
_mine = threading.local()


@contextmanager
def taking_a_turn() -> Iterator[None]:
    _mine.turn = turn = threading.Event()
    with _lock:
        _line.append(turn)
        if len(_line) <= _AT_ONCE:
            turn.set()
    turn.wait(_LONGEST_WAIT_SECONDS)
    try:
        yield
    finally:
        give_up_turn()


def give_up_turn() -> None:
    """Before waiting on anything. What is left of the request runs without a turn."""
    if turn := getattr(_mine, "turn", None):
        _mine.turn = None
        with _lock:
            _line.remove(turn)
            if len(_line) >= _AT_ONCE:
                _line[_AT_ONCE - 1].set()
