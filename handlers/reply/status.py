"""A result's one status, which every surface shows in the same words."""

from dataclasses import dataclass
from typing import Literal, Self

from handlers.reply.errors import UserError
from handlers.reply.events import ReviewRequest, Withdrawal
from handlers.reply.records import Decision, Record

Code = Literal["withdrawn", "changes-requested", "approved", "in-review", "not-reviewed"]


@dataclass(frozen=True)
class Status:
    """Only each person's latest decision counts, and the author's own approval never does."""

    withdrawal: Withdrawal | None
    objections: tuple[Decision, ...]
    approvals: tuple[Decision, ...]
    has_own_approval: bool
    awaited: tuple[ReviewRequest, ...]
    """The requests whose reviewers have not decided since they were asked."""

    @classmethod
    def of(cls, record: Record) -> Self:
        latest = {decision.user: decision for decision in record.decisions}
        approving = {user: d for user, d in latest.items() if d.verdict == "approved"}
        asked = {request.reviewer: request for request in record.events_of(ReviewRequest)}
        withdrawal = next(iter(record.events_of(Withdrawal)), None)
        awaited = (r for user, r in asked.items() if user not in latest or latest[user].at < r.at)
        return cls(
            withdrawal,
            tuple(d for user, d in latest.items() if user not in approving),
            tuple(d for user, d in approving.items() if user != record.author),
            record.author in approving,
            () if withdrawal else tuple(awaited),
        )

    @property
    def code(self) -> Code:
        if self.withdrawal:
            return "withdrawn"
        if self.objections:
            return "changes-requested"
        if self.approvals:
            return "approved"
        return "in-review" if self.awaited else "not-reviewed"

    @property
    def is_against(self) -> bool:
        """Whether it outranks what the result says of its target."""
        return bool(self.withdrawal or self.objections)

    def __str__(self) -> str:
        own = " (the author's own approval does not count)" * self.has_own_approval
        return self.code.replace("-", " ").capitalize() + own


def refuse_if_withdrawn(record: Record) -> None:
    if record.events_of(Withdrawal):
        raise UserError(f"{record.id} was withdrawn. Run its command again for a new result.")
