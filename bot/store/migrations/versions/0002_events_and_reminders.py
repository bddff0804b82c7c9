"""Review requests, withdrawals, tracked tests, reminders and the history of presets.

It only adds tables, so a replica of the release before goes on working beside it.
"""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    op.create_table(
        "events",
        _row_id(),
        *_texts("workspace"),
        sa.Column("number", sa.Integer, nullable=False),
        *_texts("at", "user", "channel", "kind", "subject", "details"),
        _goes_with_its_record(),
    )
    op.create_index("events_by_record", "events", ["workspace", "number"])
    op.create_index("events_by_subject", "events", ["workspace", "kind", "subject"])
    op.create_index("events_by_user", "events", ["workspace", "kind", "user"])
    op.create_table(
        "reminders",
        sa.Column("workspace", sa.Text, primary_key=True),
        sa.Column("number", sa.Integer, primary_key=True),
        sa.Column("readout", sa.Double, primary_key=True),
        *_texts("team"),
        *(sa.Column(name, sa.Text) for name in ("due", "claimed", "sent")),
        _goes_with_its_record(),
    )
    op.create_index("reminders_by_due", "reminders", ["due"])
    op.create_table(
        "preset_changes",
        _row_id(),
        *_texts("workspace", "channel", "at", "user", "user_name", "key"),
        sa.Column("value", sa.Text),
    )
    op.create_index("preset_changes_by_channel", "preset_changes", ["workspace", "channel"])


def _row_id() -> sa.Column[Any]:
    return sa.Column("id", sa.BigInteger().with_variant(sa.Integer, "sqlite"), primary_key=True)


def _texts(*names: str) -> list[sa.Column[str]]:
    return [sa.Column(name, sa.Text, nullable=False) for name in names]


def _goes_with_its_record() -> sa.ForeignKeyConstraint:
    return sa.ForeignKeyConstraint(
        ["workspace", "number"], ["records.workspace", "records.number"], ondelete="CASCADE"
    )
