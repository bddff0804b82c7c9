"""A tracked test's log: its totals after corrections, and when its readouts fall due."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from functools import cached_property
from typing import Self

from handlers.demonstration.departures import Pull, Stretch, written
from handlers.reply import figures
from handlers.reply.events import LogEntry, Start, Step
from handlers.reply.records import Record

_OF_A_READOUT = ("length", "failures", "pulled", "stresses", "since")
_NEAR = 0.02
"""A readout within this share of a planned one is that one, as 1,008 h is for 1,000 h."""


@dataclass(frozen=True)
class Log:
    """Evidence comes from the logged lengths alone. The clock only times the reminders."""

    start: Start
    entries: tuple[LogEntry, ...]

    @classmethod
    def of(cls, record: Record) -> Self | None:
        starts = record.events_of(Start)
        return cls(starts[0], tuple(record.events_of(LogEntry))) if starts else None

    def plus(self, entry: LogEntry) -> Self:
        return replace(self, entries=(*self.entries, entry))

    @cached_property
    def corrected(self) -> list[LogEntry]:
        """The entries in order, each with the readout of its latest correction."""
        by_number: dict[int, LogEntry] = {}
        for number, entry in enumerate(self.entries, 1):
            first = self.original_of(number)
            readout = {name: getattr(entry, name) for name in _OF_A_READOUT}
            by_number[first] = replace(self.entries[first - 1], **readout)
        return list(by_number.values())

    def original_of(self, number: int) -> int:
        """The entry that this one corrects, through any corrections of corrections."""
        while earlier := self.entries[number - 1].corrects:
            number = earlier
        return number

    @cached_property
    def readings(self) -> list[LogEntry]:
        """The entries that have totals, each with its count of pulled units filled in."""
        found: list[LogEntry] = []
        for entry in (entry for entry in self.corrected if entry.length is not None):
            before = found[-1].pulled if found else (0,) * len(self.start.levels)
            found.append(replace(entry, pulled=entry.pulled or before))
        return found

    @property
    def length(self) -> float:
        return (self.readings[-1].length or 0) if self.readings else 0

    @property
    def failures(self) -> int:
        return sum(self.readings[-1].failures) if self.readings else 0

    @property
    def pulled(self) -> int:
        return sum(self.readings[-1].pulled) if self.readings else 0

    @property
    def units(self) -> int:
        return sum(level.units for level in self.start.levels)

    @property
    def last_step(self) -> Step:
        return next((entry.step for entry in reversed(self.entries) if entry.step), "")

    @property
    def has_ended(self) -> bool:
        return self.last_step in ("finish", "stop")

    @property
    def planned(self) -> float:
        return next((e.extend for e in reversed(self.entries) if e.extend), self.start.length)

    @property
    def next_readouts(self) -> list[float]:
        earlier = (readout for readout in self.start.readouts if readout < self.planned)
        coming = (r for r in (*earlier, self.planned) if r * (1 - _NEAR) > self.length)
        return [] if self.has_ended else list(coming)

    @property
    def schedule(self) -> dict[float, datetime]:
        """When each readout that is still to come falls due. None does during a pause."""
        if self.last_step == "pause":
            return {}
        # The moment at which the test would have begun, had it never paused.
        zero = self.start.at - self._takes(self.start.elapsed)
        paused_at = None
        for entry in self.corrected:
            zero += timedelta(hours=entry.paused)
            if entry.length:
                by_entry = (paused_at or entry.at) - self._takes(entry.length)
                zero = by_entry if entry.step == "pause" else min(zero, by_entry)
            if entry.step == "pause":
                paused_at = entry.at
            elif entry.step == "resume" and paused_at:
                zero, paused_at = zero + (entry.at - paused_at), None
        return {readout: zero + self._takes(readout) for readout in self.next_readouts}

    def extended_from(self, length: float | None = None) -> float | None:
        """The planned end, if the test has gone past it, or will at `length`, after a failure."""
        length, planned, failures = length or self.length, self.start.length, 0
        seen_before_the_end = False
        for entry in self.corrected:
            failures = sum(entry.failures) if entry.length else failures
            if entry.extend and not failures:
                planned = entry.extend
            is_earlier = (entry.length or length) * (1 + _NEAR) < length
            seen_before_the_end |= bool(failures and (entry.extend or is_earlier))
        if self.start.allowed is None or length <= planned * (
            1 + _NEAR * (planned == self.planned)
        ):
            return None
        return planned if seen_before_the_end or failures > self.start.allowed else None

    def totals(self, length: float | None = None) -> dict[str, str]:
        """The keys of bounds that the log gives, now or at a later length."""
        return {
            "units": str(self.units),
            self.start.length_key: figures.typed(length or self.length),
            "failures": str(self.failures),
            **self.departures(length),
        }

    def departures(self, length: float | None = None) -> dict[str, str]:
        """The keys of bounds that say how the test departed from its plan."""
        planned = self.extended_from(length)
        keys = {
            "pulled": written(self._pulls()),
            "stretches": written(self._stretches()),
            "extendedfrom": figures.typed(planned) if planned else "",
        }
        return {key: value for key, value in keys.items() if value}

    def show(self, length: float) -> str:
        return (
            f"{figures.six_digits(length)} {'h' if self.start.length_key == 'hours' else 'cycles'}"
        )

    @property
    def totals_in_words(self) -> str:
        if not self.readings:
            return "no readout yet"
        failed = figures.counted(self.failures, "failure") if self.failures else "no failures"
        pulled = f" and {figures.counted(self.pulled, 'unit')} pulled" * bool(self.pulled)
        return f"{failed}{pulled} after {self.show(self.length)}"

    def describe(self, entry: LogEntry) -> str:
        """All that an entry says, in words."""

        def counts(each: tuple[int, ...]) -> str:
            return "+".join(map(str, each))

        stresses = " ".join(f"{key}={value}" for key, value in entry.stresses.items())
        since = "the readout before" if entry.since is None else self.show(entry.since)
        steps = {"pause": "paused", "resume": "resumed", "finish": "finished", "stop": "stopped"}
        parts = [
            entry.corrects and f"corrects entry {entry.corrects}",
            entry.length and f"{self.show(entry.length)}, {counts(entry.failures)} failed",
            entry.pulled and f"{counts(entry.pulled)} pulled",
            stresses and f"at {stresses} since {since}",
            entry.paused and f"was paused for {figures.six_digits(entry.paused)} h",
            entry.extend and f"extended to {self.show(entry.extend)}",
            steps.get(entry.step),
        ]
        return ", ".join(str(part) for part in parts if part) or "a note"

    def corrections_in_words(self, number: int) -> str:
        """For the end of an entry that a later one has replaced."""
        later = range(number + 1, len(self.entries) + 1)
        last = max((n for n in later if self.original_of(n) == self.original_of(number)), default=0)
        return f" (corrected by entry {last})" * bool(last)

    def _takes(self, length: float) -> timedelta:
        return timedelta(hours=length * self.start.hours_each)

    def _pulls(self) -> Iterator[Pull]:
        before = 0
        for reading in self.readings:
            if more := sum(reading.pulled) - before:
                yield Pull(more, reading.length or 0)
            before += more

    def _stretches(self) -> Iterator[Stretch]:
        before = 0.0
        for reading in self.readings:
            if reading.stresses:
                start = before if reading.since is None else reading.since
                yield Stretch(start, reading.length or 0, reading.stresses)
            before = reading.length or 0
