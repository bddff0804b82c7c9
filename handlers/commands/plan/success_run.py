"""The sample size of a pass-or-fail test that has no times."""

from engine import demonstration as engine
from handlers.commands.next_command import carried
from handlers.commands.plan.request import PlanRequest
from handlers.reply import figures
from handlers.reply.answer import Fact, NextCommand, Reply, Table
from handlers.reply.errors import Problem, UserError


def success_run(request: PlanRequest, reliability: float) -> Reply:
    """Solves for the units, or from those for the test's length in missions."""
    target = engine.ReliabilityTarget(reliability, mission=1, beta=request.beta)
    sizes = [_size(request, target, request.failures + more) for more in range(3)]
    units, lives, failures = sizes[0]
    length = "one mission" if lives == 1 else f"{figures.figure(lives, 'up')} missions"
    shape = f", if the Weibull beta is {figures.figure(request.beta)}" * (lives != 1)
    allowed = f"at most {figures.counted(failures, 'failure')}" if failures else "no failures"
    passing = None
    if request.rtrue:
        survival = engine.ReliabilityTarget(request.rtrue, 1, request.beta).survival(lives)
        passing = engine.pass_probability(units=units, failures=failures, survival=survival)
    rows = tuple((str(f), f"{n:,}", figures.figure(each, "up")) for n, each, f in sizes)
    outcome = carried(request, "bounds", units=str(units)) if lives == 1 else ""
    return Reply(
        title=f"Test {figures.counted(units, 'unit')}" + f" for {length}" * (lives != 1),
        headline=(
            f"A test of {figures.counted(units, 'unit')} for {length} with {allowed} would show "
            f"{figures.percent(reliability)} reliability, with {figures.percent(request.cl)} "
            f"confidence{shape}."
        ),
        results={
            "hours": None,
            "units": units,
            "lives": lives,
            "af": 1.0,
            "options": [{"units": n, "lives": each, "failures": f} for n, each, f in sizes],
            "pass_probability": passing,
        },
        facts=() if passing is None else (Fact("Chance of passing", figures.probability(passing)),),
        tables=(Table("With failures allowed", ("Failures", "Units", "Missions"), rows),),
        method="Binomial (success run).",
        assumed=("failures", "cl", *(("lives=1",) if lives == 1 else ("beta",))),
        working=(
            (
                f"The least test for which P(at most {failures} fail) ≤ 1 − cl, when each unit "
                f"survives with probability {figures.precise(reliability)}^(lives^beta)"
            ),
        ),
        steps=(NextCommand("Enter the outcome", outcome, opens_form=True),) if outcome else (),
        proof=outcome,
        chartable=False,
    )


def _size(
    request: PlanRequest, target: engine.ReliabilityTarget, failures: int
) -> tuple[int, float, int]:
    """Units, missions and allowed failures."""
    confidence = request.tail_confidence
    if request.units:
        units = max(request.units, failures + 1)
        lives = target.aging_needed(units=units, failures=failures, confidence=confidence)
        return units, lives, failures
    lives = request.lives or 1.0
    needed = engine.units_needed(target, aging=lives, failures=failures, confidence=confidence)
    if needed is None:
        text = f"That would take more than {engine.MOST_UNITS:,} units. Ease the target."
        raise UserError(Problem(text, "r"))
    return needed, lives, failures
