"""Asking a command, as the tests do."""

from dataclasses import replace
from datetime import UTC, datetime

import pytest

from handlers.reply.errors import UserError
from handlers.reply.records import Record
from handlers.run.intake import read


def answer(text):
    return read(text).answer()


def ask(text):
    return answer(text).reply.results


def warnings(text):
    return {warning.code for warning in answer(text).reply.warnings}


def refusal(text):
    with pytest.raises(UserError) as caught:
        answer(text)
    return str(caught.value)


class Channel:
    """Saves each answer as the next of ALT-1, ALT-2 and so on, under some presets."""

    def __init__(self, **presets):
        self.presets, self.saved = presets, []

    def get(self, number):
        return self.saved[number - 1]

    def answer(self, text, data=None):
        task = read(text, self)
        given = replace(task, presets=self.presets, data=data or task.data).answer()
        created = datetime(2026, 1, 1, tzinfo=UTC)
        self.saved.append(Record(len(self.saved) + 1, given, "U1", "", "C1", created, "0.0.1"))
        return given

    def ask(self, text, data=None):
        return self.answer(text, data).reply.results
