"""The one place that tells a user's mistake from our bug. The person always hears back."""

import logging
import secrets
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace

from bot.slack import sources
from bot.slack.actions import SLASH_COMMAND, Action
from bot.slack.delivery.errors import RefusedError, UnconfirmedError
from bot.slack.order import LONGEST_VALUE, Order
from bot.slack.views import blocks
from bot.slack.views.blocks import Json, Message
from bot.slack.views.notices import notice
from bot.slack.visit import Visit
from bot.store.errors import StoreUnavailable
from bot.workers.errors import Busy, JobFailed
from handlers import commands
from handlers.grammar.parser import LONGEST_COMMAND, clean
from handlers.reply.errors import UserError
from handlers.reply.records import DataFile
from handlers.run.intake import amended, salvage

log = logging.getLogger(__name__)

STORE_DOWN = "I can't reach the saved results just now. Try again in a minute."


@contextmanager
def explaining(
    visit: Visit, order: Order | None = None, retry: Action = Action.RUN
) -> Iterator[None]:
    """Turns any failure into a message. With an `order`, the message offers a way on."""
    try:
        yield
    except Exception as error:  # noqa: BLE001
        text, is_mistake = explanation(visit, error), isinstance(error, UserError)
        buttons: list[Json] = []
        if order and isinstance(error, UserError):
            buttons = _ways_on(visit, order, error) if retry is Action.RUN else []
        elif order:
            buttons = order_button(
                visit, "Retry", retry, replace(order, replaces=retry is Action.RUN)
            )
        typed = clean(order.text) if order and retry is Action.RUN else ""
        message = notice(
            text, typed and f"{'@alt' if visit.public else SLASH_COMMAND} {typed}", buttons
        )
        is_slacks = isinstance(error, RefusedError | UnconfirmedError)
        _report(visit, message, in_the_open=not is_slacks and (is_mistake or order is not None))


def _report(visit: Visit, message: Message, *, in_the_open: bool) -> None:
    try:
        if in_the_open and visit.public:
            with suppress(RefusedError, UnconfirmedError):
                visit.say(message)
                return
        visit.tell(message)
    except Exception:
        log.exception("A failure could not be reported to the person")


def explanation(visit: Visit, error: Exception) -> str:
    """Words for the person. A bug is logged under an id that they are shown."""
    causes: dict[str, type[Exception] | tuple[type[Exception], ...]] = {
        "input": UserError,
        "store": StoreUnavailable,
        "busy": Busy,
        "job": JobFailed,
        "slack": (RefusedError, UnconfirmedError),
    }
    cause = next((name for name, kind in causes.items() if isinstance(error, kind)), "bug")
    visit.services.metrics.failures.labels(cause).inc()
    if cause in ("store", "job", "slack"):
        log.warning("A request failed", extra={"cause": str(error), "workspace": visit.workspace})
    if cause != "bug":
        return STORE_DOWN if cause == "store" else str(error)
    error_id = secrets.token_hex(4)
    details = {"error_id": error_id, "workspace": visit.workspace}
    log.error("A request met a bug", exc_info=error, extra=details)
    return f"Something went wrong on my side, not in your input. Give an admin the id {error_id}."


def order_button(visit: Visit, label: str, action: Action, order: Order) -> list[Json]:
    """A text too long for a button is kept in the store. Failing that there is no button."""
    order = replace(order, text=clean(order.text))
    if len(order.to_json()) > LONGEST_VALUE:
        with suppress(StoreUnavailable):
            kept = sources.keep(visit, DataFile("command", order.text.encode()))
            order = replace(order, text="", kept_text=kept)
    value = order.to_json()
    return [blocks.button(label, action, value)] if len(value) <= LONGEST_VALUE else []


def _ways_on(visit: Visit, order: Order, error: UserError) -> list[Json]:
    statement = salvage(order.text[:LONGEST_COMMAND])
    if visit.public and order.source:
        with suppress(StoreUnavailable):  # The buttons still work.
            visit.store.questions.put(visit.workspace, *visit.place, order.to_json())
    buttons = []
    for choice in error.choices:
        answered = replace(order, text=amended(order.text, choice.keys), replaces=True)
        buttons += order_button(visit, choice.label, Action.RUN, answered)
    if statement.command and commands.command(statement.command).is_calculation:
        text = order.text if len(order.text) <= LONGEST_COMMAND else str(statement)
        return buttons + order_button(
            visit, "Fix in a form", Action.OPEN_FORM, replace(order, text=text)
        )
    topic = f"help {statement.command}".strip()
    return [*buttons, blocks.button("Help", Action.RUN, Order(topic).to_json())]
