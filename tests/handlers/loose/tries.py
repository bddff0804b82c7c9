"""Judging a first try: is its answer, or its first offered command, the one that was meant?"""

from math import isclose

from handlers.reply.errors import UserError
from tests.ask import answer

MAIN_RESULTS = (
    *("af", "hours", "cycles", "units", "tstress", "required_hours", "equivalent_hours", "ea"),
    *("mtbf_lower", "reliability_lower", "devicehours", "b10", "reliability", "rows", "entries"),
)


def outcome(typed):
    """How it went (answer, offer or ask), and the command that was run or offered first."""
    try:
        return "answer", answer(typed).repeat
    except UserError as error:
        return ("offer", error.offers[0]) if error.offers else ("ask", str(error))


def means_the_same(command, meant):
    found, wanted = (answer(text).reply.results for text in (command, meant))
    if command.split()[0] != meant.split()[0]:
        return False
    pairs = ((found.get(key), wanted[key]) for key in MAIN_RESULTS if wanted.get(key) is not None)
    return all(
        isclose(ours, theirs, rel_tol=1e-9) if isinstance(ours, float) else ours == theirs
        for ours, theirs in pairs
        if ours is not None or "af=1 " not in meant
    )
