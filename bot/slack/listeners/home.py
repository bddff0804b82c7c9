"""Opening the Home tab."""

from bot.slack.context.context import Context
from bot.slack.flows.failures import STORE_DOWN
from bot.slack.views.blocks import Json
from bot.slack.views.home import OpenWork, home_view
from bot.store.errors import StoreUnavailable
from handlers.reply.status import Status

_RECENT = 10


def on_home_opened(context: Context, body: Json) -> None:
    if body["event"].get("tab") == "home":
        context.later(_publish, context)


def _publish(context: Context) -> None:
    try:
        recent = context.records.history(in_channel=False, search="", before=None, limit=_RECENT)
        view = home_view(recent, work=_open_work(context))
    except StoreUnavailable:
        view = home_view((), STORE_DOWN)
    context.messenger.call("views_publish", user_id=context.origin.user, view=view)


def _open_work(context: Context) -> OpenWork:
    events, who = context.store.events, context.origin
    reviews = events.open_reviews(who.workspace, who.user, deadline=context.deadline)
    tests = events.running_tests(who.workspace, user=who.user, deadline=context.deadline)
    links = {}
    for record in reviews:
        asked_in = {
            r.channel for r in Status.of(record).awaited if who.user in (r.user, r.reviewer)
        }
        for share in [share for share in record.shares if share.channel in asked_in][-1:]:
            links[record.number] = context.messenger.link_to(share.channel, share.message)
    return OpenWork(who.user, reviews, tests, links)
