"""The chart of compare."""

from handlers.commands.compare.coverage import coverages, limiting
from handlers.commands.compare.request import CompareRequest
from handlers.reply import figures
from handlers.reply.chart import Axis, Chart, Mark, Series
from handlers.reply.figures import HOURS_PER_YEAR


def compare_charts(request: CompareRequest) -> list[Chart]:
    """The field life that the test stands for where its length is known, and else the AF."""
    found = coverages(request.mechanisms, request.hours)
    worst, marks = found[limiting(found)], []
    title, unit, bars = "Acceleration factor", "×", [each.conversion.af for each in found]
    shown = f"an acceleration factor of {figures.factor(worst.conversion.af)}"
    if worst.length:
        unit, size = ("years", HOURS_PER_YEAR) if worst.conversion.tells_time else ("cycles", 1)
        title = "Equivalent field life"
        bars = [each.conversion.equivalent(each.length or 0) / size for each in found]
        shortest = worst.conversion.equivalent(worst.length)
        shown = f"a field life of {worst.conversion.life(shortest, 'down')}"
        if request.mission:
            marks = [Mark(f"Mission {figures.duration(request.mission)}", request.mission / size)]
    return [
        Chart(
            "compare",
            f"{title} of each mechanism",
            f"The limit is {worst.name}, with {shown}.",
            Axis(f"{title} ({unit})", "log" if max(bars) > 100 * min(bars) else "linear"),
            Axis("Mechanism"),
            [Series("", bars, style="bars")],
            marks=marks,
            categories=[each.name for each in found],
        )
    ]
