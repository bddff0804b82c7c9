"""The stress profiles, with the failures where they happened."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from engine.life.arrays import Flags
from handlers.commands.fit.problem import FitProblem
from handlers.estimation.plotting import MOST_POINTS, curve, stress_axis
from handlers.reply.chart import Axis, Chart
from handlers.reply.errors import excerpt

_MOST_LINES = 6


def profile_charts(
    problem: FitProblem, modes: Mapping[str, Flags] | None = None
) -> Iterator[Chart]:
    """One for each stress. `modes` has the rows of the data that failed in each mode."""
    profiles, data = problem.profiles, problem.data
    if profiles is None:
        return
    failed = np.isfinite(data.end)
    used = [n for n in range(len(profiles.each)) if (profiles.follows == n).any()]
    shown, longest = used[:_MOST_LINES], [profiles.each[n].ends[-1] for n in used]
    is_log = bool(used) and max(longest) > 30 * min(longest)
    for index in range(len(problem.model.spec.stresses) if shown else 0):
        series, at = [], np.full(len(failed), np.nan)
        for group, number in enumerate(shown):
            profile, own = profiles.each[number], profiles.follows == number
            # A ramp is curved on a log axis, so each segment has several points.
            shares = np.linspace(0.02, 1, 30) if is_log else np.array([0.0, 1])
            times = profile.ends[:, None] - profile.lengths[:, None] * (1 - shares)
            first, last = profile.first[:, [index]], profile.last[:, [index]]
            name = excerpt(profiles.names[number], 24) if len(used) > 1 else "Stress"
            series.append(
                curve(name, times.ravel(), (first + (last - first) * shares).ravel(), group=group)
            )
            at[own & failed] = profile.stresses_at(data.end[own & failed])[:, index]
        kinds = list((modes or {"Failures": failed}).items())[:_MOST_LINES]
        for group, (label, rows) in enumerate(kinds, len(shown)):
            kept = np.flatnonzero(rows & np.isfinite(at))
            kept = kept[:: 1 + len(kept) // (2 * MOST_POINTS)]
            series.append(curve(excerpt(label, 24), data.end[kept], at[kept], "points", group))
        finding = "Each failure is on its profile, at the time when it happened or was found."
        if len(used) > len(shown):
            finding += f" Of {len(used)} profiles, the first {len(shown)} are shown."
        yield Chart(
            "profile" if index == 0 else f"profile-{index + 1}",
            f"Stress profile{'s' * (len(used) > 1)} and failures",
            finding,
            Axis(f"Time on test ({problem.life_unit.name})", "log" if is_log else "linear"),
            replace(stress_axis(problem, index), scale="linear"),
            series,
        )
