"""Fetching a person's file. The token goes to Slack's own hosts, and nowhere else."""

import time
from email.message import Message
from http.client import HTTPException
from typing import IO, Any
from urllib.parse import SplitResult, urlsplit
from urllib.request import HTTPRedirectHandler, Request, build_opener

from bot.settings import Settings
from bot.slack.delivery.messenger import Messenger
from handlers.reply.errors import UserError, excerpt
from handlers.reply.records import LARGEST_FILE, DataFile

_FILE_HOSTS = ("files.slack.com", "files-origin.slack.com", "files.slack-gov.com")
_LONGEST_SECONDS = 60
_TOO_LARGE = (
    f"is over {LARGEST_FILE // 2**20} MB. Group equal rows with a count, or drop unused columns."
)
_ELSEWHERE = "is not kept by Slack, so I won't fetch it. Upload the file itself."
_NO_ACCESS = (
    "could not be downloaded. Upload it again; if that fails, ask an admin to run altbot doctor."
)


def download(courier: Messenger, settings: Settings, file_id: str) -> DataFile:
    file = courier.call("files_info", file=file_id)["file"]
    name = str(file.get("name") or "file")
    try:
        if (file.get("size") or 0) > LARGEST_FILE:
            raise _UnusableError(_TOO_LARGE)
        url = file.get("url_private_download") or file.get("url_private") or ""
        return DataFile(name, _fetch(url, str(courier.web.token), settings))
    except _UnusableError as reason:
        raise UserError(f"{excerpt(name)} {reason}") from None
    except (OSError, HTTPException, ValueError):
        raise UserError(f"{excerpt(name)} {_NO_ACCESS}") from None


def is_slacks(url: str, api_url: str) -> bool:
    """
    >>> is_slacks("https://files.slack.com@example.org/f", "https://slack.com/api/")
    False
    """
    address = urlsplit(url)
    at_file_host = address.scheme == "https" and address.netloc in _FILE_HOSTS
    return at_file_host or _origin(address) == _origin(urlsplit(api_url))


class _UnusableError(Exception):
    pass


class _OnlyWithinSlack(HTTPRedirectHandler):
    def __init__(self, api_url: str) -> None:
        self._api_url = api_url

    def redirect_request(
        self, req: Request, fp: IO[bytes], code: int, msg: str, headers: Any, newurl: str
    ) -> Request | None:
        if not is_slacks(newurl, self._api_url):
            fp.close()
            raise _UnusableError(_NO_ACCESS)
        return super().redirect_request(req, fp, code, msg, headers, newurl)


def _fetch(url: str, token: str, settings: Settings) -> bytes:
    if not is_slacks(url, settings.slack_api_url):
        raise _UnusableError(_ELSEWHERE)
    request = Request(url, headers={"Authorization": f"Bearer {token}"})  # noqa: S310
    opener = build_opener(_OnlyWithinSlack(settings.slack_api_url))
    content, give_up = bytearray(), time.monotonic() + _LONGEST_SECONDS
    with opener.open(request, timeout=settings.altbot_slack_timeout_seconds) as response:
        while part := response.read1(2**20):
            content += part
            if len(content) > LARGEST_FILE:
                raise _UnusableError(_TOO_LARGE)
            if time.monotonic() > give_up:
                raise TimeoutError
        if _is_sign_in_page(response.headers) or response.length:
            raise _UnusableError(_NO_ACCESS)
    return bytes(content)


def _is_sign_in_page(headers: Message) -> bool:
    """Slack answers a token that it does not accept with a web page, not an error."""
    return headers.get_content_type() == "text/html"


def _origin(address: SplitResult) -> tuple[str, str]:
    return address.scheme, address.netloc.lower()
