"""Made-up inputs of the kinds on which other fitters go wrong."""

import json

import numpy as np
import pytest
from pytest import approx

from handlers.reply.errors import UserError
from tests.engine.life.made_up import random_test
from tests.handlers.commands.fit.fitting import OVEN, oven, refusal, reply, results, task, warnings


def test_temperatures_that_look_like_kelvin_are_questioned_with_the_way_to_say_so():
    data = oven("Time,Status,Temp", stress=lambda celsius: celsius + 273)
    assert "tempunit=K" in warnings("tuse=40", data)["kelvin-suspected"]
    assert "kelvin-suspected" not in warnings("tuse=40 tempunit=K", data)


def test_auto_ranks_failures_that_are_tied_at_readout_times():
    data = "Time,Status,Count\n168,F,5\n500,F,5\n1000,F,5\n1000,S,60"
    found = results("dist=auto", data)
    aics = [each["aic"] for each in found["ranking"]]
    assert len(aics) == 3
    assert aics == sorted(aics)
    assert (found["dist"], found["aic"]) == (found["ranking"][0]["dist"], aics[0])


def test_auto_ranks_those_that_fit_and_names_those_that_do_not():
    told = reply("dist=auto", "Start,End,Count\n0,500,4\n500,,6")
    assert told.results["life"]["mean"]["value"] == approx(-500 / np.log(0.6), rel=1e-5)
    assert "Not ranked: Weibull and lognormal, as this data cannot give a shape." in told.notes


def test_fixed_shape_is_used_the_right_way_up():
    found = results("none beta=3", "Time,Status\n100,F\n200,F\n300,F")["parameters"]
    assert (found["shape"]["value"], found["scale"]["value"]) == approx((3, 228.94), abs=0.005)


@pytest.mark.parametrize(
    ("text", "data", "words"),
    [
        ("", "Start,End,Count\n0,168,10", "Read out sooner"),
        ("", "Time,Status,Count\n1000,S,77", "Use bounds"),
        ("tuse=40", "Time,Status,Temp\n900,S,85\n100,F,125\n300,F,125", "known ea="),
        (
            "tuse=40",
            "Time,Status,Temp\n900,S,85\n100,F,105\n300,F,105\n900,S,125",
            "one level only",
        ),
        ("", "Start,End,Count\n0,500,4\n500,,6", "known beta="),
        ("dist=lognormal", "Start,End,Count\n0,500,4\n500,,6", "known sigma="),
        ("", "Start,End,Count\n0,100,6\n100,,4\n0,900,3\n900,,7", "inspected once"),
        ("", "Start,End,Temp\n100,200,85\n400,800,85\n0,24,125", "known ea="),
        ("", "Time,Status,Temp,RH\n5,F,85,60\n9,F,85,60\n2,F,110,85\n3,F,110,85", "ea= or m="),
    ],
)
def test_data_that_cannot_support_an_answer_is_refused_with_what_would_work(text, data, words):
    message = refusal(text, data)
    assert words in message
    assert "I read" in message


def test_times_that_span_decades_are_fitted():
    found = results("none", "Start,End\n1,10\n10,100\n100,1000")
    assert found["parameters"]["shape"]["value"] == approx(0.653, abs=5e-4)
    assert found["parameters"]["scale"]["value"] == approx(73.39, abs=5e-3)
    assert found["loglik"] == approx(-3.7152, abs=5e-5)


def test_absurd_life_is_called_an_extrapolation():
    data = "Time,Status,Count\n1,F,1\n2,F,1\n5,F,1\n20,F,1\n1000,S,2000"
    assert "extrapolation" in warnings("none", data)


@pytest.mark.parametrize("row", ["0,F,125", "n/a,F,125"])
def test_row_that_cannot_be_used_is_named_and_never_dropped_in_silence(row):
    assert "26" in refusal("tuse=40", f"{OVEN}\n{row}")
    assert any("26" in note for note in reply("tuse=40 badrows=skip", f"{OVEN}\n{row}").notes)


def test_reliability_at_no_age_is_one():
    found = results("tuse=40 mission=0")["life"]["reliability"]
    assert found == {"value": 1, "lower": 1, "upper": 1}


def as_a_command(seed):
    sample, dist, sigma = random_test(seed)
    stresses = sample.terms.shape[1]
    rows = [",".join(["Start", "End", "Count", *["Temp (C)", "Voltage"][:stresses]])]
    for start, end, count, terms in zip(
        sample.start, sample.end, sample.count, sample.terms, strict=True
    ):
        cells = [start, "" if np.isinf(end) else end, int(count), *(400 - 10 * terms).round(1)]
        rows.append(",".join(map(str, cells)))
    text = " ".join(["tuse=30", "suse=20"][:stresses])
    if sigma and 0.01 < sigma < 100:
        text += f" sigma={sigma}" if dist.name == "lognormal" else f" beta={1 / sigma}"
    else:
        text += f" dist={'auto' if seed % 4 == 0 else dist.name}"
    return task(f"{text} mission=1y", "\n".join(rows))


def test_random_designs_end_in_a_whole_reply_or_a_plain_refusal():
    answered = 0
    for seed in range(120):
        try:
            answer, charts = as_a_command(seed).answer_and_charts()
        except UserError as error:
            assert "I read" in str(error), seed  # noqa: PT017
            continue
        answered += 1
        json.dumps(answer.as_json(), allow_nan=False)
        assert all(np.isfinite(s.x).all() for chart in charts for s in chart.series), seed
    assert answered > 30
