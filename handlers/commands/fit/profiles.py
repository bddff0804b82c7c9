"""Reads the stress profiles in the units of the model and the file, and gives each row its own."""

from dataclasses import dataclass, replace

import numpy as np

from engine.life.arrays import Floats, Indices
from engine.life.exposure import CONSTANT, Profile
from handlers.data.life.data import LifeData
from handlers.data.table.log import listed, quoted
from handlers.estimation.life_unit import LifeUnit
from handlers.grammar import quantities as kinds
from handlers.grammar.at_words import part
from handlers.grammar.numbers import is_zero, read_number, unit_of
from handlers.grammar.steps import KEY, StepProfile
from handlers.grammar.units import life_ratio, time_unit
from handlers.models.definitions import Stress
from handlers.models.model import Model
from handlers.reply import figures
from handlers.reply.errors import Problem, UserError


@dataclass(frozen=True)
class Profiles:
    """`follows` has, for each row of the data, the number of its profile or `CONSTANT`."""

    names: tuple[str, ...]
    each: tuple[Profile, ...]
    follows: Indices


def in_the_profiles_unit(model: Model, data: LifeData) -> Model:
    """A power law whose use stress names no unit takes that of the profiles."""
    if not model.spec.laws:
        raise _fault("A stress profile needs a model. Name one, such as arrhenius or power.")
    profile, units = data.profiles[0], dict(model.units)
    for stress, text in zip(
        model.spec.stresses, _in_order(model, profile, profile.segments[0].last), strict=True
    ):
        if stress.kind is kinds.ANY_STRESS and not model.unit(stress):
            units[stress.name] = "" if unit_of(text) in ("k", "K") else unit_of(text)
    return replace(model, units=units)


def profiles_of(data: LifeData, model: Model, unit: LifeUnit) -> Profiles:
    each = tuple(_read(profile, model, unit) for profile in data.profiles)
    names = tuple(profile.name or "The profile" for profile in data.profiles)
    found = Profiles(names, each, _follows(data))
    seen = np.where(np.isfinite(data.end), data.end, data.start)
    for number, (name, profile) in enumerate(zip(names, each, strict=True)):
        if not profile.covers(latest := seen[found.follows == number].max(initial=0)):
            raise _fault(
                f"{name} ends at {figures.precise(profile.ends[-1])} {unit.name}, and a unit on it "
                f"has the time {figures.precise(latest)}. Each number before an @ is a segment's "
                "length. Lengthen the last, or check the units."
            )
    return found


def last_stresses(profiles: Profiles, data: LifeData, own: Floats, model: Model) -> Floats:
    """Each row's stresses when it was last seen. For a survivor in a pause, the harshest."""
    stresses, failed = own.copy(), np.isfinite(data.end)
    lowest = [stress.lowest for stress in model.spec.stresses]
    for number, profile in enumerate(profiles.each):
        rows = profiles.follows == number
        found = profile.stresses_at(np.where(failed, data.end, data.start)[rows])
        idle = np.asarray((found <= lowest).any(axis=1))
        if (at := data.end[rows][idle & (data.start == data.end)[rows]]).size:
            raise _fault(
                f"A unit failed at {figures.precise(at[0])}, when its profile has no stress, and "
                "so adds no age. Give the time at which the stress before it ended."
            )
        top = np.maximum(profile.first, profile.last).max(axis=0)
        if (top <= lowest).any():
            raise _fault(f"{profiles.names[number]} has no stress above zero. Check it.")
        stresses[rows] = np.where(idle[:, None], top, found)
    return stresses


def _follows(data: LifeData) -> Indices:
    column = data.labels["steps"]
    labels, which = np.unique(np.strings.lower(column.cells), return_inverse=True)
    numbers = {profile.name.lower(): number for number, profile in enumerate(data.profiles)}
    named = [label for label in labels.tolist() if label]
    if len(numbers) == len(named) == 1 and ("" in numbers or not column.header):
        numbers = {named[0]: 0}
    elif not column.header:
        raise _fault(
            "There are several profiles, and no column says which one each unit followed. Add "
            "one, headed Profile."
        )
    if unknown := [quoted(label) for label in named if label not in numbers]:
        raise _fault(
            f"{column} names {listed(unknown)}, and I have no profile of that name. Give each, as "
            'in steps="up: 600@105 300@125; down: 200@150 900@105".'
        )
    return np.array([numbers[label] if label else CONSTANT for label in labels.tolist()])[which]


def _read(profile: StepProfile, model: Model, unit: LifeUnit) -> Profile:
    def stresses(texts: tuple[str, ...]) -> list[float]:
        pairs = zip(model.spec.stresses, _in_order(model, profile, texts), strict=True)
        return [_stress(model, stress, text) for stress, text in pairs]

    try:
        lengths = [part(lambda text: _length(text, unit), s.length) for s in profile.segments]
        first = np.array([stresses(segment.first) for segment in profile.segments])
        last = np.array([stresses(segment.last) for segment in profile.segments])
    except ValueError as error:
        raise _fault(f"In the profile {profile.name}".strip() + f", {error}") from None
    if any(s.kind is kinds.SWING for s in model.spec.stresses) and (first != last).any():
        raise _fault("A range in a profile is a ramp. Give a swing as its peak less its low.")
    return Profile(np.array(lengths), first, last)


def _in_order(model: Model, profile: StepProfile, texts: tuple[str, ...]) -> list[str]:
    """As the model has its stresses. A table's columns may be in any order."""
    stresses = model.spec.stresses
    if len(texts) != len(stresses):
        names = "/".join(stress.name for stress in stresses)
        raise _fault(f"{model.spec.name} needs each segment of a profile as length@{names}.")
    free, chosen = dict(enumerate(profile.kinds)), {}
    for stress in sorted(stresses, key=lambda stress: len(stress.columns)) if free else ():
        fitting = [i for kind in (*stress.columns, "other") for i in free if free[i] == kind]
        if not fitting:
            raise _fault(f"The table of profiles has no {stress.name}, which the model needs.")
        chosen[stress] = texts[fitting[0]]
        del free[fitting[0]]
    return [chosen[stress] for stress in stresses] if chosen else list(texts)


def _stress(model: Model, stress: Stress, text: str) -> float:
    if stress.lowest == 0 and is_zero(text):
        return 0.0
    return part(lambda typed: model.read(stress, typed), text)


def _length(text: str, unit: LifeUnit) -> float:
    """A bare length is in the file's unit."""
    own = unit_of(text)
    if own in ("", "k"):
        return float(kinds.AMOUNT.read(text))
    ratio = life_ratio(time_unit(own) or own, unit.unit)
    length = read_number(text, often_thousands=True)[0] * (ratio or 0)
    if length <= 0:
        raise ValueError(f"is no length above zero in {unit.name}, the file's unit.")
    return length


def _fault(text: str) -> UserError:
    return UserError(Problem(text, KEY))
