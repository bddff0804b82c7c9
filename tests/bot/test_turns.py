"""Two requests compute at once, and the rest follow in the order that they came."""

import threading

import pytest

from bot import turns
from bot.sandbox.basics import wait_for


class Requests:
    def __init__(self):
        self.started, self.threads, self.go = [], [], {}

    def arrive(self, name, *, waits_for_store=False):
        self.go[name] = threading.Event()

        def serve():
            with turns.taking_a_turn():
                if waits_for_store:
                    turns.give_up_turn()
                self.started.append(name)
                self.go[name].wait(30)

        before = len(turns._line)
        self.threads.append(threading.Thread(target=serve))
        self.threads[-1].start()
        wait_for(lambda: name in self.started or len(turns._line) > before, 10, str)

    def have_started(self, names):
        wait_for(lambda: set(names) <= set(self.started), 10, lambda: str(self.started))
        return set(self.started) == set(names)


@pytest.fixture
def requests(monkeypatch):
    monkeypatch.setattr(turns, "_LONGEST_WAIT_SECONDS", 30)
    requests = Requests()
    yield requests
    for go in requests.go.values():
        go.set()
    for thread in requests.threads:
        thread.join()
    assert not turns._line


def test_a_finished_request_hands_its_turn_to_the_one_that_has_waited_longest(requests):
    for name in "abcd":
        requests.arrive(name)
    assert requests.have_started("ab")
    requests.go["b"].set()
    assert requests.have_started("abc")


def test_a_request_that_waits_for_the_store_holds_no_turn(requests):
    for name in "abc":
        requests.arrive(name, waits_for_store=True)
    assert requests.have_started("abc")


def test_slow_requests_cannot_hold_the_others_past_the_longest_wait(requests, monkeypatch):
    monkeypatch.setattr(turns, "_LONGEST_WAIT_SECONDS", 0.01)
    for name in "abc":
        requests.arrive(name)
    assert requests.have_started("abc")
