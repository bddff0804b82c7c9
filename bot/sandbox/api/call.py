"""One authenticated Web API call, and what its token lets it reach."""

from dataclasses import dataclass
from typing import Any

from bot.sandbox import directory
from bot.sandbox.basics import SlackError
from bot.sandbox.blockkit.tree import Json
from bot.sandbox.model import Conversation, File, Installation, Message, User, Workspace
from bot.sandbox.world import World


def authenticate(world: World, key: str) -> Installation:
    if not key:
        raise SlackError("not_authed")
    token = world.tokens.get(key)
    if token is None:
        raise SlackError("not_allowed_token_type" if key == world.app_token else "invalid_auth")
    if token.revoked:
        raise SlackError("token_revoked")
    if token.expires < world.clock.now():
        raise SlackError("token_expired")
    return token.installation


@dataclass(frozen=True)
class Call:
    """One Web API call, with the installation that its token belongs to."""

    world: World
    installation: Installation
    method: str
    args: Json

    def __getitem__(self, name: str) -> Any:
        if not self.args.get(name):
            problem = f"[ERROR] missing required field: {name}"
            raise SlackError("invalid_arguments", response_metadata={"messages": [problem]})
        return self.args[name]

    @property
    def workspaces(self) -> list[Workspace]:
        return directory.covered(self.world, self.installation)

    def need(self, scope: str) -> None:
        if scope not in self.installation.scopes:
            provided = ",".join(self.installation.scopes)
            raise SlackError("missing_scope", needed=scope, provided=provided)

    def user(self, key: str) -> User:
        for workspace in self.workspaces:
            if key in workspace.users:
                return workspace.users[key]
        raise SlackError("user_not_found")

    def conversation(self, key: str) -> Conversation:
        """To a bot, a private conversation that it is not in does not exist."""
        for workspace in self.workspaces:
            found = workspace.conversations.get(key)
            if found and (found.has_bot or found.kind == "public"):
                return found
        raise SlackError("channel_not_found")

    def direct(self, user_id: str) -> Conversation:
        user = self.user(user_id)
        return directory.direct(user.workspace, user.id, user.workspace.bot_user_id)

    def message(self, ts: str) -> Message:
        found = self.conversation(self["channel"]).messages.get(ts)
        if found is None or found.ephemeral:
            raise SlackError("message_not_found")
        return found

    def file(self, key: str) -> File:
        found = self.world.files.get(key)
        if not (found and found.workspace in self.workspaces and found.app_may_read):
            raise SlackError("file_not_found")
        return found
