"""Asking a command, as the tests do."""

import pytest

from handlers.reply.errors import UserError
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
