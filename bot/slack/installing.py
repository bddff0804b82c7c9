"""Many workspaces: installing by OAuth, finding each one's token, and cleaning up after it."""

import logging

from slack_bolt import BoltContext
from slack_bolt.error import BoltError
from slack_bolt.oauth import OAuthFlow
from slack_bolt.oauth.oauth_settings import OAuthSettings
from slack_bolt.request import BoltRequest
from slack_sdk.errors import SlackTokenRotationError
from slack_sdk.oauth.installation_store import Installation
from slack_sdk.oauth.token_rotation import TokenRotator

from bot.settings import Settings
from bot.slack.delivery.clients import web_client
from bot.slack.delivery.errors import DEAD_TOKEN, RefusedError, calling_slack
from bot.slack.manifest import INSTALL_PATH, REDIRECT_PATH, SCOPES
from bot.slack.payloads.place import Team
from bot.slack.views.blocks import Json
from bot.store.errors import StoreUnavailable
from bot.store.oauth import Installations, OAuthStates
from bot.store.store import Store

log = logging.getLogger(__name__)


class Installer(OAuthFlow):
    """Bolt's own flow, on our store, for the workspaces that are allowed."""

    def __init__(self, settings: Settings, store: Store) -> None:
        self._app_settings = settings
        self._reminders = store.reminders
        self.installations = Installations(store, settings.encryption_keys)
        client, secret = web_client(settings), settings.slack_client_secret.get_secret_value()
        self._rotator = TokenRotator(
            client_id=settings.slack_client_id, client_secret=secret, client=client
        )
        oauth = OAuthSettings(
            client_id=settings.slack_client_id,
            client_secret=secret,
            scopes=list(SCOPES),
            install_path=INSTALL_PATH,
            redirect_uri_path=REDIRECT_PATH,
            authorization_url=settings.slack_api_url.removesuffix("api/") + "oauth/v2/authorize",
            installation_store=self.installations,
            installation_store_bot_only=True,
            state_store=OAuthStates(store),
        )
        super().__init__(client=client, settings=oauth)

    def store_installation(self, request: BoltRequest, installation: Installation) -> None:
        if not self._app_settings.allows(installation.team_id, installation.enterprise_id):
            raise BoltError("The workspace is not in ALTBOT_ALLOWED_WORKSPACES")
        try:
            super().store_installation(request, installation)
        except StoreUnavailable as error:
            raise BoltError(str(error)) from error

    def token_of(self, team: Team, afresh: bool) -> str:
        """From a brief cache, and renewed if it is about to expire."""
        if afresh:
            self.installations.forget(team.enterprise_id, team.team_id, team.whole_organisation)
        try:
            bot = self.installations.find_bot(
                enterprise_id=team.enterprise_id,
                team_id=team.team_id,
                is_enterprise_install=team.whole_organisation,
            )
        except StoreUnavailable:
            raise RefusedError("unreachable") from None
        if bot is None:
            raise RefusedError("not_installed")
        try:
            renewed = bot.bot_refresh_token and self._rotator.perform_bot_token_rotation(bot=bot)
        except (SlackTokenRotationError, OSError):
            log.warning("A token could not be renewed", extra={"workspace": team.key})
            return bot.bot_token
        if not renewed:
            return bot.bot_token
        self.installations.save_bot(renewed)
        return renewed.bot_token

    def on_removed(self, event: Json, context: BoltContext) -> None:
        """Before the ack, so that Slack sends the event again if the store is down."""
        if event["type"] == "app_uninstalled" or event.get("tokens", {}).get("bot"):
            team = None if context.is_enterprise_install else context.team_id
            if context.enterprise_id and not self.installations.find_bot(
                enterprise_id=context.enterprise_id, team_id=team
            ):
                team = None if self._is_dead(context.enterprise_id) else team
            self.installations.delete_bot(enterprise_id=context.enterprise_id, team_id=team)
            self._reminders.stop_all(team or context.enterprise_id or "")

    def _is_dead(self, enterprise_id: str) -> bool:
        """The event may not say that it is the organisation's install which went: ask Slack."""
        bot = self.installations.find_bot(enterprise_id=enterprise_id, team_id=None)
        try:
            with calling_slack():
                return (
                    bot is not None
                    and not web_client(self._app_settings, bot.bot_token).auth_test()
                )
        except RefusedError as error:
            return error.code in DEAD_TOKEN
