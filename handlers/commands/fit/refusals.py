"""Why data has no fit, and what would work."""

from engine.life.existence import Obstacle
from handlers.commands.fit.problem import FitProblem
from handlers.estimation.wording import collinear, keys_to_give
from handlers.models.definitions import LawTerm
from handlers.models.laws import EA
from handlers.reply import figures
from handlers.reply.errors import Choice, Problem, UserError

_MOST_LISTED = 8
_WANTS_A_CONSTANT = (
    Obstacle.COLLINEAR,
    Obstacle.ONE_FAILING_LEVEL,
    Obstacle.SEPARATED,
    Obstacle.CONFOUNDED,
)
_EAS = ("0.3..1.1", "0.6..0.8")
"""Of a mechanism that is not known, and around the value that most plans assume."""


def refusal(problem: FitProblem, obstacle: Obstacle) -> UserError:
    """It ends with what was read, since a misread status column is a common cause."""
    reason, choices = _reason(problem, obstacle), []
    if obstacle in _WANTS_A_CONSTANT and (flat := _flat(problem)):
        reason += f" A range, as in {_example(flat[0])}, is a prior: its doubt enters the bounds."
        if flat[0].constant is EA:
            choices = [
                Choice(f"Ea is {span.replace('..', ' to ')} eV", f"ea={span}") for span in _EAS
            ]
    return UserError(reason, _read(problem), *problem.data.notes, choices=choices)


def check_combination(problem: FitProblem, *, as_posterior: bool) -> None:
    """Refuses by name the options that do not go together."""
    flat = _flat(problem)
    if as_posterior and problem.request.dist == "auto":
        text = "dist=auto and a prior do not combine, as AIC ranks fits that have none. Name one."
        raise UserError(Problem(text, "dist"))
    if problem.stepped and len(flat) > (0 if as_posterior else 1):
        text = (
            "steps and a prior combine only where no constant is left open. Give "
            f"{keys_to_give(flat, 'and')} a value or a range."
            if as_posterior
            else f"steps can measure one constant, and this model has {len(flat)}. Give all but "
            f"one of {keys_to_give(flat, 'and')} a value, or give each a range."
        )
        raise UserError(Problem(text, flat[0].constant.key))


def _flat(problem: FitProblem) -> list[LawTerm]:
    return [term for term in problem.free if term.constant.key not in problem.request.known.ranges]


def _example(term: LawTerm) -> str:
    return f"{term.constant.key}={_EAS[1] if term.constant is EA else 'LOW..HIGH'}"


def _reason(problem: FitProblem, obstacle: Obstacle) -> str:  # noqa: C901 (a case for each)
    shape = "sigma=" if problem.request.dist == "lognormal" else "beta="
    constants = keys_to_give(_flat(problem))
    match obstacle:
        case Obstacle.NO_FAILURES:
            return (
                "No unit failed, so there is no life to fit. Use bounds to see what a test with "
                "no failures proves, or test for longer or at a higher stress. If you measured "
                "something that drifts, degradation gives life from those readings."
            )
        case Obstacle.ALL_FAILED_EARLY:
            return (
                "Every unit had failed by its first readout, so life could be any time shorter "
                "than that. Even a known ea or beta would give neither a life nor lower bounds. "
                "Read out sooner, or test at a lower stress."
            )
        case Obstacle.COLLINEAR:
            return collinear(problem, _flat(problem))
        case Obstacle.ONE_FAILING_LEVEL:
            (level,) = problem.stresses[problem.failures > 0][:1]
            return (
                f"Units failed at one level only, {problem.label(level)}, so the data cannot show "
                "how life changes with stress. Give a known "
                f"{keys_to_give(_flat(problem), 'and')}, test until a second level has failures, "
                "or use bounds."
            )
        case Obstacle.SEPARATED:
            return (
                "Too few levels have both failures and units that outlived a readout, so the "
                f"constants have no upper limit. Give a known {constants}, read out "
                "sooner at the harsh levels, or test for longer at the gentle ones."
            )
        case Obstacle.NO_SCATTER:
            return (
                "The data cannot show how much lives scatter: it could all come from units that "
                f"fail at one time for each level. Give a known {shape}, or use dist=exponential "
                "or bounds. More failures, or closer readouts, would measure the shape."
            )
        case Obstacle.NO_TIME_TREND:
            return (
                "Each unit was inspected once, and no more had failed at later times than at "
                f"earlier ones, so there is no shape. Check the times, or give a known {shape}."
            )
        case Obstacle.PLATEAU:
            return (
                "A wide range of lives fits this data equally well, so any one answer would be "
                "arbitrary. More failures or closer readouts would settle it. If you gave a shape, "
                "check it."
            )
        case Obstacle.CONFOUNDED:
            return (
                "The data cannot bound the constant, as another shape would explain a far higher "
                "or lower one as well. One ramp from zero does that, and so do failures in one "
                f"step alone. Give a known {constants}, or add units on a second profile."
            )
        case Obstacle.TOO_FEW_FOR_POSTERIOR:
            return (
                f"So few failures give no posterior for the shape. Give {shape} a range or a value."
            )
        case Obstacle.NOT_CONVERGED:
            return (
                "The search for the fit or its bounds did not converge, so I report nothing. Check "
                f"for a mistyped time or constant, give a known {shape}, or try bounds=wald."
            )


def _read(problem: FitProblem) -> str:
    if not 1 < len(problem.stresses) <= _MOST_LISTED:
        return f"I read {problem.counts}."
    levels = zip(problem.stresses, problem.failures, problem.units, strict=True)
    parts = [
        f"{failed:,.0f} of {units:,.0f} at {problem.label(at)}" for at, failed, units in levels
    ]
    return f"I read these failures: {figures.listed(parts)}."
