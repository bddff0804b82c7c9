"""The charts of sweep."""

from collections.abc import Callable, Sequence

from handlers.commands.sweep.request import Row, SweepRequest, Varied
from handlers.grammar import quantities as kinds
from handlers.models.axes import stress_axis
from handlers.models.laws import TEMPERATURE
from handlers.reply import figures
from handlers.reply.chart import Axis, Band, Chart, Mark, Series
from handlers.reply.figures import HOURS_PER_YEAR

_UNITS = ((kinds.ENERGY, "eV"), (kinds.DURATION, "h"), (kinds.SWING, "°C"))


def unit_of_varied(varied: Varied) -> str:
    """Empty for a proportion, or a plain number."""
    if varied.stress:
        return varied.model.unit(varied.stress)
    return next((unit for kind, unit in _UNITS if kind is varied.key.kind), "")


def life_unit(rows: Sequence[Row]) -> tuple[str, float]:
    """The unit that suits these equivalent lives, and its size in the clock's."""
    conversion = rows[0].conversion
    longest = max(row.life for row in rows)
    is_long = conversion.tells_time and longest >= HOURS_PER_YEAR
    return ("years", HOURS_PER_YEAR) if is_long else (conversion.field_unit, 1)


def sweep_charts(request: SweepRequest, finding: str) -> list[Chart]:
    along, curves = request.along, request.rows()
    unit, size = life_unit([row for curve in curves for row in curve])
    limits = request.limits if along.stress is TEMPERATURE else {}
    marks = [Mark(name, limit) for name, limit in limits.items()]

    def chart(name: str, y: Axis, value: Callable[[Row], float], marks: list[Mark]) -> Chart:
        series = [
            Series(_label(request, curve[0]), along.values, list(map(value, curve)), group=group)
            for group, curve in enumerate(curves)
        ]
        across = along.key.title
        title = f"{y.label.partition(' (')[0]} against {across[0].lower()}{across[1:]}"
        bands = _bands(request, curves[0], value) if request.shows_doubt else []
        return Chart(name, title, finding, _axis(along), y, series, bands, marks)

    def life(row: Row) -> float:
        return row.life / size

    mission = []
    if request.mission:
        mission = [
            Mark(f"Mission {figures.duration(request.mission)}", request.mission / size, "y")
        ]
    drawn = [chart("sweep-life", Axis(f"Equivalent life ({unit})", "log"), life, marks + mission)]
    if any(len({row.af for row in curve}) > 1 for curve in curves):
        y = Axis("Acceleration factor (×)", "log")
        drawn.insert(0, chart("sweep-af", y, lambda row: row.af, marks))
    return drawn


def _label(request: SweepRequest, row: Row) -> str:
    curves = request.curves
    return (
        f"{curves.name} = {curves.show(row.varied[curves.name])}" if curves else request.model.title
    )


def _axis(along: Varied) -> Axis:
    if along.stress:
        side = "Use" if along.name == along.stress.use_key else "Test"
        return stress_axis(along.model, along.stress, side)
    unit = unit_of_varied(along)
    label = f"{along.key.title} ({unit})" if unit else along.key.title
    return Axis(label, percent=along.key.kind is kinds.SHARE)


def _bands(
    request: SweepRequest, curve: Sequence[Row], value: Callable[[Row], float]
) -> list[Band]:
    low, high = [], []
    for row in curve:
        spread = request.model.at(**row.varied).sensitivity()
        assert spread is not None
        low.append(value(row) * spread.low / row.af)
        high.append(value(row) * spread.high / row.af)
    return [Band(request.model.doubts[0], request.along.values, low, high)]
