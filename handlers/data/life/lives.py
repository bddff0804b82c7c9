"""Puts the times and the status together: between which two times each unit failed."""

import numpy as np

from engine.life.arrays import Flags, Floats
from handlers.data.life.columns import Roles
from handlers.data.life.hints import Hints
from handlers.data.life.status import read_status
from handlers.data.table.cells import numbers
from handlers.data.table.grid import texts
from handlers.data.table.headings import words_of
from handlers.data.table.log import Log, listed, named, quoted
from handlers.data.table.naming import several
from handlers.data.table.times import Times
from handlers.reply.errors import Choice, Problem, UserError


def read_lives(
    roles: Roles, time: Times, start: Times | None, hints: Hints, log: Log
) -> tuple[Floats, Floats]:
    """The `start` and `end` of `LifeData`. Only the rows that the log keeps are meaningful."""
    since, until, survived = time.since.copy(), time.values.copy(), time.survived.copy()
    if start is not None and roles.start is not None:
        unread = ~np.isfinite(start.values) & ~start.empty
        log.reject(unread, f"{roles.start} is not a time", roles.start.cells)
        # Each of these is how one program or another writes a survivor's end.
        open_ended = (time.empty | np.isinf(until) | (until == -1)) & ~start.empty
        since = np.where(start.empty, since, start.values)
        until[open_ended] = since[open_ended]
        survived |= open_ended
        if roles.status is None:
            if (no_start := np.isnan(since) & ~np.isnan(until)).any():
                rows = named(log.rows[no_start])
                log.note(f"Read {rows}, with no {roles.start}, as failed by the first readout.")
            since[np.isnan(since)] = 0
    log.reject(np.isnan(until) & (roles.time.cells == ""), f"{roles.time} is empty")
    log.reject(~np.isfinite(until), f"{roles.time} is not a time", roles.time.cells)
    log.reject((until < 0) | (since < 0), "a time is negative")
    if roles.status is not None:
        survived = _by_status(roles, time, since, until, survived, hints, log)
    elif hints.stopped:
        survived |= _stopped(until, hints.stopped, log)
    elif hints.failed and hints.failed.lower() != "all":
        text = "I found no status column for failed= to apply to. Name it with statuscol=."
        raise UserError(Problem(text, "statuscol"))
    since = np.where(survived | np.isnan(since), until, since)
    log.reject(since > until, "the start is after the end")
    log.omit(survived & (until == 0), "a survivor at time 0 tells nothing")
    log.reject(
        until == 0,
        "a failure at time 0 fits no life distribution. If it was found at a first readout "
        "at 24, write <24",
    )
    if start is None and {"readout", "inspection"} & set(words_of(roles.time.header).split()):
        log.note(
            f"Read {roles.time} as exact times. If a failure was only found then, add a Start "
            "column with the readout before."
        )
    return since, np.where(survived, np.inf, until)


def _by_status(
    roles: Roles, time: Times, since: Floats, until: Floats, survived: Flags, hints: Hints, log: Log
) -> Flags:
    """Who survived. It rejects rows whose times contradict the status, and mends `since`."""
    assert roles.status is not None
    told = read_status(roles.status, hints.failed, log)
    clash = (survived & told.failed) | (time.failed & told.survived)
    log.reject(clash, f"{roles.time} and {roles.status} disagree on whether it failed")
    log.reject(told.interval_censored & np.isnan(since), "an interval has no start")
    log.reject(told.interval_censored & (since == until), "an interval starts where it ends")
    # Programs write a left-censored time in the end alone, in both columns, or after a 0.
    has_start = (since > 0) & (since < until)
    log.reject(told.left_censored & has_start, "it is marked as left-censored, but has a start")
    since[told.left_censored & ~(since > until)] = 0
    log.reject(told.survived & (time.since > 0), f"{roles.time} is a range, but it survived")
    log.reject(told.survived & (time.since == 0), f"{roles.time} says it failed, but it survived")
    if (late := told.survived & has_start & log.kept).any():
        log.note(f"Read the survivors in {named(log.rows[late])} as working at {roles.time}.")
    if hints.stopped:
        text = f"{roles.status} says who failed. Drop stopped, or add statuscol=none."
        raise UserError(Problem(text, "stopped"))
    if roles.start and (exact := told.failed & np.isnan(since) & log.kept).any():
        log.note(f"Read {exact.sum():,} rows with no {roles.start} as exact failure times.")
    return told.survived


def _stopped(times: Floats, hint: str, log: Log) -> Flags:
    stops = numbers(texts(several(hint.replace(",", ""))), ".").values
    if not len(stops) or not np.isin(stops, times).all():
        text = f"stopped is {quoted(hint)}, but must be one of the times in the data."
        raise UserError(Problem(text, "stopped"))
    log.note(f"Read the units at {listed([f'{stop:.15g}' for stop in stops])} as survivors.")
    return np.isin(times, stops)


def confirm_all_failed(times: Floats, counts: Floats, stresses: list[Floats]) -> None:
    """With no status, units that share a level's longest time were probably taken off then."""
    level = np.zeros(len(times), dtype=np.int64)
    for values in stresses:
        distinct, which = np.unique(values, return_inverse=True)
        level = np.unique(level * len(distinct) + which, return_inverse=True)[1]
    longest = np.zeros(level.max() + 1)
    np.maximum.at(longest, level, times)
    at_longest = np.bincount(level, weights=counts * (times == longest[level]))
    tied = at_longest > 1
    if counts[times == times.max()].sum() > 1:
        tied |= longest == times.max()
    if not tied.any():
        return
    stops = np.unique(longest[tied])[-8:]
    shown = [f"{stop:.15g}" for stop in stops]
    keys = f"stopped={'+'.join(shown)}"
    raise UserError(
        Problem(
            f"Nothing says which units failed, and {counts[np.isin(times, stops)].sum():,.0f} "
            f"share a longest time ({listed(shown)}). Add {keys} if those were still working "
            "when the test stopped, or failed=all if every unit failed.",
            "stopped",
        ),
        choices=[Choice("Those survived", keys), Choice("All failed", "failed=all")],
    )
