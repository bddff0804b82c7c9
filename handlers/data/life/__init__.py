"""Reads life data as people save or paste it. The way in is `read.read_life_data`."""
