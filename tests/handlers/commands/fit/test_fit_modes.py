"""Several failure modes. The data is made up, and the expected values are worked out here."""

import numpy as np
import pytest
from scipy.optimize import minimize
from scipy.stats import chi2, weibull_min

from handlers.reply.errors import UserError
from handlers.run.intake import read
from tests.handlers.commands.fit.fitting import OVEN, refusal, reply, results, task, warnings
from tests.shared import ROOT

TIMES = {"seal": [40, 95, 180, 260, 420, 610], "wear": [210, 290, 340, 400, 450, 530, 560]}
ROWS = "\n".join(
    ["Time (h),Status,Mode"]
    + [f"{time},F,{mode}" for mode, times in TIMES.items() for time in times]
    + ["650,S,"] * 3
)
EXAMPLE = ROOT / "examples/modes.csv"
BY_MODE = 'tuse=55 modes="Failure mode"'


def loglik(etas, betas):
    every = [*TIMES["seal"], *TIMES["wear"], 650, 650, 650]
    return sum(
        (weibull_min.logpdf(own, beta, scale=eta) - weibull_min.logsf(own, beta, scale=eta)).sum()
        + weibull_min.logsf(every, beta, scale=eta).sum()
        for own, eta, beta in zip(TIMES.values(), etas, betas, strict=True)
    )


@pytest.mark.parametrize(("life", "fraction"), [("b10", 0.1), ("b50", 0.5)])
def test_the_whole_parts_bounds_are_those_of_the_joint_likelihood(life, fraction):
    found = results("modes=Mode", ROWS)

    def misfit(free, time):
        """The hazard at `time` is fixed, and the modes share it."""
        share, betas = free[0], free[1:]
        hazards = -np.log(1 - fraction) * np.array([share, 1 - share])
        return -loglik(time / hazards ** (1 / betas), betas)

    limits = [(1e-9, 1 - 1e-9), (0.1, 9), (0.1, 9)]
    for side, time in found["life"][life].items():
        fall = found["loglik"] + minimize(misfit, [0.5, 1, 3], args=(time,), bounds=limits).fun
        assert fall == pytest.approx(0 if side == "value" else chi2.ppf(0.9, 1) / 2, abs=0.01)


def test_exponential_modes_add_their_rates():
    found = results("modes=Mode dist=exponential bounds=wald", ROWS)
    b10 = -np.log(0.9) * (sum(TIMES["seal"]) + sum(TIMES["wear"]) + 3 * 650) / 13
    spread = np.exp(1.644854 / np.sqrt(13))
    assert list(found["life"]["b10"].values()) == pytest.approx([b10, b10 / spread, b10 * spread])
    assert found["modes"]["seal"]["share"] == pytest.approx(6 / 13)


def test_the_posterior_of_the_whole_part_is_that_of_the_summed_rates():
    found = results("modes=Mode beta=seal:0.9999..1.0001+wear:1", ROWS)["life"]["b10"]
    # With beta 1 and a flat log scale, the rates are gammas, and so is their sum.
    total = sum(TIMES["seal"]) + sum(TIMES["wear"]) + 3 * 650
    expected = -np.log(0.9) * 2 * total / chi2.ppf([0.5, 0.95, 0.05], 26)
    assert list(found.values()) == pytest.approx(expected, rel=0.01)


def test_one_mode_is_the_plain_fit():
    header, *rows = OVEN.splitlines()
    data = "\n".join(
        [f"{header},Cause", *(row + (",open" if ",F," in row else ",") for row in rows)]
    )
    plain = results("tuse=40 mission=2y")
    assert results("tuse=40 mission=2y modes=Cause", data)["life"] == plain["life"]
    assert "pooled" not in warnings("tuse=40", data)


def test_a_mode_that_is_designed_out_leaves_survivors():
    as_survivors = ROWS.replace("F,seal", "S,")
    assert results("modes=3 without=SEAL", ROWS)["life"] == results("", as_survivors)["life"]


def test_ties_unknown_causes_and_letter_case():
    data = f"{ROWS}\n300,F,Seal + wear\n310,F,\n120,F,"
    modes = results("modes=Mode", data)["modes"]
    assert {m: modes[m]["failures"] for m in modes} == {"wear": 8, "seal": 7, "unknown": 2}


def test_an_accent_is_the_same_however_it_is_encoded():
    data = ROWS.replace("seal", "r\u00e9sine", 2).replace("seal", "re\u0301sine")
    assert results("modes=Mode", data)["modes"]["r\u00e9sine"]["failures"] == 6


def test_a_column_of_modes_serves_as_the_status():
    bare = ROWS.replace("Status,", "").replace("F,", "").replace("S,", "")
    assert results("modes=Mode", bare) == results("modes=Mode", ROWS)


def test_a_pooled_fit_says_so_and_offers_the_modes():
    pooled = reply("tuse=55", EXAMPLE)
    assert pooled.warnings[0].code == "pooled"
    found = results(pooled.steps[0].text.removeprefix("fit "), EXAMPLE)
    assert (found["dominant"], found["dominant_in_test"]) == ("Corrosion", "Oxide")
    assert found["life"]["b10"]["lower"] < 16_300 < found["life"]["b10"]["upper"]
    assert "Corrosion fails first below" in task(BY_MODE, EXAMPLE).charts()[0].finding


@pytest.mark.parametrize(
    ("text", "data", "keys"), [(BY_MODE, EXAMPLE, "tstress=125"), ("modes=3", ROWS, "")]
)
def test_the_plan_covers_every_mode(text, data, keys):
    step = reply(text, data).steps[0].text.removeprefix("plan ")
    answer = read(f"plan r=90% mission=5y units=20 {keys} {step}").answer().reply
    assert len(answer.tables[0].rows) == 2
    assert "the limiting one is" in answer.headline


def test_a_mode_at_one_level_blocks_the_answer_and_each_choice_mends_it():
    data = EXAMPLE.read_text() + "50,F,170,Crack\n70,F,170,Crack\n90,F,170,Crack\n"
    with pytest.raises(UserError, match="“Crack” has no fit") as caught:
        task(BY_MODE, data).answer()
    assert [choice.keys for choice in caught.value.choices][1:] == [
        "ea=Crack:0.6..0.8",
        "without=Crack",
    ]
    for choice in caught.value.choices:
        assert results(f"{BY_MODE} {choice.keys}", data)["life"]["b10"]["lower"] > 0


@pytest.mark.parametrize(
    ("text", "data", "words"),
    [
        ("modes=Mode without=rust", ROWS, "the data has “wear” and “seal”"),
        ("modes=Mode without=wear+seal", ROWS, "leaves no failure mode"),
        ("beta=wear:2", ROWS, "Add modes="),
        ("without=wear", ROWS, "modes is missing"),
        ("modes=Mode beta=wear:2+seal:x", ROWS, "beta=x is not a number"),
        ("modes=Mode groups=Lot", ROWS, "modes and groups do not combine"),
        ("modes=Mode", ROWS + "".join(f"\n9,F,m{n}" for n in range(19)), "the limit is 20"),
    ],
    ids=lambda value: value[:30],
)
def test_a_refusal_names_its_cause(text, data, words):
    assert words in refusal(text, data)
