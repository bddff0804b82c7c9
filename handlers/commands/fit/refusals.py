"""Why data has no fit, and what would work."""

import numpy as np

from engine.life.existence import Obstacle
from handlers.commands.fit.problem import FitProblem
from handlers.models.definitions import LawTerm
from handlers.reply import figures
from handlers.reply.errors import UserError

_MOST_LISTED = 8


def refusal(problem: FitProblem, obstacle: Obstacle) -> UserError:
    """It ends with what was read, since a misread status column is a common cause."""
    return UserError(_reason(problem, obstacle), _read(problem), *problem.data.notes)


def _reason(problem: FitProblem, obstacle: Obstacle) -> str:
    shape = "sigma=" if problem.request.dist == "lognormal" else "beta="
    constants = _keys(problem.free)
    match obstacle:
        case Obstacle.NO_FAILURES:
            return (
                "No unit failed, so there is no life to fit. Use bounds to see what a test with "
                "no failures proves, or test for longer or at a higher stress."
            )
        case Obstacle.ALL_FAILED_EARLY:
            return (
                "Every unit had failed by its first readout, so life could be any time shorter "
                "than that. Even a known ea or beta would give neither a life nor lower bounds. "
                "Read out sooner, or test at a lower stress."
            )
        case Obstacle.COLLINEAR:
            return _collinear(problem)
        case Obstacle.ONE_FAILING_LEVEL:
            (level,) = problem.stresses[problem.failures > 0][:1]
            return (
                f"Units failed at one level only, {problem.label(level)}, so the data cannot show "
                f"how life changes with stress. Give a known {_keys(problem.free, 'and')}, test "
                "until a second level has failures, or use bounds."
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
        case Obstacle.NOT_CONVERGED:
            return (
                "The search for the fit or its bounds did not converge, so I report nothing. Check "
                f"for a mistyped time or constant, give a known {shape}, or try bounds=wald."
            )


def _collinear(problem: FitProblem) -> str:
    stresses = problem.model.spec.stresses
    for term in problem.free:
        values = problem.stresses[:, stresses.index(term.stress)]
        if np.ptp(values) == 0:
            return (
                f"Every unit was tested at {problem.model.show(term.stress, values[0])}, so "
                f"{term.constant.key} cannot be measured. Give a known {_keys([term])}, add a "
                "second level, or fit life in the test with the model none."
            )
    return (
        "The stresses were changed only together, so their effects cannot be told apart. Give a "
        f"known {_keys(problem.free)}, or add a level that changes one stress alone."
    )


def _keys(terms: list[LawTerm], last: str = "or") -> str:
    return figures.listed([f"{term.constant.key}=" for term in terms], last)


def _read(problem: FitProblem) -> str:
    if not 1 < len(problem.stresses) <= _MOST_LISTED:
        return f"I read {problem.counts}."
    levels = zip(problem.stresses, problem.failures, problem.units, strict=True)
    parts = [
        f"{failed:,.0f} of {units:,.0f} at {problem.label(at)}" for at, failed, units in levels
    ]
    return f"I read these failures: {figures.listed(parts)}."
