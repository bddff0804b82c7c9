"""The Bolt app, and which listener hears what."""

import logging
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager

from slack_bolt import App, BoltContext
from slack_bolt.authorization import AuthorizeResult
from slack_bolt.authorization.authorize import Authorize

from bot.slack.delivery.clients import web_client
from bot.slack.installing import Installer
from bot.slack.listeners import asking, buttons, dialogs, forms, home
from bot.slack.manifest import OAUTH_EVENTS
from bot.slack.middleware import Listener, for_bolt
from bot.slack.payloads.actions import (
    FORM_SHORTCUTS,
    SLASH_COMMAND,
    THREAD_SHORTCUT,
    Action,
    Dialog,
)
from bot.slack.services import Services

ACTIONS: dict[Action, Listener] = {
    Action.FORM_CHANGED: forms.on_change,
    Action.FORM_EXPAND: forms.on_expand,
    Action.FORM_RESET: forms.on_reset,
    Action.FORM_RECENT: forms.on_recent,
    Action.RUN: buttons.on_run,
    Action.OPEN_FORM: buttons.on_open_form,
    Action.CHART: buttons.on_chart,
    Action.REPORT: buttons.on_report,
    Action.TABLE: buttons.on_table,
    Action.DETAILS: buttons.on_details,
    Action.SHARE: dialogs.on_share,
    Action.SHARE_CHANGED: dialogs.on_share_change,
    Action.APPROVE: dialogs.on_approve,
    Action.REQUEST_CHANGES: dialogs.on_request_changes,
    Action.REQUEST_REVIEW: dialogs.on_request_review,
}
SUBMISSIONS: dict[Dialog, Listener] = {
    Dialog.FORM: forms.on_submit,
    Dialog.SHARE: dialogs.on_share_submit,
    Dialog.DECISION: dialogs.on_decision_submit,
    Dialog.REVIEW: dialogs.on_review_submit,
    Dialog.COMMAND: dialogs.on_command_submit,
}
EVENTS: dict[str, Listener] = {
    "app_mention": asking.on_message,
    "message": asking.on_message,
    "app_home_opened": home.on_home_opened,
}
SHORTCUTS: dict[str, Listener] = {
    **dict.fromkeys(FORM_SHORTCUTS, forms.on_shortcut),
    THREAD_SHORTCUT: forms.on_message_shortcut,
}


def create_app(services: Services, installer: Installer | None) -> App:
    """Bolt's app, with every listener wired. `installer` is set for many workspaces."""
    settings = services.settings
    # Bolt warns of a token in the environment that it does not use, and at lower levels logs
    # whole requests.
    logger = logging.getLogger("slack_bolt")
    logger.setLevel(logging.ERROR)
    with _no_client_settings():
        app = App(
            name="altbot",
            logger=logger,
            client=web_client(settings),
            signing_secret=settings.slack_signing_secret.get_secret_value(),
            authorize=_TokenLater(),
            oauth_flow=installer,
            # Listeners run on the server's thread and hand slow work to ours. That spares each ack
            # Bolt's 10 ms poll, and its pool of five threads.
            process_before_response=True,
        )
    app.command(SLASH_COMMAND)(for_bolt(services, "command", asking.on_command))
    for action, listener in ACTIONS.items():
        app.action(re.compile(f"^{action}:"))(for_bolt(services, "action", listener))
    for dialog, listener in SUBMISSIONS.items():
        app.view(str(dialog))(for_bolt(services, "submission", listener))
    for name, listener in EVENTS.items():
        app.event(name)(for_bolt(services, "event", listener))
    for name, listener in SHORTCUTS.items():
        app.shortcut(name)(for_bolt(services, "shortcut", listener))
    if installer:
        for name in OAUTH_EVENTS:
            app.event(name)(installer.on_removed)
    return app


@contextmanager
def _no_client_settings() -> Iterator[None]:
    """Bolt starts an OAuth flow of its own if these are in the environment, even blank."""
    names = ("SLACK_CLIENT_ID", "SLACK_CLIENT_SECRET")
    hidden = {name: os.environ.pop(name) for name in names if name in os.environ}
    try:
        yield
    finally:
        os.environ.update(hidden)


class _TokenLater(Authorize):
    """Slack has signed the request, which is enough to answer it. A messenger finds the token."""

    def __init__(self) -> None:
        """Bolt's own has no annotations."""

    def __call__(
        self, *, context: BoltContext, enterprise_id: str | None, team_id: str | None, **_: object
    ) -> AuthorizeResult:
        return AuthorizeResult(enterprise_id=enterprise_id, team_id=team_id)
