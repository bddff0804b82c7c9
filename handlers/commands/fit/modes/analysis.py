"""The numbers of a fit by failure modes."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from engine.life.arrays import Flags
from engine.life.bounds import Estimate, z_for
from engine.life.existence import Obstacle
from engine.life.fitting import NoFitError
from engine.life.modes import Mode, Part
from handlers.commands.fit.analysis import Analysis, analyse
from handlers.commands.fit.labelling import check_count, labelled, named
from handlers.commands.fit.problem import FitProblem, problem_of
from handlers.commands.fit.refusals import refusal
from handlers.commands.fit.request import FitRequest
from handlers.data.life.data import LifeData
from handlers.data.life.selection import mode_names
from handlers.data.table.log import quoted
from handlers.grammar.statement import Token
from handlers.reply.errors import Choice, Problem, UserError, excerpt
from handlers.requests.validation import validate

UNKNOWN = "unknown"
_TIE = re.compile(r"\s*[+&]\s*")


@dataclass(frozen=True)
class ByMode:
    """`whole` is the problem with all failures alike. `fits` lacks the modes designed out."""

    whole: FitProblem
    rows: Mapping[str, Flags]
    """For each mode, most failures first, the rows of the data that failed in it."""
    fits: Mapping[str, Analysis]

    def failures(self, mode: str) -> int:
        return int(self.whole.data.count[self.rows[mode]].sum())

    @cached_property
    def part(self) -> Part | None:
        """At use, if that is given."""
        use, request = self.whole.use, self.whole.request
        if use is None:
            return None
        modes = [Mode(each.fit, *each.problem.place(use)) for each in self.fits.values()]
        return Part(modes, z_for(request.cl, request.sides), request.bounds)

    @cached_property
    def life(self) -> dict[str, Estimate]:
        """Of the whole part, under the keys of `Analysis.estimates`."""
        if self.part is None:
            return {}
        if len(self.fits) == 1:
            (only,) = self.fits.values()
            return {key: each for key, each in only.estimates.items() if key != "scale"}
        request, age = self.whole.request, self.whole.age
        fractions = {"b10": 0.1, "b50": 0.5} | ({"quantile": q} if (q := request.quantile) else {})
        try:
            found = dict(zip(fractions, self.part.lives(list(fractions.values())), strict=True))
            if age is not None:
                at_age = self.part.reliabilities(np.array([age])) if age else [Estimate(1, 1, 1)]
                found["reliability"] = at_age[0]
        except NoFitError as error:
            raise refusal(self.whole, error.obstacle) from None
        return found

    @cached_property
    def shares(self) -> dict[str, float]:
        """Each mode's part of the failures at use, by the whole part's B10."""
        if self.part is None:
            return {}
        shares = self.part.shares(np.log(self.life["b10"].value))
        return dict(zip(self.fits, shares.tolist(), strict=True))

    @property
    def dominant(self) -> str | None:
        return max(self.shares, key=self.shares.__getitem__, default=None)


def by_mode(whole: FitProblem, data: LifeData) -> ByMode:
    """`data` is the problem's, before any note was added to it."""
    request, rows = whole.request, _rows_of_each(data)
    if not rows:
        raise refusal(whole, Obstacle.NO_FAILURES)
    without = [] if request.without.lower() in ("", "none") else request.without.split("+")
    gone = [named(name, rows, "without") for name in without]
    if len(set(gone)) == len(rows):
        raise UserError(Problem("without leaves no failure mode. Keep one.", "without"))
    known = {
        key: {named(name, rows, key): text for name, text in texts.items()}
        for key, texts in request.known.by_mode.items()
    }
    fits = {}
    for mode in (mode for mode in rows if mode not in gone):
        problem = problem_of(_own_request(request, known, mode), _own_data(data, rows[mode]))
        try:
            fits[mode] = analyse(problem, as_posterior=request.has_prior)
            _ = fits[mode].estimates  # Its bounds can be refused as well.
        except UserError as error:
            raise _blocked(error, mode, request, gone, known) from None
    return ByMode(whole, rows, fits)


def _rows_of_each(data: LifeData) -> dict[str, Flags]:
    """A tie counts for each of its modes, and a failure with no cause is a mode of its own."""
    failed = np.isfinite(data.end)
    cells, which = labelled(mode_names(data.labels["modes"])[failed])
    causes = [list(filter(None, _TIE.split(cell))) or [UNKNOWN] for cell in cells]
    names = {name.casefold(): name for each in reversed(causes) for name in each}
    check_count(len(names), "modes")
    rows = {name: np.zeros(len(failed), bool) for name in sorted(names.values())}
    for key, name in names.items():
        rows[name][failed] = np.array([key in map(str.casefold, each) for each in causes])[which]
    return dict(sorted(rows.items(), key=lambda item: -data.count[item[1]].sum()))


def _own_data(data: LifeData, rows: Flags) -> LifeData:
    """A unit that failed in another mode outlived this one until it was last seen working."""
    return replace(data, end=np.where(rows, data.end, np.inf)).rows(rows | (data.start > 0))


def _own_request(
    request: FitRequest, known: Mapping[str, Mapping[str, str]], mode: str
) -> FitRequest:
    if not known:
        return request
    tokens = [
        token._replace(value=known[token.key][mode]) if token.key in known else token
        for token in request.statement.tokens
        if token.key not in known or mode in known[token.key]
    ]
    own = validate(FitRequest, request.statement.with_tokens(tokens), data=request.data).request
    # One mode's sigma makes them all lognormal.
    return own.model_copy(update={"dist": request.dist})


def _blocked(
    error: UserError,
    mode: str,
    request: FitRequest,
    gone: list[str],
    known: Mapping[str, Mapping[str, str]],
) -> UserError:
    """The refusal of one mode, with its choices for that mode alone."""
    if error.problems[0].key == "dist":
        return error

    def for_mode(key: str, text: str) -> str:
        texts = {**known.get(key, {}), mode: text}
        return str(Token(key, "+".join(f"{name}:{each}" for name, each in texts.items())))

    without = str(Token("without", "+".join([*gone, mode])))
    key = next((constant.key for constant in request.model.spec.constants), "beta")
    choices = [Choice(c.label, for_mode(*c.keys.split("="))) for c in error.choices]
    return UserError(
        f"The failure mode {quoted(mode)} has no fit, so the whole part's life is not known.",
        *error.problems,
        f"To give a value for this mode alone, write {for_mode(key, 'VALUE')}. "
        f"{without} leaves it out, as if it were designed out.",
        choices=[
            *choices * (request.bounds != "wald"),
            Choice(f"Without {excerpt(mode, 30)}", without),
        ],
    )
