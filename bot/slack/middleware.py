"""Around every listener: its context, its errors, its ack, and the work that it puts off."""

import time
from collections.abc import Callable

from slack_bolt import Ack, BoltContext

from bot.slack.context.context import Context
from bot.slack.context.origin import origin_of
from bot.slack.flows.failures import explaining, explanation
from bot.slack.payloads.place import Team
from bot.slack.services import Services
from bot.slack.views.blocks import Json
from bot.slack.views.notices import notice
from bot.workers.errors import Busy
from handlers.reply.errors import UserError

Listener = Callable[[Context, Json], None]
_NOT_ALLOWED = "This workspace is not on the list that this altbot serves. Ask whoever runs it."


def for_bolt(services: Services, kind: str, listener: Listener) -> Callable[..., None]:
    """The listener as Bolt calls one. `kind` labels its time in the metrics."""
    timer = services.metrics.acks.labels(kind)

    def listen(ack: Ack, body: Json, context: BoltContext) -> None:
        started = time.perf_counter()
        team = Team(context.enterprise_id, context.team_id, bool(context.is_enterprise_install))
        ours = Context(services, origin_of(body, team), body)
        if services.settings.allows(ours.origin.team.team_id, ours.origin.team.enterprise_id):
            _run(ours, body, listener)
        else:
            _refused_in_ack(ours, body, _NOT_ALLOWED)
        ack(ours.responder.ack or "")
        timer.observe(time.perf_counter() - started)

    return listen


def _run(context: Context, body: Json, listener: Listener) -> None:
    with explaining(context):
        listener(context, body)
    if not context.has_deferred:
        context.held.close()
        return
    context.responder.leave_ack()
    background, person = context.services.background, context.origin.person
    try:
        background.start(person, lambda: _run_deferred(context))
    except Busy as error:
        context.held.close()
        text = explanation(context, error)
        if not _refused_in_ack(context, body, text) and "view" not in body:
            background.apologise(person, lambda: context.responder.tell(notice(text)))


def _run_deferred(context: Context) -> None:
    with context.held:
        for work in context.deferred():
            with explaining(context):
                work()


def _refused_in_ack(context: Context, body: Json, text: str) -> bool:
    """False for a payload whose ack can say nothing."""
    if "command" in body:
        context.responder.answer_in_ack(notice(text, f"{body['command']} {body.get('text', '')}"))
    elif body.get("type") == "view_submission":
        context.responder.keep_modal_open(UserError(text))
    else:
        return False
    return True
