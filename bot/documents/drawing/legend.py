"""The legend. It stands under the plot, where it cannot cover data."""

from bot.documents.drawing import pens
from bot.documents.drawing.lettering import LEADING, SMALL, Block
from bot.documents.drawing.sheet import MARGIN, MUTED, WIDTH, Box, Sheet
from handlers.reply.chart import Band, Chart, Series

_MOST_ENTRIES = 24
_SAMPLE = 24
_TEXT_OFFSET = _SAMPLE + 5
_GAP = 12
_ROOM = WIDTH - 2 * MARGIN


def draw_legend(sheet: Sheet, chart: Chart, top: float) -> float:
    """Returns where it ends."""
    entries: dict[tuple[str, int], list[Series | Band]] = {}
    parts: list[Series | Band] = [s for s in chart.series if s.style != "chosen"]
    for part in (*parts, *chart.bands):
        if part.label.strip():
            entries.setdefault((part.label, part.group), []).append(part)
    shown = list(entries.items())[:_MOST_ENTRIES]
    blocks = [SMALL.wrap(label, _ROOM - _TEXT_OFFSET, 2) for (label, _), _ in shown]

    bottom = top
    for (_, members), block, (left, row_top) in zip(shown, blocks, _flow(blocks, top), strict=True):
        for member in members:
            _sample(sheet, chart, member, Box(left, row_top + 2, _SAMPLE, SMALL.size * LEADING - 4))
        sheet.write(block, left + _TEXT_OFFSET, row_top)
        bottom = max(bottom, row_top + block.height)
    if len(entries) > len(shown):
        rest = SMALL.wrap(f"and {len(entries) - len(shown):,} more", _ROOM)
        sheet.write(rest, WIDTH / 2, bottom + 3, "center", MUTED)
        bottom += rest.height + 3
    return bottom


def _flow(blocks: list[Block], top: float) -> list[tuple[float, float]]:
    """The corner of each entry, in as many aligned columns as fit, centred on the sheet."""
    widths = [_TEXT_OFFSET + block.width + _GAP for block in blocks]
    columns: list[float] = []
    for count in range(len(blocks), 0, -1):
        columns = [max(widths[column::count]) for column in range(count)]
        if sum(columns) - _GAP <= _ROOM:
            break
    left = (WIDTH - sum(columns) + _GAP) / 2
    corners = []
    for first in range(0, len(blocks), len(columns) or 1):
        row = blocks[first : first + len(columns)]
        corners += [(left + sum(columns[:column]), top) for column in range(len(row))]
        top += max(block.height for block in row) + 3
    return corners


def _sample(sheet: Sheet, chart: Chart, part: Series | Band, box: Box) -> None:
    if isinstance(part, Band):
        xs, ys = (box.left, box.right, box.right, box.left), (box.top,) * 2 + (box.bottom,) * 2
        sheet.add(pens.shade(list(zip(xs, ys, strict=True)), part.group))
    elif part.style == "bars":
        sheet.add(pens.bar(box, part.group))
    else:
        across = [box.left, box.left + box.width / 2, box.right]
        sheet.add(pens.pen(part, chart.series).stroke(across, [box.top + box.height / 2] * 3, [1]))
