"""The legend. It stands under the plot, where it cannot cover data."""

from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.figure import Figure

from bot.documents.drawing.lettering import INK, MARGIN, SMALL, WIDTH

Handles = list[tuple[str, int, Artist]]
"""Each artist with its label and its group. Those that share both share an entry."""
_MOST_ENTRIES = 24
_SAMPLE, _GAP = 29, 12
_ROOM = WIDTH - 2 * MARGIN


def draw_legend(figure: Figure, handles: Handles) -> float:
    """In as many columns as fit. Gives its height."""
    entries: dict[tuple[str, int], Any] = {}
    for label, group, artist in (handle for handle in handles if handle[0].strip()):
        entries[label, group] = (*entries.get((label, group), ()), artist)
    labels = [SMALL.wrap(label, _ROOM - _SAMPLE, 2) for label, _ in entries][:_MOST_ENTRIES]
    if not labels:
        return 0
    widths = [_SAMPLE + SMALL.width(label) + _GAP for label in labels]
    counts = range(1, len(labels) + 1)
    fitting = (n for n in counts if sum(map(max, np.array_split(widths, n))) - _GAP <= _ROOM)
    legend = figure.legend(
        list(entries.values())[:_MOST_ENTRIES],
        labels,
        loc="outside lower center",
        ncols=max(fitting, default=1),
        prop=SMALL.font,
        labelcolor=INK,
        frameon=False,
        borderpad=0,
        handlelength=2.4,
        handletextpad=0.5,
        columnspacing=_GAP / SMALL.size,
        title=f"The first {len(labels)} of {len(entries):,}" * (len(entries) > len(labels)),
    )
    for text in legend.get_texts():
        text.set_parse_math(False)
    return legend.get_window_extent().height * 72 / figure.dpi + MARGIN
