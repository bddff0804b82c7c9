"""Between cycles and hours, at a steady number of cycles a day."""

HOURS_PER_DAY = 24


def hours_for(cycles: float, *, cycles_a_day: float) -> float:
    """The time that some cycles take.

    >>> hours_for(1000, cycles_a_day=48)
    500.0
    """
    return cycles * (HOURS_PER_DAY / cycles_a_day)


def cycles_in(hours: float, *, cycles_a_day: float) -> float:
    """The cycles that fit in a time.

    >>> cycles_in(8760, cycles_a_day=2)
    730.0
    """
    return hours * cycles_a_day / HOURS_PER_DAY


def cycle_rate(*, cycles: float, hours: float) -> float:
    """The cycles a day, where they are spread evenly over a time.

    >>> cycle_rate(cycles=730, hours=8760)
    2.0
    """
    return cycles * HOURS_PER_DAY / hours
