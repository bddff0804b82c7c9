"""The reply of ea."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

from engine.arrhenius_line import FEWEST_FOR_A_KNEE, Line, fit_line
from engine.laws import BOLTZMANN_EV_PER_K
from handlers.commands.ea.charts import arrhenius_plot
from handlers.commands.ea.lives import Lives, read_lives
from handlers.commands.ea.request import EaRequest
from handlers.commands.next_command import usable
from handlers.grammar.fitted import CONFIDENCE, write_fitted
from handlers.grammar.statement import Token
from handlers.models.cautions import af_cautions, ea_cautions, kelvin_cautions, limit_cautions
from handlers.reply import figures
from handlers.reply.answer import Caution, Fact, NextCommand, Reply, Table
from handlers.reply.chart import Chart
from handlers.reply.errors import Problem, UserError
from handlers.reply.figures import in_ev, six_digits

_CARRIED = ("tuse", "tstress", "tmax", "tg", "tmelt", "note")
_K = f"with k = {BOLTZMANN_EV_PER_K} eV/K"


def answer(request: EaRequest) -> Reply:
    if request.af and request.tuse is not None and request.tstress is not None:
        return _from_af(request, request.af, request.tuse, request.tstress)
    lives = read_lives(request)
    line, knee = lives.for_use, lives.knee
    return Reply(
        title=f"Activation energy {in_ev(line.ea)}" + (" for use" if knee else ""),
        headline=_headline(lives),
        results=_results(request, lives),
        facts=tuple(_facts(request, lives)),
        tables=(_table(lives),),
        notes=tuple(_notes(lives)),
        warnings=tuple(_cautions(request, lives)),
        method="Arrhenius, by least squares on log life.",
        assumed=("cl", "sides") if line.freedom else (),
        working=tuple(_working(lives)),
        steps=_steps(
            request, _carried_ea(line), knee.temperature if knee and line is knee.cold else None
        ),
    )


def charts(request: EaRequest) -> list[Chart]:
    if not request.lives:
        return []
    lives = read_lives(request)
    return [arrhenius_plot(lives, _headline(lives), cl=request.cl, limits=request.limits)]


def _from_af(request: EaRequest, af: float, tuse: float, tstress: float) -> Reply:
    if tuse == tstress:
        text = "tuse and tstress are the same temperature, so no Ea gives an AF. Change one."
        raise UserError(Problem(text, "tstress"))
    ea = fit_line([tuse, tstress], [af, 1]).ea
    if ea <= 0:
        text = "That af means that life rises with temperature, or stays level, so Ea is not"
        raise UserError(
            Problem(f"{text} positive. Check that tuse and tstress are not swapped.", "af")
        )
    use, test = figures.kelvin(tuse), figures.kelvin(tstress)
    return Reply(
        title=f"Activation energy {in_ev(ea)}",
        headline=(
            f"An acceleration factor of {figures.precise(af)}× from {figures.celsius(tuse)} to "
            f"{figures.celsius(tstress)} means an activation energy of {in_ev(ea)}."
        ),
        results={"ea": ea, "ea_use": ea},
        facts=(Fact("Temperatures", f"{use} → {test}"),),
        warnings=(
            *ea_cautions(ea),
            *af_cautions(af),
            *_kelvin_in_use(request),
            *limit_cautions(tstress, request.limits),
        ),
        method="Arrhenius.",
        working=(
            f"Ea = k · ln {six_digits(af)} / (1/{use} − 1/{test}) = {six_digits(ea)} eV, {_K}",
        ),
        steps=_steps(request, figures.typed(ea)),
        chartable=False,
    )


def _headline(lives: Lives) -> str:
    line, knee, life = lives.for_use, lives.knee, ""
    if lives.tuse is not None:
        life = f"a life of {figures.life(line.life(lives.tuse))} at {figures.celsius(lives.tuse)}"
    if knee:
        return (
            f"The line bends near {figures.celsius(round(knee.temperature))}, so extrapolate to "
            f"use with the {in_ev(line.ea)} {'below' if line is knee.cold else 'above'} the knee"
            f"{life and ', which gives '}{life}."
        )
    return (
        f"Lives at {len(lives.levels)} temperatures give an activation energy of "
        f"{in_ev(line.ea)}{life and ' and '}{life}."
    )


def _results(request: EaRequest, lives: Lives) -> dict[str, Any]:
    """`ea` and its bounds are of the one line through all points, even where it bends."""
    line, knee, tuse = lives.line, lives.knee, lives.tuse
    results: dict[str, Any] = {"ea": line.ea, "ea_use": lives.for_use.ea, "knee": None}
    results |= dict.fromkeys(("r2", "ea_lower", "ea_upper", "life_lower", "life_upper"))
    results["life_hours"] = None if tuse is None else lives.for_use.life(tuse)
    if line.freedom:
        bounds = {"ea": line.ea_bounds(request.tail_confidence)}
        if tuse is not None:
            bounds["life"] = lives.for_use.life_bounds(tuse, request.tail_confidence)
        results["r2"] = line.r2
        for name, (lower, upper) in bounds.items():
            results[f"{name}_lower"] = lower
            results[f"{name}_upper"] = upper if request.sides == 2 else None
    if knee:
        sides = {"ea_cold": knee.cold.ea, "ea_hot": knee.hot.ea}
        results["knee"] = {"temperature": knee.temperature, **sides, "p": knee.p}
    return results


def _facts(request: EaRequest, lives: Lives) -> Iterator[Fact]:
    line, knee, tuse = lives.for_use, lives.knee, lives.tuse
    sided = f"({figures.percent(request.cl)}, {'one' if request.sides == 1 else 'two'}-sided)"

    def between(lower: str, upper: str) -> str:
        return f"{lower} to {upper}" if request.sides == 2 else f"≥ {lower}"

    if knee:
        yield Fact("Ea below and above the knee", f"{in_ev(knee.cold.ea)} · {in_ev(knee.hot.ea)}")
    if line.freedom:
        lower, upper = line.ea_bounds(request.tail_confidence)
        bounds = between(figures.figure(lower, "down"), figures.figure(upper, "up"))
        yield Fact(f"Ea{' for use' if knee else ''} {sided}", f"{bounds} eV")
        r2 = figures.figure(lives.line.r2, "down", digits=4)
        yield Fact("One straight line", f"{in_ev(lives.line.ea)} · r² {r2}")
    if tuse is not None:
        at = f"Life at {figures.celsius(tuse)} ({figures.kelvin(tuse)})"
        yield Fact(at, figures.life_with_hours(line.life(tuse)))
        if line.freedom:
            lower, upper = line.life_bounds(tuse, request.tail_confidence)
            bounds = between(figures.life(lower, "down"), figures.life(upper, "up"))
            yield Fact(f"That life {sided}", bounds)


def _table(lives: Lives) -> Table:
    steps = [
        fit_line([colder.temperature, hotter.temperature], [colder.life, hotter.life]).ea
        for colder, hotter in pairwise(lives.levels)
    ]
    rows = tuple(
        (figures.celsius(p.temperature), figures.kelvin(p.temperature), six_digits(p.life), ea)
        for p, ea in zip(lives.levels, [*map(figures.figure, steps), "–"], strict=True)
    )
    return Table("Lives", ("Temperature", "Kelvin", "Life (h)", "Ea to next (eV)"), rows)


def _notes(lives: Lives) -> Iterator[str]:
    if len(lives.levels) < len(lives.points):
        yield (
            f"The line is fitted to all {len(lives.points)} lives. The table and the test for a "
            "knee take the geometric mean at each temperature."
        )
    if lives.knee:
        yield "The bounds are approximate, since the knee was found from the same points."
    elif len(lives.points) == 2:
        yield "Two temperatures give no bounds. Three do, and five allow a test for a knee."
    elif len(lives.levels) < FEWEST_FOR_A_KNEE:
        yield "Five temperatures are needed to test for a knee. Check that Ea to next is steady."
    else:
        yield "No knee was found. One could still lie below the coldest test."


def _cautions(request: EaRequest, lives: Lives) -> Iterator[Caution]:
    line, knee, coldest = lives.for_use, lives.knee, lives.points[0]
    if knee:
        chance = "p < 0.001" if knee.p < 0.001 else f"p = {figures.figure(knee.p, 'up', digits=2)}"
        yield Caution(
            "nonlinear",
            f"The line bends ({chance}), so the mechanism may change there. "
            f"{in_ev(line.ea)} holds only for tests on the same side of the knee as use.",
        )
    if rising := [(a, b) for a, b in pairwise(lives.levels) if b.life > a.life]:
        colder, hotter = (figures.celsius(point.temperature) for point in rising[0])
        yield Caution("wrong-direction", f"Life rises from {colder} to {hotter}. Check both lives.")
    yield from ea_cautions(line.ea)
    if lives.tuse is not None and lives.tuse < coldest.temperature:
        yield from af_cautions(line.life(lives.tuse) / line.life(coldest.temperature))
    if all(any(kelvin_cautions("", p.typed_temperature, p.temperature)) for p in lives.points):
        text = "The temperatures were read as °C. If you meant kelvin, add K to each."
        yield Caution("kelvin-suspected", text)
    yield from _kelvin_in_use(request)
    yield from limit_cautions(lives.points[-1].temperature, request.limits)


def _kelvin_in_use(request: EaRequest) -> Iterator[Caution]:
    for token in request.statement.pairs:
        if token.key == "tuse" and request.tuse is not None:
            yield from kelvin_cautions(token.key, token.value, request.tuse)


def _working(lives: Lives) -> Iterator[str]:
    knee = lives.knee
    yield f"ln(life in h) = a + Ea / kT, {_K}"
    named = {"All points": lives.line}
    if knee:
        named |= {"Below the knee": knee.cold, "Above the knee": knee.hot}
    for name, line in named.items():
        yield (f"{name}: a = {six_digits(line.intercept)}, Ea = {six_digits(line.ea)} eV")
    line = lives.for_use
    if line.freedom:
        yield (
            f"Bounds are Ea ± t · {six_digits(line.ea_standard_error)} eV, "
            f"with t on {line.freedom} degrees of freedom"
        )
    if lives.tuse is not None:
        life = six_digits(line.life(lives.tuse))
        yield f"Life = exp(a + Ea / (k · {figures.kelvin(lives.tuse)})) = {life} h"


def _carried_ea(line: Line) -> str:
    if not line.freedom:
        return figures.typed(line.ea)
    return write_fitted(line.ea, *line.ea_bounds(CONFIDENCE), digits=10)


def _steps(request: EaRequest, ea: str, knee: float | None = None) -> tuple[NextCommand, ...]:
    """The knee goes on as tmax, so that a test which passes it is warned of."""
    kept = [t for t in request.statement.pairs if request.key_for(t.key) in _CARRIED]
    if knee is not None and request.tmax is None:
        kept.append(Token("tmax", str(round(knee))))
    tokens = (Token("", "arrhenius"), Token("ea", ea), *kept)
    return (
        NextCommand("Use this Ea", str(usable("af", tokens)), opens_form=True),
        NextCommand("Plan a test", str(usable("plan", tokens)), opens_form=True),
    )
