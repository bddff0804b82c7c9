"""However an ordinary table is written, it reads as the clean one does."""

import csv
from math import inf

import pytest

from tests.handlers.data.life.reading import TEST, choices, notes, read, refusal, table, units
from tests.shared import SHARED, needs_shared

CLEAN = table("Hours,Status,Temp (°C)")

SAME = {
    "semicolons and decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "tabs and decimal commas": CLEAN.replace(",", "\t").replace(".", ","),
    "declared separator": "sep=;\n" + CLEAN.replace(",", ";"),
    "old Mac line ends": CLEAN.replace("\n", "\r"),
    "doubled line ends": CLEAN.replace("\n", "\r\r\n"),
    "upper case": CLEAN.upper(),
    "padded cells": CLEAN.replace(",", " , "),
    "quoted cells": table('"Hours","Status","Temp"', '"{t}","{s}","{c}"'),
    "empty rows and columns": "\n,,,,\n" + table(",Hours,,Status,Temp,", ",{t},,{s},{c},\n"),
    "titles": "Life test, temperature study\nLot,7\nTest time,2000\nRated,85°C,5V\n\n" + CLEAN,
    "comments": "# made up, 2 levels\n" + CLEAN + "# end of run 1\n",
    "footer": CLEAN + "\nTotal,6\nChecked by the lab\n",
    "header again": CLEAN.replace("116", "Hours,Status,Temp (°C)\n116"),
    "units row": table("Time,Status,Temperature\n(h),,(K)", "{t},{s},{k}"),
    "row of dashes": table("Time,Status,Temperature\n-,,-"),
    "kelvin": table("Time to State (Hr),State F/S,Temperature (K)", "{t},{s},{k}"),
    "kelvin in a name": table("ttf,status,temp_k", "{t},{s},{k}"),
    "kelvin in camel case": table("TimeToFailure,Status,TempK", "{t},{s},{k}"),
    "kelvin after a slash": table("t/h,Status,T/K", "{t},{s},{k}"),
    "full-width brackets": table("Hours,Status,Temp（K）", "{t},{s},{k}"),
    "Fahrenheit": table("Hours,Result,Oven (deg F)", "{t},{s},{f}", "Fail", "Pass"),
    "units in cells": table("Life,Outcome,Oven", "{t} h,{s},{k} K"),
    "German": table("Laufzeit [Std];Ergebnis;Prüftemperatur", "{t};{s};{c}", "Ausfall", "intakt"),
    "Minitab": table("Time,Censor,Temperature", survived="C"),
    "status under any header": table("Hours,Remarks,Temp", failed="failed", survived="running"),
    "one is failed": table("time,event,temp", failed=1, survived=0),
    "one survived": table("time,censored,temp", failed=0, survived=1),
    "true is failed": table("time,Failed?,temp", failed="TRUE", survived="FALSE"),
    "F is false": table("time,censored,temp", failed="F", survived="T"),
    "letters in a header": table('Time,"Status (F, S)",Temp min'),
    "row names last": table("time,status,temp,", "{t},{s},{c},{n}"),
    "Fahrenheit in words": table("Hours,Status,Temperature in F at the rack", "{t},{s},{f}"),
    "a legend": table("time,Status (1=censored),temp", failed=0, survived=1),
    "plus signs": table("Hours,Temp", "{t}{s},{c}", "", "+"),
    "greater-than signs": table("Hours,Temp", "{s}{t},{c}", "", ">"),
    "write.csv": table('"","temp","time","status"', '"{n}",{c},{t},{s}', 1, 0),
    "write.table": table('"temp" "time" "status"', '"{n}" {c} {t} {s}', 1, 0),
    "extra columns": table(
        "No.,Serial,Lot,Oven,Start date,Time,Hours,Status,Failure mode,Temp,Leakage (uA),Notes",
        '{n},10{n}7,7,{c}0,2024-05-0{n},12:0{n}:00,{t},{s},open,{c},0.{n},"ok, seen"',
    ),
    "ditto marks": table("Hours,Status,Temp,Notes", '{t},{s},{c},"'),
    "a note over two lines": table("Hours,Status,Temp,Notes", '{t},{s},{c},"one\ntwo"'),
    "spaces": table("hours status temp", "{t} {s} {c}"),
    "spaces and decimal commas": table("hours status temp", "{t} {s} {c}").replace(".", ","),
    "padded with spaces": table("Time to failure   Status  Temp (°C)", "{t:<18}{s:<8}{c}"),
    "spaces and units": table("", "{t} h {s} {c} °C"),
    "code fence": f"```csv\n{CLEAN}```",
    "Markdown": table("| **Hours** | Status | Temp |\n|--:|:-:|---|", "| {t} | {s} | {c} |"),
    "no header": table("", "{t},{s},{c}C"),
    "column for each level": "85°C,125°C\n1253.6,116\n2000+,344.9\n2000+,920\n",
    "named levels": "Unit\tHours at 85 C\tHours at 125 C\n"
    "1\t1253.6\t116\n2\t>2000\t344.9\n3\t2000 S\t920",
    "ragged levels": "T=358.15K,T=398.15K\n1253.6,116\n2000+,344.9\n2000+\n,920\nTotal,1380.9\n",
    "aligned levels": "85C      125C\n1253.6   116\n2000+    344.9\n2000+\n         920\n",
    "line for each level": "85C: 1253.6, 2000+, 2000+\n125 °C: 116 344.9 920",
    "counts": "Qty,Hours,Status,Temp\n1,1253.6,F,85\n2,2000,S,85\n"
    "1,116,F,125\n1,344.9,F,125\n1,920,F,125\n0,500,F,85\n,,,40",
    "thousands marks": table("Hours\tStatus\tTemp", "{t:,}\t{s}\t{c}"),
    "European thousands": "Hours;Status;Temp\n"
    + table("", "{t:_};{s};{c}").replace(".", ",").replace("_", "."),
}


@pytest.mark.parametrize("text", SAME.values(), ids=SAME)
def test_an_ordinary_table_reads_as_the_clean_one(text):
    assert units(read(text)) == TEST


@pytest.mark.parametrize(
    "encoding",
    [
        "utf-8-sig",
        "utf-16",
        "utf-16-le",
        "utf-16-be",
        "utf-32",
        "cp1252",
        "cp850",
        "mac_roman",
        "cp932",
        "gb18030",
    ],
)
def test_the_degree_sign_survives_any_common_encoding(encoding):
    assert units(read(table("Hours,Status,Oven °F", "{t},{s},{f}").encode(encoding))) == TEST


def test_a_code_page_is_found_from_its_letters():
    text = table("Испытание на долговечность при высокой температуре\nHours,Status,Температура")
    assert read(text.encode("cp1251")).stresses[0].header == "Температура"


READOUTS = {
    "empty ends": "start,end,count\n0,168,1\n168,500,4\n300,300,1\n500,,7",
    "Minitab": "Start,End,Frequency\n*,168,1\n168,500,4\n300,300,1\n500,*,7",
    "WeibullR": "left,right,qty\n0,168,1\n168,500,4\n300,300,1\n500,-1,7",
    "R": "time1,time2,n\nNA,168,1\n168,500,4\n300,300,1\n500,Inf,7",
    "ALTA": "Number in Group,Last Inspected,State F/S,Time to State\n"
    "1,0,F,168\n4,168,F,500\n1,300,F,300\n7,168,S,500",
    "in one cell": "Hours,Count\n<168,1\n168-500,4\n300,1\n500+,7",
    "aligned": "From  To    Count\n0     168   1\n168   500   4\n300   300   1\n500         7",
}


@pytest.mark.parametrize("text", READOUTS.values(), ids=READOUTS)
def test_readouts_give_the_interval_of_each_failure(text):
    assert units(read(text)) == {(0, 168): 1, (168, 500): 4, (300, 300): 1, (500, inf): 7}


@pytest.mark.parametrize(
    "text", ["100, 200, 300", "100 200 300", "100\n200\n300", "Hours\n100\n200\n300"]
)
def test_bare_times_are_one_population_that_all_failed(text):
    data = read(text)
    assert units(data) == {(100, 100): 1, (200, 200): 1, (300, 300): 1}
    assert "every unit as failed" in notes(data)


def test_one_column_may_have_decimal_commas():
    assert read("Hours\n100,5\n200\n300,25").end.tolist() == [100.5, 200, 300.25]


@pytest.mark.parametrize(
    "text",
    ["Hours,Status,Condition\n410,F,85°C/60%RH\n90,F,125°C/85%RH", "85C 60%RH,125C 85%RH\n410,90"],
)
def test_a_label_may_hold_two_stresses(text):
    data = read(text)
    assert [stress.kind for stress in data.stresses] == ["temperature", "humidity"]
    assert units(data) == {(410, 410, 85, 0.6): 1, (90, 90, 125, 0.85): 1}


@pytest.mark.parametrize(
    ("header", "cells", "kind", "unit", "values"),
    [
        ("RH (%)", ("60", "85"), "humidity", "", [0.6, 0.85]),
        ("Humidity", ("0.6", "85%"), "humidity", "", [0.6, 0.85]),
        ("Voltage (kV)", ("26", "30000 V"), "voltage", "kV", [26, 30]),
        ("Stress", ("5V", "900mV"), "voltage", "V", [5, 0.9]),
        ("Load [MPa]", ("380", "300"), "other", "MPa", [380, 300]),
        ("Delta T (°F)", ("180", "90"), "swing", "°C", [100, 50]),
        ("Current density (MA/cm2)", ("1", "2"), "current", "MA/cm2", [1, 2]),
        ("Temp", ("−40", "125"), "temperature", "°C", [-40, 125]),
    ],
)
def test_a_stress_comes_with_its_kind_and_unit(header, cells, kind, unit, values):
    (stress,) = read(f"Cycles,Status,{header}\n410,F,{cells[0]}\n90,F,{cells[1]}").stresses
    assert (stress.kind, stress.unit, stress.values.tolist()) == (kind, unit, values)


@pytest.mark.parametrize(
    ("header", "unit"),
    [
        ("time", None),
        ("Time (min)", "min"),
        ("Time (s)", "s"),
        ("Time(s)", "s"),
        ("Cycles to failure", "cycles"),
        ("life_days", "d"),
        ("Life (khrs)", "kh"),
        ("time_ms", "ms"),
        ("Life (thousand cycles)", "kcycles"),
    ],
)
def test_the_time_unit_is_the_one_that_the_header_names(header, unit):
    assert read(f"{header},Status (F/S)\n5,F\n7,S").time_unit == unit


def test_times_in_several_units_are_put_in_one():
    data = read("Time\n30 min\n2 days\n5h\n1:30:00")
    assert (data.time_unit, data.end.tolist()) == ("h", [0.5, 48, 5, 1.5])


def test_the_command_says_what_a_column_with_no_header_holds():
    text = table("", "{t} {s} {c}")
    data = read(text, expected=["temperature"])
    assert units(data) == TEST
    assert "column 3 as the temperature" in notes(data)
    assert units(read(text, choices(text)[0])) == TEST


@needs_shared
@pytest.mark.parametrize(
    ("clean", "name"),
    [
        *[
            ("clean.csv", name)
            for name in (
                "minitab.csv",
                "r_export.csv",
                "grouped_kelvin.tsv",
                "column_per_level.csv",
                "european_excel.csv",
                "lab_log.xlsx",
            )
        ],
        *[("clean_readouts.csv", name) for name in ("minitab_readouts.csv", "alta_readouts.csv")],
    ],
)
def test_each_reference_layout_reads_as_its_clean_file(clean, name):
    data, wanted = (read((SHARED / "layouts" / file).read_bytes()) for file in (name, clean))
    assert units(data) == units(wanted)
    assert (data.units, data.failures) == (36, 20)


@needs_shared
def test_no_unit_of_the_published_data_is_lost():
    for path in (SHARED / "lifedata").glob("*.csv"):
        rows = list(csv.DictReader(path.read_text().splitlines()))
        failed = [row for row in rows if row.get("status") == "failed" or row.get("end")]
        data = read(path.read_bytes())
        assert data.units == sum(int(row.get("count", 1)) for row in rows)
        assert data.failures == sum(int(row.get("count", 1)) for row in failed)


@pytest.mark.parametrize(
    "content", [b"%PDF-1.7\n1 0 obj", b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", b"<html>1</html>"]
)
def test_a_file_of_another_kind_is_told_what_will_do(content):
    assert "CSV" in str(refusal(content))
