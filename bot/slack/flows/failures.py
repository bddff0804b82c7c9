"""The one place that tells a user's mistake from our bug. The person always hears back."""

import logging
import secrets
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace

from bot.slack.context.context import Context
from bot.slack.delivery.errors import RefusedError, UnconfirmedError
from bot.slack.flows.data import keep
from bot.slack.payloads.actions import SLASH_COMMAND, Action
from bot.slack.payloads.buttons import LONGEST_VALUE, ButtonValue, Invocation
from bot.slack.views import blocks
from bot.slack.views.blocks import Json, Message
from bot.slack.views.notices import notice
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
    context: Context, asked: ButtonValue | None = None, retry: Action = Action.RUN
) -> Iterator[None]:
    """Turns any failure into a message. With what was `asked`, the message offers a way on."""
    try:
        yield
    except Exception as error:  # noqa: BLE001
        text, is_mistake = explanation(context, error), isinstance(error, UserError)
        if context.responder.awaits_submission:
            context.responder.keep_modal_open(UserError(text))
            return
        to_run = asked if isinstance(asked, Invocation) and retry is Action.RUN else None
        is_private = is_mistake and _is_for_the_asker(context, to_run)
        if to_run and is_private and context.origin.public:
            to_run = replace(to_run, to=context.origin.place)  # The answer is still for all there.
        buttons: list[Json] = []
        if isinstance(error, UserError):
            buttons = _ways_on(context, to_run, error) if to_run else []
        elif again := replace(to_run, replaces=True) if to_run else asked:
            buttons = kept_button(context, "Retry", retry, again)
        if isinstance(error, UserError) and error.offers:
            offered = (f"{SLASH_COMMAND} {offer}" for offer in error.offers)
            text = "\n".join([text, "You may mean:", *offered])
        typed = clean(to_run.text) if to_run else ""
        message = notice(
            text, typed and f"{'@alt' if context.origin.public else SLASH_COMMAND} {typed}", buttons
        )
        is_slacks = isinstance(error, RefusedError | UnconfirmedError)
        is_open = not (is_slacks or is_private) and (is_mistake or asked is not None)
        _report(context, message, in_the_open=is_open)


def _is_for_the_asker(context: Context, invocation: Invocation | None) -> bool:
    """A refusal is, unless it must replace a public notice or anyone may answer it about a file."""
    is_direct = context.origin.place.channel.startswith("D")
    return not (
        is_direct or context.responder.has_provisional or (invocation and invocation.source)
    )


def _report(context: Context, message: Message, *, in_the_open: bool) -> None:
    try:
        if in_the_open and context.origin.public:
            with suppress(RefusedError, UnconfirmedError):
                context.responder.say(message)
                return
        context.responder.tell(message)
    except Exception:
        log.exception("A failure could not be reported to the person")


def explanation(context: Context, error: Exception) -> str:
    """Words for the person. A bug is logged under an id that they are shown."""
    causes: dict[str, type[Exception] | tuple[type[Exception], ...]] = {
        "input": UserError,
        "store": StoreUnavailable,
        "busy": Busy,
        "job": JobFailed,
        "slack": (RefusedError, UnconfirmedError),
    }
    cause = next((name for name, kind in causes.items() if isinstance(error, kind)), "bug")
    context.services.metrics.failures.labels(cause).inc()
    if cause in ("store", "job", "slack"):
        log.warning(
            "A request failed", extra={"cause": str(error), "workspace": context.origin.workspace}
        )
    if cause != "bug":
        return STORE_DOWN if cause == "store" else str(error)
    error_id = secrets.token_hex(4)
    details = {"error_id": error_id, "workspace": context.origin.workspace}
    log.error("A request met a bug", exc_info=error, extra=details)
    return f"Something went wrong on my side, not in your input. Give an admin the id {error_id}."


def kept_button(context: Context, label: str, action: Action, held: ButtonValue) -> list[Json]:
    """A button, whose text is kept in the store if it is too long. Failing that, none."""
    held = replace(held, text=clean(held.text))
    if len(held.to_json()) > LONGEST_VALUE and isinstance(held, Invocation):
        with suppress(StoreUnavailable):
            kept = keep(context, DataFile("command", held.text.encode()))
            held = replace(held, text="", kept_text=kept)
    value = held.to_json()
    return [blocks.button(label, action, value)] if len(value) <= LONGEST_VALUE else []


def _ways_on(context: Context, invocation: Invocation, error: UserError) -> list[Json]:
    statement = salvage((error.understood or invocation.text)[:LONGEST_COMMAND])
    if context.origin.public and invocation.source:
        with suppress(StoreUnavailable):  # The buttons still work.
            context.store.questions.put(
                context.origin.workspace, *context.origin.place, invocation.to_json()
            )
    buttons = []
    for number, offer in enumerate(error.offers, 1):
        label = "Run this" if len(error.offers) == 1 else f"Run number {number}"
        offered = replace(invocation, text=offer, replaces=True)
        buttons += kept_button(context, label, Action.RUN, offered)
    for choice in error.choices:
        answered = replace(invocation, text=amended(invocation.text, choice.keys), replaces=True)
        buttons += kept_button(context, choice.label, Action.RUN, answered)
    if statement.command and commands.command(statement.command).is_calculation:
        text = invocation.text if len(invocation.text) <= LONGEST_COMMAND else str(statement)
        return buttons + kept_button(
            context, "Open in a form", Action.OPEN_FORM, replace(invocation, text=text)
        )
    topic = f"help {statement.command}".strip()
    return [*buttons, blocks.button("Help", Action.RUN, Invocation(topic).to_json())]
