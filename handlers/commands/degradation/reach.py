"""How far past the readings the answer lies."""

import math
from typing import NamedTuple

from handlers.commands.degradation.analysis import Analysis
from handlers.estimation.wording import times_as_long
from handlers.reply import figures

_FAR_IN_AGE, _FAR_IN_TIME = 2, 100


class Reach(NamedTuple):
    """ln of B10 over the time of the last reading, and over the oldest unit's age in use."""

    in_time: float
    in_age: float
    words: str

    @property
    def is_far(self) -> bool:
        return self.in_age > math.log(_FAR_IN_AGE) or self.in_time > math.log(_FAR_IN_TIME)


def reach_of(analysis: Analysis) -> Reach | None:
    problem, b10 = analysis.problem, analysis.estimates.get("b10")
    if not (b10 and 0 < b10.value < math.inf):
        return None
    in_time = math.log(b10.value) - math.log(problem.readings.time.max())
    in_age = math.log(b10.value) - analysis.log_oldest
    gone = ((problem.data.value - problem.start) / (problem.limit.value - problem.start)).max()
    aged = f", and {times_as_long(in_age)} the oldest unit's age in use"
    short = f"The farthest reading is {figures.share(max(float(gone), 0))} of the way to the limit."
    words = (
        f"B10 is {times_as_long(in_time)} the time of the last reading"
        f"{aged * bool(problem.model.spec.laws)}. "
        f"{'Some readings are past the limit.' if gone >= 1 else short}"
    )
    return Reach(in_time, in_age, words)


def reach_notes(analysis: Analysis) -> list[str]:
    """Where it is far, a warning says it."""
    reach = reach_of(analysis)
    return [reach.words] if reach and not reach.is_far else []
