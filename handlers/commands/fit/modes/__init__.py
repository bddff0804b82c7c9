"""fit with modes=: a fit for each failure mode, and the life of the whole part."""
