"""One made-up test, saved in each way that people save readings, reads the same."""

import numpy as np
import pytest

from handlers.data.readings.hints import ReadingHints
from handlers.data.readings.read import read_readings
from handlers.reply.errors import UserError
from handlers.reply.records import DataFile
from tests.handlers.data.life.reading import workbook

LEVELS, UNITS, TIMES = (85, 105, 125), (1, 2, 3), (0, 168, 500, 1000)


def value(celsius, unit, time):
    return round(50 + unit / 7 + (celsius - 60 + unit) * time**0.5 / 300, 2)


def lines(rows, separator=","):
    return "\n".join(separator.join(map(str, row)) for row in rows)


def long(header="Unit,Hours,Temp (C),Vth", name=lambda c, u: f"D{c}-{u}", stress=lambda c, t: c):
    rows = [
        (name(c, u), t, stress(c, t), value(c, u, t)) for c in LEVELS for u in UNITS for t in TIMES
    ]
    return f"{header}\n{lines(rows)}"


def unit_rows(c, *lead):
    return [(f"U{u}", *lead, *(value(c, u, t) for t in TIMES)) for u in UNITS]


def time_rows(*levels, lead=()):
    return [(*lead, t, *(value(c, u, t) for c in levels for u in UNITS)) for t in TIMES]


def by_unit(*headers):
    return lines([headers, *(row for c in LEVELS for row in unit_rows(c, c))])


def blocks(title, header, rows, *, repeats=True):
    each = ([(title.format(c),), *[header] * (repeats or c == 85), *rows(c), ()] for c in LEVELS)
    return lines(row for block in each for row in block)


def long_rows(c):
    return [(u, t, value(c, u, t)) for u in UNITS for t in TIMES]


NAMES = [f"S{n}" for n in range(1, 10)]
EACH = [c for c in LEVELS for _ in UNITS]
LAYOUTS = {
    "a row a reading": long(),
    "a first row that rises, beside a word": "Hours,Unit,Vth,Temp (C),Result\n"
    + lines((t, u, value(c, u, t), c, "Pass") for c in LEVELS for u in UNITS for t in TIMES),
    "a row a unit, under numbered readouts": ",,Readout 1,Readout 2,Readout 3,Readout 4\n"
    + by_unit("Unit", "Temp (C)", *TIMES),
    "names that restart": long(name=lambda c, u: u),
    "units under an unknown header": long("Resistor,Hours,DegreesC,Ohms", lambda c, u: c + u),
    "a value headed as a stress": long("Serial no,Time (h),Oven temperature,Voltage (V)"),
    "time 0 at room temperature": long(stress=lambda c, t: c if t else 25),
    "time 0 at RT, names that restart": long(
        name=lambda c, u: u, stress=lambda c, t: c if t else "RT"
    ),
    "time 0 with no temperature": long(stress=lambda c, t: c if t else ""),
    "names and levels written once": lines(
        [("Temp (°C)", "Device", "Hours", "Vth")]
        + [
            ("" if t or u > 1 else c, "" if t else u, t, value(c, u, t))
            for c in LEVELS
            for u in UNITS
            for t in TIMES
        ]
    ),
    "semicolons and decimal commas": long().replace(",", ";").replace(".", ","),
    "a row a unit, bare times": by_unit("Unit", "Temp (C)", *TIMES),
    "a row a unit, times with units": by_unit("DUT", "Temp", "Initial", "168 h", "500hrs", "1000h"),
    "a row a unit, named times": by_unit("SN", "T (°C)", *(f"Vth @ {t}h (mV)" for t in TIMES)),
    "a row a unit, t=": by_unit("", "Temperature", "T0", "T168", "t=500", "t = 1000"),
    "a row a unit, under a title": "Made-up drift,,Hours\n" + by_unit("Unit", "Temp (C)", *TIMES),
    "a row a unit, no names": lines(
        [("Temp (C)", *TIMES), *(row[1:] for c in LEVELS for row in unit_rows(c, c))]
    ),
    "a row a unit, 1.000 for a thousand": by_unit("Unit", "Temp", 0, 168, 500, "M")
    .replace(",", ";")
    .replace(".", ",")
    .replace("M", "1.000"),
    "a row a unit, 1 000": by_unit("Unit", "Temp", 0, 168, 500, "1 000"),
    "a column a unit, times last": lines(
        row[::-1]
        for row in [("Hours", *(f"{c}C #{u}" for c in LEVELS for u in UNITS)), *time_rows(*LEVELS)]
    ),
    "a row a unit, pasted": by_unit("Unit", "Temp", *TIMES).replace(",", "\t"),
    "a row a unit, spaces": by_unit("Unit", "Temp", *(f"{t}h" for t in TIMES)).replace(",", "  "),
    "a column a unit, level in its header": lines(
        [("Hours", *(f"{c}C #{u}" for c in LEVELS for u in UNITS)), *time_rows(*LEVELS)]
    ),
    "a column a unit, level as its header": lines(
        [("Time (h)", *(f"{c} °C" for c in EACH)), *time_rows(*LEVELS)]
    ),
    "a column a unit, levels below": lines(
        [("Hours", *NAMES), ("Temp (C)", *EACH), *time_rows(*LEVELS)]
    ),
    "a column a unit, levels merged above": lines(
        [
            ("", "85 °C", "", "", "105 °C", "", "", "125 °C", "", ""),
            ("Hours", *UNITS * 3),
            *time_rows(*LEVELS),
        ]
    ),
    "a column a unit, levels down the side": lines(
        [
            ("Temp (C)", "Hours", "A", "B", "C"),
            *(row for c in LEVELS for row in time_rows(c, lead=[c])),
        ]
    ),
    "a column a unit, with their mean": lines(
        [("Temp (C)", "Hours", "Unit 1", "Unit 2", "Unit 3", "Average")]
        + [(*row, sum(row[2:]) / 3) for c in LEVELS for row in time_rows(c, lead=[c])]
    ),
    "blocks side by side": lines(
        [
            [cell for c in LEVELS for cell in (f"{c} °C", "", "", "", "")],
            ("Hours", "U1", "U2", "U3", "") * 3,
        ]
        + [[cell for c in LEVELS for cell in (*time_rows(c)[n], "")] for n in range(len(TIMES))]
    ),
    "blocks of readings": blocks("{} °C", ("Unit", "Hours", "Vth"), long_rows),
    "blocks under one header": blocks(
        "Oven at {}C", ("Unit", "Hours", "Vth"), long_rows, repeats=False
    ),
    "blocks of unit rows": blocks("Temperature: {}", ("Unit", *TIMES), unit_rows),
    "blocks of unit rows, one header": blocks("{}°C", ("Unit", *TIMES), unit_rows, repeats=False),
    "blocks of unit columns": blocks("Temp (°C),{}", ("Hours", *UNITS), time_rows),
    "blocks with the level in the corner": lines(
        row for c in LEVELS for row in [(f"{c} °C", *(f"{t} h" for t in TIMES)), *unit_rows(c), ()]
    ),
    "blocks after the header": lines(
        [("Unit", *TIMES), *(row for c in LEVELS for row in [(f"{c} °C",), *unit_rows(c)])]
    ),
    "headers again, no titles": lines(
        row for c in LEVELS for row in [("Unit", "Temp", *TIMES), *unit_rows(c, c), ()]
    ),
}


def read(content, only="", **hints):
    file = DataFile("data", content.encode() if isinstance(content, str) else content)
    return read_readings(file, ReadingHints(**hints), ("temperature",), only)


def paths(data):
    """Each unit as its level and its readings, whatever it is called."""
    (celsius,) = (stress.values for stress in data.stresses)
    rows = np.column_stack([celsius, data.time, data.value])
    return sorted(sorted(map(tuple, rows[data.unit == unit])) for unit in range(data.units))


EXPECTED = sorted([(c, t, value(c, u, t)) for t in TIMES] for c in LEVELS for u in UNITS)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_layout_gives_the_same_units(layout):
    assert paths(read(LAYOUTS[layout])) == EXPECTED


def test_sheets_that_are_named_for_their_levels_are_joined():
    sheets = {f"{c}C": [["Unit", *TIMES], *map(list, unit_rows(c))] for c in LEVELS}
    assert paths(read(workbook(sheets | {"Notes": [["Made up"]]}))) == EXPECTED


@pytest.mark.parametrize(
    "layout", ["a row a reading", "a row a unit, bare times", "blocks side by side"]
)
@pytest.mark.parametrize("gap", ["", "NA", "-"])
def test_a_missing_reading_is_normal(layout, gap):
    data = read(LAYOUTS[layout].replace(str(value(105, 2, 500)), gap))
    assert (data.units, len(data.value)) == (9, 35)
    assert any("1 reading fewer" in note for note in data.notes)


def refusal(content, **hints):
    with pytest.raises(UserError) as caught:
        read(content, **hints)
    return caught.value


def test_a_word_in_place_of_a_value_is_named_and_can_be_left_out():
    text = long().replace(str(value(105, 2, 500)), "open")
    assert "Row 20" in str(refusal(text))
    assert len(read(text, badrows="skip").value) == 35


def test_specimens_that_are_read_once_are_no_units():
    data = read(
        long("Specimen,Hours,Temp (C),Strength", lambda c, u: "x")
        .replace("x,", "")
        .replace("Specimen,", "")
    )
    assert (data.units, data.is_repeated) == (36, False)


def test_of_two_measurements_one_must_be_named():
    head, *rows = long().splitlines()
    text = "\n".join([f"{head},Idsat", *(f"{row},{n * 1.5}" for n, row in enumerate(rows))])
    assert [choice.keys for choice in refusal(text).choices][:2] == ["valuecol=4", "valuecol=5"]
    assert paths(read(text, valuecol="Vth")) == EXPECTED


def test_names_that_restart_in_each_lot_are_asked_about():
    head, *rows = long().splitlines()
    text = "\n".join([f"{head},Lot", *(f"{row},{lot}" for lot in "AB" for row in rows)])
    assert [choice.keys for choice in refusal(text).choices] == [
        "unitcol=5+1",
        "only=5:A",
        "unitcol=1",
    ]
    assert read(text, unitcol="5+1").units == 18
    assert paths(read(text, only="5:A")) == EXPECTED


def test_a_unit_that_is_read_twice_at_each_time_is_warned_of():
    data = read(long() + "\n" + long().partition("\n")[2])
    assert (data.units, [each.code for each in data.warnings]) == (9, ["repeated-readings"])


@pytest.mark.parametrize("text", ["", ";", "Unit,Hours,Value", "85 °C"])
def test_a_file_with_no_readings_says_what_is_needed(text):
    assert "Unit, Hours" in str(refusal(text))


def test_a_unit_whose_stress_changes_is_refused():
    assert "more than one stress" in str(refusal(long(stress=lambda c, t: c + t / 1000)))


def test_cells_in_another_unit_are_converted():
    text = "Unit,Hours,Temp (C),Shift (mV)\n1,0,85,0\n1,10,85,0.5 V\n2,0,85,0\n2,10,85,20"
    assert read(text).value.tolist() == [0, 500, 0, 20]
