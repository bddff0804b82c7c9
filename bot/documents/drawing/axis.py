"""One axis of a plot: its scale, its limits, its ticks and its grid."""

from typing import Literal

import numpy as np
from matplotlib.axes import Axes

from bot.documents.drawing.lettering import BODY, MUTED, SMALL
from bot.documents.drawing.scales import TRANSFORMS, Ruler
from bot.documents.drawing.ticks import minor_values, ticks


def set_axis(axes: Axes, side: Literal["x", "y"], ruler: Ruler) -> float:
    """Gives the height of its label. The ruler is as long as the axis will be, near enough."""
    axis = axes.xaxis if side == "x" else axes.yaxis
    set_scale = axes.set_xscale if side == "x" else axes.set_yscale
    if ruler.axis.scale == "log":
        set_scale("log", nonpositive="mask")
    elif ruler.axis.scale != "linear":
        forward, inverse = map(np.errstate(all="ignore"), TRANSFORMS[ruler.axis.scale])
        set_scale("function", functions=(forward, inverse))
    axes.set(**{f"{side}lim": ruler.limits})
    found = ticks(ruler, upright=side == "y")
    axis.set_ticks([tick.value for tick in found], [tick.label for tick in found])
    axis.set_ticks([], minor=True)
    axis.set_tick_params(length=0, pad=4, labelsize=SMALL.size, labelcolor=MUTED)
    axis.grid(color="#d9dde2", linewidth=0.6)
    # One collection draws far faster than a minor tick for each line.
    rule = axes.vlines if side == "x" else axes.hlines
    across = axes.get_xaxis_transform() if side == "x" else axes.get_yaxis_transform()
    rule(minor_values(ruler), 0, 1, transform=across, color="#eef0f3", linewidth=0.6, zorder=0)
    axes.set_axisbelow(True)
    axes.spines[["top", "right"]].set_visible(False)
    axes.spines[["left", "bottom"]].set_color("#8a939e")
    label = BODY.wrap(ruler.axis.label, ruler.end - ruler.start)
    axis.set_label_text(label, **BODY.style())
    return BODY.height(label)
