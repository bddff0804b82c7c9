"""What every modal carries of where it was opened, since its submission does not say."""

from dataclasses import dataclass, field

from bot.slack.payloads.place import Place, Team


@dataclass(frozen=True, kw_only=True)
class ModalState:
    """Modals stay open across a release: a new field needs a default."""

    place: Place = field(default_factory=Place)
    response_url: str = ""
    thread_exists: bool = False
    team: Team | None = None
    """Where the app is installed. A Slack Connect guest's submission names their own team."""
