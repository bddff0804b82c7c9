"""Reads what people type first into an exact command. The way in is `reading.read_loosely`."""
