"""The parts of a chart: its scales and ticks, its plot, its labels and its legend."""
