"""What can go wrong with the store. These texts hold no secret and no user's data."""

from handlers.reply.errors import UserError
from handlers.reply.records import record_id


class StoreUnavailable(Exception):  # noqa: N818
    """The store is down, locked, full or too slow. It may work again in a moment."""


class StoreRefused(Exception):  # noqa: N818
    """The settings name a database or a key that cannot be used. Waiting will not help."""


def not_found(number: int) -> UserError:
    """One text for absent and for forbidden, so that guessing ids reveals nothing."""
    return UserError(
        f"I can't find {record_id(number)} here. A result opens for its author, and in the "
        "conversations where it was shared. history lists yours."
    )
