"""The way in: read a text, run its command, and compare the answer with its parent."""
