"""The reply of profile."""

from collections.abc import Iterator
from itertools import product
from typing import Any

from engine.demonstration import reaches
from handlers.commands.next_command import carried
from handlers.commands.profile.request import ProfileRequest
from handlers.demonstration.segments import Profile, Segment, read_profile
from handlers.demonstration.time_conversion import TimeConversion
from handlers.models.cautions import (
    af_cautions,
    input_cautions,
    kelvin_cautions,
    limit_cautions,
    swing_cautions,
)
from handlers.models.facts import model_notes
from handlers.models.laws import TEMPERATURE
from handlers.reply import figures
from handlers.reply.answer import Caution, Fact, NextCommand, Reply, Table, Verdict
from handlers.reply.chart import Axis, Chart, Series
from handlers.reply.errors import excerpt
from handlers.reply.figures import share, six_digits


def answer(request: ProfileRequest) -> Reply:
    model, profile = request.model, read_profile(request)
    conversion = TimeConversion.of(model, 1, profile.af).in_units_of(
        request.hours, None, ages=False
    )
    required, tested = conversion.required(profile.required), request.cycles or request.hours
    temperature = profile.equivalent(TEMPERATURE) if model.spec.has_temperature else None
    return Reply(
        title=f"Test for {required}",
        headline=f"{required} {model.conditions('test')} covers {_covered(request, profile)}.",
        results={
            "required_hours": None,
            f"required_{model.spec.length_key}": profile.required,
            "equivalent_temperature": temperature,
            "af": profile.af,
            "coverage": tested / profile.required if tested else None,
            "segments": list(_results(profile)),
        },
        verdict=_verdict(conversion, tested, profile.required) if tested else None,
        facts=tuple(_facts(request, profile, conversion, temperature)),
        tables=(_table(profile),),
        notes=(*_notes(request, profile), *model_notes(model)),
        warnings=tuple(_cautions(request, profile)),
        method=f"{model.title}, with damage summed over the segments (Miner's rule).",
        working=tuple(_working(profile, conversion)),
        steps=(_plan(request, profile),),
    )


def charts(request: ProfileRequest) -> list[Chart]:
    profile = read_profile(request)
    segments, noun = profile.segments, _noun(profile)
    return [
        Chart(
            "profile",
            f"Share of the {noun} and of the damage",
            f"Most damage: {_worst(profile)}.",
            Axis("Share", percent=True),
            Axis("Segment"),
            [
                Series(
                    noun.capitalize(), [s.length / profile.length for s in segments], (), "bars"
                ),
                Series("Damage", [d / profile.required for d in profile.damages], (), "bars", 1),
            ],
            categories=[_name(segment) for segment in segments],
        )
    ]


def _covered(request: ProfileRequest, profile: Profile) -> str:
    if not request.mission or profile.hours is None:
        unit = "cycles" if request.model.spec.counts_cycles else "h"
        return f"the {six_digits(profile.length)} {unit} of this profile"
    whole, filled = figures.duration(request.mission), profile.filled(request.mission)
    if filled == 1:
        return f"{whole} of this profile"
    return f"{whole} of this profile, if the {share(1 - filled)} that it leaves out does no damage"


def _notes(request: ProfileRequest, profile: Profile) -> Iterator[str]:
    mission, filled = request.mission, profile.filled(request.mission)
    if mission and request.per:
        period, times = figures.duration(request.per), six_digits(mission / request.per)
        yield f"The segments are the use of {period}, counted {times} times over the mission."
    repeats = any("%" in s.word.amount or "/" in s.word.amount for s in profile.segments)
    if mission and filled < 1:
        yield (
            f"The segments fill {share(filled)} of the mission. The other "
            f"{six_digits(mission * (1 - filled))} h do not age the part: "
            "if they should, add a segment."
        )
    if mission and (filled < 1 or profile.hours is None) and not (request.per or repeats):
        yield "The segments were counted once. If they are one year's worth, add per=1y."


def _verdict(conversion: TimeConversion, tested: float, required: float) -> Verdict:
    met = reaches(tested, required)
    coverage = figures.figure(100 * tested / required, "down")
    return Verdict(
        met,
        f"A test of {conversion.given(tested)} "
        f"{'covers' if met else 'does not cover'} the profile: "
        f"it does {coverage}% of the damage.",
    )


def _facts(
    request: ProfileRequest, profile: Profile, conversion: TimeConversion, temperature: float | None
) -> Iterator[Fact]:
    yield Fact("Most damage", _worst(profile))
    if temperature is not None:
        shown = figures.rounded(temperature, 1)
        yield Fact("Equivalent temperature", f"{figures.celsius(shown)} ({figures.kelvin(shown)})")
    yield Fact("Overall acceleration factor", figures.factor(profile.af))
    label, ranges = request.model.doubts
    corners = (dict(zip(ranges, ends, strict=True)) for ends in product(*ranges.values()))
    # Segments on both sides of the test can put the shortest inside the range.
    lengths = [profile.required, *(profile.at(**corner).required for corner in corners)]
    least, most = min(lengths), max(lengths)
    afs = " to ".join(figures.factor(profile.length / length) for length in (least, most))
    yield Fact(label, f"{figures.requirement(least)} to {conversion.required(most)} (AF {afs})")
    if request.model.spec.has_temperature:
        yield Fact("Test temperature", figures.kelvin(request.model.values[TEMPERATURE.test_key]))


def _worst(profile: Profile) -> str:
    damage = max(profile.damages)
    segment = profile.segments[profile.damages.index(damage)]
    return (
        f"{_name(segment)}, with {share(segment.length / profile.length)} of the "
        f"{_noun(profile)} and {share(damage / profile.required)} of the damage"
    )


def _noun(profile: Profile) -> str:
    return "cycles" if profile.segments[0].model.spec.counts_cycles else "time"


def _name(segment: Segment) -> str:
    model = segment.model
    levels = (
        stress.phrase.format(model.show(stress, model.values[stress.use_key])).removeprefix("a ")
        for stress in model.spec.stresses
    )
    return ", ".join(filter(None, [excerpt(segment.word.label), *levels]))


def _results(profile: Profile) -> Iterator[dict[str, Any]]:
    for segment, damage in zip(profile.segments, profile.damages, strict=True):
        spec, values = segment.model.spec, segment.model.values
        yield {
            "label": segment.word.label or None,
            "hours": segment.hours,
            spec.length_key: segment.length,
            **{stress.use_key: values[stress.use_key] for stress in spec.stresses},
            "af": segment.model.af,
            f"required_{spec.length_key}": damage,
            "time_share": segment.length / profile.length,
            "damage_share": damage / profile.required,
        }


def _table(profile: Profile) -> Table:
    exact = tuple(
        (
            _name(s),
            s.length,
            s.model.af,
            100 * s.length / profile.length,
            100 * d / profile.required,
        )
        for s, d in zip(profile.segments, profile.damages, strict=True)
    )
    rows = tuple(
        (
            name,
            six_digits(length),
            figures.figure(af),
            share(time / 100, ""),
            share(damage / 100, ""),
        )
        for name, length, af, time, damage in exact
    )
    length = profile.segments[0].model.spec.length_key.capitalize()
    columns = ("Segment", length, "AF", f"{_noun(profile).capitalize()} %", "Damage %")
    return Table("Segments over the mission", columns, rows, exact, "Download CSV")


def _cautions(request: ProfileRequest, profile: Profile) -> Iterator[Caution]:
    model = request.model
    yield from input_cautions(model)
    yield from af_cautions(profile.af)
    yield from swing_cautions(model)
    if model.spec.has_temperature:
        place = model.spec.stresses.index(TEMPERATURE)
        suspects = (
            f"{s.word.amount}@{s.word.stresses[place]}"
            for s in profile.segments
            if place < len(s.word.stresses)
            and any(kelvin_cautions("", s.word.stresses[place], s.model.values["tuse"]))
        )
        if word := next(suspects, ""):
            text = f"{word} was read as °C. If you meant kelvin, add K to each temperature."
            yield Caution("kelvin-suspected", text)
        yield from limit_cautions(model.values[TEMPERATURE.test_key], request.limits)


def _working(profile: Profile, conversion: TimeConversion) -> Iterator[str]:
    worst = profile.segments[profile.damages.index(max(profile.damages))]
    formula, numbers = worst.model.working()
    yield formula
    yield f"For {_name(worst)}: {numbers}"
    parts = [f"{six_digits(s.length)} / {six_digits(s.model.af)}" for s in profile.segments[:4]]
    rest = " + …" if len(profile.segments) > len(parts) else ""
    yield f"Test = Σ length / AF = {' + '.join(parts)}{rest} = {conversion.given(profile.required)}"


def _plan(request: ProfileRequest, profile: Profile) -> NextCommand:
    """The plan takes the segments themselves, and sums their damage again."""
    whole = (
        {"mission": figures.typed(profile.hours)} if profile.hours and not request.mission else {}
    )
    return NextCommand("Plan the sample size", carried(request, "plan", **whole), opens_form=True)
