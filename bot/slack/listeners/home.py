"""Opening the Home tab."""

from bot.slack.context.context import Context
from bot.slack.flows.failures import STORE_DOWN
from bot.slack.views.blocks import Json
from bot.slack.views.home import home_view
from bot.store.errors import StoreUnavailable

_RECENT = 10


def on_home_opened(context: Context, body: Json) -> None:
    if body["event"].get("tab") == "home":
        context.later(_publish, context)


def _publish(context: Context) -> None:
    try:
        view = home_view(
            context.records.history(in_channel=False, search="", before=None, limit=_RECENT)
        )
    except StoreUnavailable:
        view = home_view((), STORE_DOWN)
    context.messenger.call("views_publish", user_id=context.origin.user, view=view)
