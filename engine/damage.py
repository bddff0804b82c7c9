"""Damage that adds up over the segments of a mission, by Miner's rule."""

import math
from collections.abc import Sequence

from engine.laws import Term, log_af, stress_for


def lengths_in_test(lengths: Sequence[float], afs: Sequence[float]) -> list[float]:
    """The length of test that does each segment's damage. Their sum covers the mission.

    >>> lengths_in_test([9000, 1000], [900, 2])
    [10.0, 500.0]
    """
    return [length / af for length, af in zip(lengths, afs, strict=True)]


def overall_af(lengths: Sequence[float], afs: Sequence[float]) -> float:
    """The whole profile's length over that of the test which does its damage.

    >>> overall_af([50, 50], [10, 2.5])
    4.0
    """
    return sum(lengths) / sum(lengths_in_test(lengths, afs))


def equivalent_stress(
    terms: Sequence[Term], *, levels: Sequence[float], damages: Sequence[float]
) -> float | None:
    """The one level of a stress that does the segments' damage, their other stresses unchanged.

    None where the stress has no effect.

    >>> from engine.laws import MINUS_LOG
    >>> round(equivalent_stress([Term(2, MINUS_LOG)], levels=[1, 7], damages=[1, 49]), 6)
    5.0
    """
    acting = [(level, damage) for level, damage in zip(levels, damages, strict=True) if damage]
    lowest, highest = min(acting)[0], max(acting)[0]
    if lowest == highest:
        return lowest
    if_all_at_highest = sum(
        damage * math.exp(log_af(terms, use=level, test=highest)) for level, damage in acting
    )
    slack = (highest - lowest) / 1000  # The answer may round to just outside the levels.
    return stress_for(
        terms,
        use=highest,
        wanted_log_af=math.log(sum(damages) / if_all_at_highest),
        lowest=lowest - slack,
        highest=highest + slack,
    )
