"""A stress as the axis of a chart."""

from handlers.models.definitions import Stress
from handlers.models.laws import HUMIDITY
from handlers.models.model import Model
from handlers.reply.chart import Axis


def stress_axis(model: Model, stress: Stress, qualifier: str = "") -> Axis:
    """On the scale that makes log life a straight line."""
    scale = next(term.scale for term in model.spec.terms if term.stress is stress)
    unit = "RH" if stress is HUMIDITY else model.unit(stress)
    name = f"{qualifier} {stress.name}".strip().capitalize()
    return Axis(f"{name} ({unit})" if unit else name, scale, percent=stress is HUMIDITY)
