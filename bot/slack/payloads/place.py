"""Which workspace, and where in it."""

from typing import NamedTuple


class Team(NamedTuple):
    """The workspace or organisation that the app is installed in."""

    enterprise_id: str | None
    team_id: str | None
    whole_organisation: bool

    @property
    def key(self) -> str:
        """What records are kept under. A workspace keeps its id when it joins an organisation."""
        return (self.enterprise_id if self.whole_organisation else self.team_id) or ""


class Place(NamedTuple):
    """A conversation, or a thread in one."""

    channel: str = ""
    thread: str = ""
