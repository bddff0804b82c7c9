"""The reply and the plots of a comparison of groups."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from handlers.commands.fit import overlays, wording
from handlers.commands.fit.analysis import SIGNIFICANT
from handlers.commands.fit.cautions import cautions
from handlers.commands.fit.groups.analysis import ByGroup
from handlers.commands.fit.next_commands import onward, plan_for_all
from handlers.commands.fit.notes import all_notes
from handlers.commands.fit.plotting import lives as times_to
from handlers.commands.fit.results import parameters, totals
from handlers.commands.fit.several import cautions_of_each, parameters_of_each, working_of_each
from handlers.commands.fit.what_was_read import what_was_read
from handlers.estimation.plotting import ages
from handlers.estimation.results import bounded, lives
from handlers.estimation.wording import life_facts, p_words, span
from handlers.reply import figures
from handlers.reply.answer import Caution, Fact, Reply, Table
from handlers.reply.chart import Chart
from handlers.reply.errors import excerpt

_MOST_IN_WORDS = 3


def reply(found: ByGroup) -> Reply:
    whole, common = found.whole, found.common
    following = (
        plan_for_all(found.separate, "group") if found.separate else onward(common, designs=False)
    )
    title, headline = (
        _separately(found) if found.separate and whole.use is not None else _in_common(found)
    )
    shared = (
        parameters_of_each(found.separate) if found.separate else wording.parameter_facts(common)
    )
    return Reply(
        title=title,
        headline=headline,
        results=_results(found),
        facts=(*_life_facts(found), *shared, Fact("Data", whole.counts)),
        tables=(
            _each_group(found),
            *what_was_read(whole),
        ),
        notes=(*_notes(found), *all_notes(common), *following.notes),
        warnings=tuple(_cautions(found)),
        method=wording.method(common, of=" with a term for each group"),
        working=tuple(working_of_each(found.leading)),
        steps=following.steps,
        checks=tuple(
            f"Same {what} test: {p_words(test.p) if test else 'not possible on this data'}."
            for what, test in found.tests.items()
        ),
    )


def _in_common(found: ByGroup) -> tuple[str, str]:
    baseline, request = excerpt(found.baseline), found.whole.request
    claims, sentences = [], []
    for name, ratio in sorted(found.ratios.items(), key=lambda item: -abs(math.log(item[1].value))):
        if math.isfinite(ratio.value):
            claims.append(
                f"{excerpt(name)} lasts {figures.figure(ratio.value)} times as long as {baseline}"
            )
            kind = "credible" if request.has_prior else "confidence"
            sentences.append(f"{claims[-1]} ({figures.percent(request.cl)} {kind}: {span(ratio)}).")
        else:
            least = figures.figure(ratio.lower or 0, "down")
            claims.append(f"{excerpt(name)} lasts at least {least} times as long as {baseline}")
            sentences.append(
                f"{claims[-1]}, with {figures.percent(request.cl)} confidence. It had no failures, "
                "so there is no upper bound."
            )
    if test := found.tests["life"]:
        differs = "is more than chance" if test.p < SIGNIFICANT else "could be chance"
        sentences[_MOST_IN_WORDS:] = [f"The difference {differs} ({p_words(test.p)})."]
    return claims[0], " ".join(sentences)


def _separately(found: ByGroup) -> tuple[str, str]:
    whole = found.whole
    b10s = {name: fit.estimates["b10"].value for name, fit in found.separate.items()}
    worst, *_, best = sorted(b10s, key=b10s.__getitem__)
    each = [f"{whole.life_unit.show(b10s[name])} for {excerpt(name)}" for name in (best, worst)]
    ratio = figures.figure(b10s[best] / b10s[worst])
    headline = (
        f"The groups differ in {figures.listed(found.differing)}, so each is fitted by itself. "
        f"B10{whole.at_use} is {figures.listed(each)}."
    )
    return (
        f"B10 of {excerpt(best)} is {ratio} times that of {excerpt(worst)}{whole.at_use}",
        headline,
    )


def _life_facts(found: ByGroup) -> Iterator[Fact]:
    whole = found.whole
    for number, name in enumerate(found.problems):
        own = found.separate[name].estimates if name in found.separate else found.life(name)
        asked = {key: own[key] for key in ("reliability", "quantile", "b10") if key in own}
        if name in found.in_common:
            facts = list(life_facts(whole, asked))
        else:
            facts = [Fact("B10 life", span(b10, whole.life_unit.show)) for b10 in asked.values()]
        for fact in facts:
            yield Fact(f"{fact.label} of {excerpt(name)}", fact.text, number > _MOST_IN_WORDS)


def _each_group(found: ByGroup) -> Table:
    def ratio(name: str) -> str:
        if (own := found.ratios.get(name)) is None:
            return "1"
        if math.isfinite(own.value):
            return f"{figures.figure(own.value)} ({span(own)})"
        return f"≥ {figures.figure(own.lower or 0, 'down')}"

    rows = tuple(
        (excerpt(name), f"{each.data.failures:,} of {each.data.units:,}", ratio(name))
        for name, each in found.problems.items()
    )
    columns = ("Group", "Failed", "Life ratio")
    return Table("With one slope and one shape", columns, rows, detail=bool(found.separate))


def _notes(found: ByGroup) -> Iterator[str]:
    shared = ["slope"] * bool(found.whole.free) + ["shape"] * found.common.fit.shape_is_free
    untested = [what for what in shared if not found.tests[what]]
    if untested or len(found.in_common) < len(found.problems):
        yield (
            f"The groups are taken to share one {' and one '.join(untested or shared or ['shape'])}"
            ", which this data cannot check for every group."
        )


def _cautions(found: ByGroup) -> Iterator[Caution]:
    if found.differing:
        tests = [f"{k} ({p_words(test.p)})" for k in found.differing if (test := found.tests[k])]
        result = (
            "the one that lasts longer in the test may not in use"
            if "slope" in found.differing
            else "their ratio depends on the fraction failed"
        )
        text = f"The groups differ in {figures.listed(tests)}, so {result}. No one ratio holds."
        yield Caution("groups-differ", text)
    if found.separate:
        b10s = {name: fit.b10_by(fit.fit) for name, fit in found.separate.items()}
        yield from cautions_of_each(found.separate, about_life=min(b10s, key=b10s.__getitem__))
    else:
        yield from cautions(found.common)


def _results(found: ByGroup) -> dict[str, Any]:
    def separate(name: str) -> dict[str, Any] | None:
        own = found.separate.get(name)
        return {"parameters": parameters(own), "life": lives(own.estimates)} if own else None

    groups = {
        name: {
            "units": each.data.units,
            "failures": each.data.failures,
            "ratio": bounded(found.ratios.get(name)) or {"value": 1, "lower": 1, "upper": 1},
            "life": lives(found.life(name)),
            "separate": separate(name),
        }
        for name, each in found.problems.items()
    }
    return totals(found.whole, found.common) | {
        "parameters": parameters(found.common),
        "life": lives(found.common.estimates),
        "baseline": found.baseline,
        "groups": groups,
        **{f"same_{what}_p": test.p if test else None for what, test in found.tests.items()},
    }


def charts(found: ByGroup) -> Iterator[Chart]:
    fits, use = found.leading, found.whole.use
    yield overlays.probability(fits, "group")
    yield from overlays.life_stress(fits, "group")
    if use is not None:
        ends = [times_to(a.fit, overlays.log_scale(a, use), [0.005, 0.98]) for a in fits.values()]
        yield overlays.reliability(
            fits, "group", ages(np.min(ends), np.max(ends), found.whole.age, 80)
        )
