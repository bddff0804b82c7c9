"""The ids that tie what is drawn to its listener. Old messages keep theirs: never rename one."""

from enum import StrEnum

SLASH_COMMAND = "/alt"
FORM_SHORTCUTS = ("af", "plan", "bounds", "fit", "design")
THREAD_SHORTCUT = "calculate_in_thread"


class Action(StrEnum):
    """An action_id is one of these, a colon, and a suffix that makes it unique in its block."""

    RUN = "run"
    OPEN_FORM = "open_form"
    SHARE = "share"
    CHART = "chart"
    REPORT = "report"
    TABLE = "table"
    DETAILS = "details"
    APPROVE = "approve"
    REQUEST_CHANGES = "request_changes"
    REQUEST_REVIEW = "request_review"
    FORM_CHANGED = "form_changed"
    FORM_RESET = "form_reset"
    FORM_EXPAND = "form_expand"
    FORM_RECENT = "form_recent"
    SHARE_CHANGED = "share_changed"


class Dialog(StrEnum):
    """The callback id of each kind of modal."""

    FORM = "form"
    SHARE = "share"
    DECISION = "decision"
    REVIEW = "review"
    COMMAND = "command"
