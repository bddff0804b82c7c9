"""Life from a measurement that drifts toward a limit.

A path makes g(value) a straight line in h(time · AF), where ln AF = −(terms · constants + offset).
Start at `readings` for the data. `random_lines` (with `likelihood`) and `pseudo` are the ways to
fit it, and `bounds` says what either gives. `checks` tests the trend and the path.
"""
