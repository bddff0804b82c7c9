"""The reply and the plots of a fit by failure modes."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from handlers.commands.fit import checks, overlays, wording
from handlers.commands.fit.modes.analysis import UNKNOWN, ByMode
from handlers.commands.fit.next_commands import plan_for_all
from handlers.commands.fit.notes import about_the_data, about_the_fit, assumptions
from handlers.commands.fit.profile_chart import profile_charts
from handlers.commands.fit.results import parameters, totals
from handlers.commands.fit.several import cautions_of_each, parameters_of_each, working_of_each
from handlers.commands.fit.what_was_read import what_was_read
from handlers.commands.next_command import carried
from handlers.estimation.plotting import ages, curve
from handlers.estimation.results import lives
from handlers.estimation.wording import add_use, b10_sentence, b10_title, life_facts
from handlers.reply import figures
from handlers.reply.answer import Fact, NextCommand, Reply, Table
from handlers.reply.chart import Band, Chart
from handlers.reply.errors import excerpt


def reply(found: ByMode) -> Reply:
    whole, following = found.whole, plan_for_all(found.fits, "mode")
    gone = [excerpt(mode) for mode in found.rows if mode not in found.fits]
    title = f"{figures.counted(len(found.fits), 'failure mode')} fitted"
    if b10 := found.life.get("b10"):
        title = b10_title(whole, b10.value)
    return Reply(
        title=f"{title}, without {figures.listed(gone)}" if gone else title,
        headline=_headline(found, gone),
        results=_results(found),
        facts=(
            *life_facts(whole, found.life),
            *parameters_of_each(found.fits),
            Fact("Data", whole.counts),
        ),
        tables=(
            _each_mode(found),
            *what_was_read(whole),
        ),
        notes=tuple(dict.fromkeys([*_notes(found), *following.notes])),
        warnings=tuple(cautions_of_each(found.fits, about_life=found.dominant)),
        method=wording.method(*found.fits.values(), of=" for each failure mode"),
        working=(
            *working_of_each(found.fits),
            "The whole part: R(t) is the product of the modes' R(t), and B10 solves R(t) = 0.9",
        ),
        steps=(*following.steps, *_design_out(found)),
        checks=tuple(
            f"{excerpt(mode)}: {line}"
            for mode, fit in found.fits.items()
            for line in checks.outcomes(fit)
        ),
    )


def _headline(found: ByMode, gone: list[str]) -> str:
    whole, in_test = found.whole, next(iter(found.fits))
    count = f"{found.failures(in_test):,} of {figures.counted(whole.data.failures, 'failure')}"
    if found.dominant is None:
        return f"{excerpt(in_test)} leads in the test, with {count}. {add_use(whole)}"
    life = b10_sentence(whole, found.life["b10"])
    if gone:
        life = f"With {figures.listed(gone)} designed out, {life}"
    if len(found.fits) == 1:
        return life
    leads = (
        f"Of those failures, {_share(found.shares[found.dominant])} are {excerpt(found.dominant)}"
    )
    if found.dominant == in_test:
        return f"{life} {leads}, which also leads in the test ({count})."
    return f"{life} {leads}, though {excerpt(in_test)} leads in the test ({count})."


def _share(share: float) -> str:
    return "over 99%" if share > 0.99 else "under 1%" if share < 0.01 else f"{share:.0%}"


def _each_mode(found: ByMode) -> Table:
    rows = []
    for mode in found.rows:
        at_use = ["–", "–"]
        if found.part and mode in found.fits:
            share = _share(found.shares[mode]).replace("over ", ">").replace("under ", "<")
            at_use = [share, figures.figure(found.fits[mode].estimates["b10"].value)]
        rows.append((excerpt(mode), f"{found.failures(mode):,}", *at_use))
    columns = ("Mode", "In test", "In use", f"B10 ({found.whole.life_unit.name})")
    shown = 4 if found.part else 2
    return Table("Failures by mode", columns[:shown], tuple(row[:shown] for row in rows))


def _notes(found: ByMode) -> Iterator[str]:
    data = found.whole.data
    yield "The modes are taken as independent: removing one leaves the others as they are."
    if tied := int(data.count[np.sum(list(found.rows.values()), axis=0) > 1].sum()):
        yield f"A failure with several modes counts for each of them: {tied:,} here."
    if UNKNOWN in found.rows:
        yield f"Failures with no mode are fitted as a mode of their own, {UNKNOWN}."
    if len(found.rows) > 1 and (np.isfinite(data.end) & (data.start < data.end)).any():
        yield "A unit found failed at a readout outlived the other modes until the readout before."
    for mode, fit in found.fits.items():
        yield from assumptions(fit)
        yield from (f"{excerpt(mode)}: {note}" for note in about_the_fit(fit))
    yield from about_the_data(found.whole)


def _design_out(found: ByMode) -> Iterator[NextCommand]:
    if found.dominant and len(found.fits) > 1:
        gone = [mode for mode in found.rows if mode not in found.fits or mode == found.dominant]
        text = carried(found.whole.request, "fit", without="+".join(gone))
        yield NextCommand(f"Without {excerpt(found.dominant, 30)}", text)


def _results(found: ByMode) -> dict[str, Any]:
    modes = {
        mode: {
            "failures": found.failures(mode),
            "dist": fit.fit.dist.name,
            "parameters": parameters(fit),
            "life": lives(fit.estimates),
            "share": found.shares.get(mode),
        }
        for mode, fit in found.fits.items()
    }
    return totals(found.whole, *found.fits.values()) | {
        "parameters": {},
        "life": lives(found.life),
        "modes": modes,
        "dominant": found.dominant,
        "dominant_in_test": next(iter(found.fits)),
    }


def charts(found: ByMode) -> Iterator[Chart]:
    yield from profile_charts(found.whole, found.rows)
    # Those that matter in use come first, in case not all can be shown.
    fits = dict(sorted(found.fits.items(), key=lambda item: -found.shares.get(item[0], 0)))
    yield from overlays.life_stress(fits, "mode")
    yield overlays.probability(fits, "mode")
    if found.part is None:
        return
    first, last = np.exp(found.part.log_lives([0.005, 0.98]))
    times = ages(first, last, found.whole.age, 30)
    whole, b10 = found.part.reliabilities(times), found.life["b10"].value
    chart, unit = overlays.reliability(fits, "mode", times), found.whole.life_unit
    low, high = [each.lower or 0.0 for each in whole], [each.upper or 0.0 for each in whole]
    yield replace(
        chart,
        finding=f"The whole part's reliability falls to 90% at {unit.show_fully(b10)}.",
        series=[
            curve("Whole part", times, np.array([each.value for each in whole])),
            *chart.series,
            curve(f"B10 {unit.show(b10)}", np.array([b10]), np.array([0.9]), "chosen"),
        ],
        bands=[Band(f"Bounds ({found.whole.request.confidence_words})", times.tolist(), low, high)],
    )
