"""Degradation readings, from a file in any layout. Start at `read`."""
