"""A call to Slack that failed, in words for the person who was waiting on it."""

from collections.abc import Iterator
from contextlib import contextmanager
from http.client import HTTPException

from slack_sdk.errors import SlackApiError, SlackRequestError

from bot.slack.delivery.clients import never_sent

NOT_A_MEMBER = ("not_in_channel", "channel_not_found")
DEAD_TOKEN = ("invalid_auth", "token_revoked", "token_expired", "account_inactive")

_INVITE = "I'm not in that conversation. Type /invite @alt there, then try again."
_RESTRICTED = "Posting there is restricted. Ask an admin, or choose another channel."
_UPLOADS_BLOCKED = "This workspace blocks that upload. An admin can allow it."
_REINSTALL = "My access to this workspace has ended. Ask an admin to install the app again."
_REASONS = {
    **dict.fromkeys(NOT_A_MEMBER, _INVITE),
    **dict.fromkeys((*DEAD_TOKEN, "not_installed"), _REINSTALL),
    "person_not_in_channel": "You are not in that conversation. Join it, then try again.",
    "is_archived": "That channel is archived. Choose another.",
    "message_not_found": "That message does not exist. Copy the link again.",
    **dict.fromkeys(("restricted_action", "posting_to_channel_denied"), _RESTRICTED),
    "restricted_action_read_only_channel": "That channel is read-only. Choose another.",
    "restricted_action_thread_only_channel": "That channel takes only replies. Share to a thread.",
    "restricted_action_non_threadable_channel": "That channel has no threads. Share to it.",
    "restricted_action_thread_locked": "That thread is locked. Choose another place.",
    "slack_connect_file_upload_sharing_blocked": (
        "Files are blocked in that conversation, which is shared with another organisation."
    ),
    "missing_scope": "The app lacks a permission. Ask an admin to run altbot doctor.",
    "ratelimited": "Slack asked me to slow down. Try again in a minute.",
    "unreachable": "I can't reach Slack. Try again in a minute.",
    "expired_trigger_id": "Slack's time to open the form ran out. Try again.",
    "file_not_found": "I can't open that file. Upload it again, in a message to me.",
    "file_deleted": "That file has been deleted. Upload it again.",
}
_MAY_HAVE_LANDED = ("internal_error", "fatal_error", "service_unavailable", "request_timeout")


class RefusedError(Exception):
    """Slack certainly did not do it."""

    def __init__(self, code: str) -> None:
        blocked = "upload" in code or "file_type" in code
        other = f"Slack refused, with the code {code}. Try again, or tell an admin."
        super().__init__(_REASONS.get(code, _UPLOADS_BLOCKED if blocked else other))
        self.code = code

    @property
    def is_about_the_place(self) -> bool:
        """Whether the same call could work in another conversation."""
        return self.code.startswith((*NOT_A_MEMBER, "restricted_", "posting_to_", "slack_connect_"))


class UnconfirmedError(Exception):
    """Slack may or may not have done it, so it must not be done again unasked."""

    def __init__(self) -> None:
        super().__init__(
            "Delivery is unconfirmed: Slack did not answer. Look before you try again."
        )


@contextmanager
def calling_slack() -> Iterator[None]:
    try:
        yield
    except SlackApiError as error:
        raise failure(getattr(error.response, "status_code", 500), _code(error)) from error
    except (OSError, HTTPException, SlackRequestError) as error:
        raise (RefusedError("unreachable") if never_sent(error) else UnconfirmedError()) from error


def failure(status: int, code: str) -> RefusedError | UnconfirmedError:
    if status >= 500 or code in _MAY_HAVE_LANDED:
        return UnconfirmedError()
    return RefusedError("ratelimited" if status == 429 else code)


def _code(error: SlackApiError) -> str:
    data = getattr(error.response, "data", None)
    code = str(data.get("error", "")) if isinstance(data, dict) else ""
    return code if code.isidentifier() else "unknown"
