"""A result's status and its decisions, and the notices that announce them."""

from collections.abc import Iterator, Sequence

from bot.slack.payloads.text import escaped
from bot.slack.views import blocks
from bot.slack.views.blocks import Json, Message
from bot.slack.views.notices import marked_notice
from handlers.reply.events import Event, LogEntry, ReviewRequest, Withdrawal
from handlers.reply.records import Decision, Record
from handlers.reply.status import Status

_MOST_DECISIONS = 8
_VERDICTS = {"approved": "✅ *Approved*", "changes-requested": "✋ *Changes requested*"}
_MARKS = {"withdrawn": "🚫 ", "changes-requested": "✋ ", "approved": "✅ "}


def status_blocks(status: Status) -> Iterator[Json]:
    line = f"{_MARKS.get(status.code, '')}*Status: {status}*"
    if status.awaited:
        line += f" · waiting for {people([request.reviewer for request in status.awaited])}"
    if withdrawal := status.withdrawal:
        line += f" by <@{withdrawal.user}> on {blocks.when(withdrawal.at)}"
    yield blocks.section(blocks.markup(line))
    if withdrawal:
        yield blocks.section(blocks.plain_text(f"Reason: {withdrawal.reason}"))


def decision_blocks(record: Record) -> Iterator[Json]:
    earlier = len(record.decisions) - _MOST_DECISIONS
    if earlier > 0:
        yield from blocks.small_print(f"The report also has {earlier:,} earlier decisions.")
    for decision in record.decisions[-_MOST_DECISIONS:]:
        author = ", its author," if decision.user == record.author else ""
        is_own_approval = author and decision.verdict == "approved"
        verdict = "Approved" if is_own_approval else _VERDICTS[decision.verdict]
        line = f"{verdict} by <@{decision.user}>{author} on {blocks.when(decision.at)}"
        comment = [blocks.plain_text(decision.comment)] if decision.comment else []
        yield blocks.context(blocks.markup(line), *comment)


def announcement(record: Record, added: Sequence[Decision | Event], summary: str) -> Message | None:
    """For the result's thread. It mentions those who must hear of it."""
    first = added[0] if added else None
    if isinstance(first, Decision) and first.user != record.author:
        did = "approved" if first.verdict == "approved" else "requested changes to"
        return marked_notice(f"<@{record.author}>: <@{first.user}> {did} {record.id}.")
    if isinstance(first, ReviewRequest):
        reviewers = people([each.subject for each in added if isinstance(each, ReviewRequest)])
        return marked_notice(f"{reviewers}: <@{first.user}> asks you to review {record.id}.")
    if isinstance(first, Withdrawal):
        return marked_notice(f"<@{first.user}> withdrew {record.id}.")
    if isinstance(first, LogEntry):
        return marked_notice(f"<@{first.user}> logged {escaped(summary)}")
    return None


def people(users: Sequence[str]) -> str:
    return ", ".join(f"<@{user}>" for user in users)
