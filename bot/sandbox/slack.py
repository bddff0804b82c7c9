"""The stand-in as a whole: start it, point an app at it, and act as its people.

with Slack(manifest) as slack:
    ...  # start the app with slack.api_url, slack.bot_token and slack.signing_secret
    slack.connect("http://127.0.0.1:3000/slack/events")
    engineer = slack.person("engineer")
    engineer.click(engineer.type("/alt af arrhenius ea=0.7 tuse=30 tstress=100"), "Edit")
    form = engineer.wait_for_modal()
"""

import secrets
from typing import Self

from bot.sandbox import directory, installer, payloads
from bot.sandbox.basics import NotPossibleError, wait_for
from bot.sandbox.blockkit.tree import Json
from bot.sandbox.model import Installation, Workspace
from bot.sandbox.person import Person
from bot.sandbox.server import LoopbackServer, web_app
from bot.sandbox.transport import Ack, HttpTransport, Transport
from bot.sandbox.world import World


class Slack:
    """Serves from the moment that it is made. Without `installed`, the app must come by OAuth."""

    wait_for = staticmethod(wait_for)

    def __init__(
        self,
        manifest: Json,
        *,
        signing_secret: str | None = None,
        port: int = 0,
        installed: bool = True,
    ) -> None:
        self.world = world = World(manifest, signing_secret or secrets.token_hex(16))
        self.workspace = self.add_workspace("Sandbox", installed=installed)
        self._server = LoopbackServer(web_app(world), port)
        self.url = world.url = self._server.url
        self.api_url = f"{self.url}/api/"
        self.authorize_url = f"{self.url}/oauth/v2/authorize"
        self.signing_secret = world.signing_secret
        self.app_token = world.app_token
        self.client_id = world.client_id
        self.client_secret = world.client_secret
        self.clock = world.clock
        self.faults = world.faults
        self.audit = world.audit

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self.faults.clear()
        self._server.close()
        self.world.sender.close()

    @property
    def bot_token(self) -> str:
        return self.workspace.bot_token

    def connect(self, *urls: str) -> None:
        """Sends to the app's request URL from now on, or to each of its replicas' in turn."""
        self.use(HttpTransport(list(urls), self.signing_secret))

    def use(self, transport: Transport) -> None:
        self.world.sender.transport = transport

    def person(self, name: str, workspace: Workspace | None = None) -> Person:
        users = list((workspace or self.workspace).users.values())
        for user in users:
            if name in (user.handle, user.name, user.id):
                return Person(self.world, user)
        raise NotPossibleError(f"Nobody is named {name!r}. There are: {[u.handle for u in users]}")

    def add_person(self, name: str, workspace: Workspace | None = None) -> Person:
        with self.world.lock:
            return Person(self.world, directory.add_user(workspace or self.workspace, name))

    def add_workspace(
        self, name: str, *, enterprise_id: str | None = None, installed: bool = False
    ) -> Workspace:
        """Another workspace, with people and conversations of the same names as in the first."""
        with self.world.lock:
            workspace = directory.add_workspace(self.world, name, enterprise_id)
            if installed:
                scopes = list(self.world.setting("oauth_config.scopes.bot", []))
                directory.issue_token(self.world, Installation(workspace, scopes))
        return workspace

    def install(
        self,
        install_url: str,
        workspace: Workspace | None = None,
        *,
        org_wide: bool = False,
        finish_at: str | None = None,
    ) -> tuple[int, str]:
        """Goes from the app's install page through Allow. Gives its last page's status and text.

        `finish_at` is the URL of another replica, to come back to.
        """
        target = workspace or self.workspace
        return installer.install(self.world, install_url, target, org_wide, finish_at)

    def revoke_tokens(self, workspace: Workspace | None = None) -> None:
        workspace = workspace or self.workspace
        with self.world.lock:
            directory.revoke_tokens(self.world, workspace)
        tokens = {"oauth": [], "bot": [workspace.bot_user_id]}
        self._announce(workspace, {"type": "tokens_revoked", "tokens": tokens})

    def uninstall(self, workspace: Workspace | None = None) -> None:
        workspace = workspace or self.workspace
        self.revoke_tokens(workspace)
        self._announce(workspace, {"type": "app_uninstalled"})
        if workspace.installation:
            for covered in directory.covered(self.world, workspace.installation):
                covered.installation = None

    @property
    def last_event(self) -> Ack:
        """The latest event that was not the app's own message coming back to it."""
        for ack in reversed(list(self.audit.acks)):
            event = ack.envelope.payload.get("event")
            if event and not ("bot_id" in event or "hidden" in event):
                return ack
        raise NotPossibleError("No event has been sent.")

    def resend(self, event: Ack | None = None, *, to: str | None = None) -> Ack:
        """Sends an event again as a retry: the last one unless told, to one replica if told."""
        transport = HttpTransport([to], self.signing_secret) if to else None
        return self.world.sender.resend(event or self.last_event, transport)

    def _announce(self, workspace: Workspace, body: Json) -> None:
        if envelope := payloads.event(self.world, workspace, body["type"], body):
            self.world.sender.send_event(envelope)
