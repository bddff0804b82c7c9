"""The settings, from the environment and `.env`."""

from typing import Annotated, Literal, Self

from pydantic import Field, SecretStr, ValidationError, field_validator
from pydantic_settings import BaseSettings, NoDecode, SettingsConfigDict

from handlers.reply.errors import UserError

Mode = Literal["socket", "http", "oauth"]

SLACK_API = "https://slack.com/api/"

_NO_SECRET = SecretStr("")
_NOTHING_SET = (
    "No Slack settings are set. Set SLACK_BOT_TOKEN, with SLACK_APP_TOKEN for Socket Mode or "
    "SLACK_SIGNING_SECRET for HTTP. See docs/slack-setup.md, or try it with altbot sandbox."
)


class Settings(BaseSettings):
    """Each field is the setting of its name in capitals: see docs/operations.md."""

    model_config = SettingsConfigDict(
        env_file=".env", extra="ignore", env_ignore_empty=True, str_strip_whitespace=True
    )

    slack_bot_token: SecretStr = _NO_SECRET
    slack_app_token: SecretStr = _NO_SECRET
    slack_signing_secret: SecretStr = _NO_SECRET
    slack_client_id: str = ""
    slack_client_secret: SecretStr = _NO_SECRET
    slack_api_url: str = Field(SLACK_API, pattern=r"^https?://[^/\s]+")
    database_url: SecretStr = _NO_SECRET
    host: str = "127.0.0.1"
    port: int = Field(3000, ge=0, le=65535)
    log_level: Literal["DEBUG", "INFO", "WARNING", "ERROR"] = "INFO"
    altbot_encryption_keys: SecretStr = _NO_SECRET
    altbot_allowed_workspaces: Annotated[frozenset[str], NoDecode] = frozenset()
    altbot_workers: int = Field(2, ge=1)
    altbot_job_seconds: float = Field(60, gt=0)
    altbot_job_memory_mb: int = Field(1500, ge=100)
    altbot_slack_timeout_seconds: float = Field(10, gt=0)

    @classmethod
    def load(cls) -> Self:
        try:
            return cls()
        except ValidationError as error:
            # Not the error's own text, which would quote the values.
            faults = (f"{str(e['loc'][0]).upper()} is wrong. {e['msg']}." for e in error.errors())
            raise UserError(*faults) from None

    @field_validator("slack_api_url")
    @classmethod
    def _as_folder(cls, url: str) -> str:
        return url.rstrip("/") + "/"

    @field_validator("log_level", mode="before")
    @classmethod
    def _any_case(cls, level: str) -> str:
        return level.upper()

    @field_validator("altbot_allowed_workspaces", mode="before")
    @classmethod
    def _listed(cls, ids: object) -> object:
        return ids.replace(",", " ").split() if isinstance(ids, str) else ids

    @property
    def encryption_keys(self) -> list[str]:
        return self.altbot_encryption_keys.get_secret_value().replace(",", " ").split()

    @property
    def mentions_slack(self) -> bool:
        given = (self.slack_bot_token, self.slack_app_token, self.slack_signing_secret)
        return any((*given, self.slack_client_id, self.slack_client_secret))

    @property
    def mode(self) -> Mode:
        if self.slack_client_id or self.slack_client_secret:
            return "oauth"
        return "socket" if self.slack_app_token else "http"

    def allows(self, *ids: str | None) -> bool:
        """Whether a workspace is served, given its own id and its organisation's."""
        return not self.altbot_allowed_workspaces or not self.altbot_allowed_workspaces.isdisjoint(
            ids
        )

    def problems(self) -> list[str]:
        """What must be mended before the app can run, each with its fix."""
        if not self.mentions_slack:
            return [_NOTHING_SET]
        problems = self._oauth_problems() if self.mode == "oauth" else self._token_problems()
        secret = self.slack_signing_secret.get_secret_value()
        is_token = secret.startswith(("xox", "xapp-"))
        if is_token or (secret and secret == self.slack_client_secret.get_secret_value()):
            what = _what_it_is(secret) if is_token else "is the client secret"
            fix = "Copy the Signing Secret from the app's Basic Information page."
            problems.append(f"SLACK_SIGNING_SECRET {what}. {fix}")
        return problems

    def _token_problems(self) -> list[str]:
        bot, app = self.slack_bot_token.get_secret_value(), self.slack_app_token.get_secret_value()
        problems = []
        if not bot.startswith("xoxb-"):
            problems.append(
                f"SLACK_BOT_TOKEN {_what_it_is(bot)}. Copy the Bot User OAuth Token, which starts "
                "with xoxb-, from the app's OAuth & Permissions page."
            )
        if app and not app.startswith("xapp-"):
            problems.append(
                f"SLACK_APP_TOKEN {_what_it_is(app)}. Make an app-level token, which starts with "
                "xapp-, with the scope connections:write on the app's Basic Information page."
            )
        if not app and not self.slack_signing_secret:
            problems.append(
                "Set SLACK_APP_TOKEN for Socket Mode, or SLACK_SIGNING_SECRET for HTTP. "
                "Both are on the app's Basic Information page."
            )
        return problems

    def _oauth_problems(self) -> list[str]:
        needed = ("slack_client_id", "slack_client_secret", "slack_signing_secret")
        problems = [
            f"{name.upper()} is missing, and OAuth needs it. Copy it from Basic Information."
            for name in needed
            if not getattr(self, name)
        ]
        if not self.encryption_keys:
            problems.append(
                "ALTBOT_ENCRYPTION_KEYS is missing, and OAuth needs it to encrypt the tokens. "
                "Make a key with: openssl rand -base64 32"
            )
        return problems


def _what_it_is(token: str) -> str:
    kinds = {
        "xoxp-": "a user token",
        "xapp-": "an app-level token",
        "xoxb-": "a bot token",
        "xoxe": "a rotating token, which only OAuth mode can renew",
    }
    kind = next(
        (name for start, name in kinds.items() if token.startswith(start)), "no Slack token"
    )
    return f"is {kind}" if token else "is missing"
