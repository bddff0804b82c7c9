"""Every law, in both directions and in every everyday command, against a hand derivation."""

import pytest
from pytest import approx

from handlers.models.laws import LAWS
from handlers.models.spec import spec_of
from handlers.run.intake import read
from tests.ask import ask, refusal
from tests.handlers.by_hand import CASES
from tests.shared import ROOT

every_law = pytest.mark.parametrize("case", CASES, ids=lambda case: case.constants)


def test_every_law_is_worked_by_hand_and_has_a_section_in_the_manual():
    worked = {law.name for case in CASES for law in spec_of(case.constants.split()[0]).laws}
    manual = (ROOT / "docs" / "models.md").read_text(encoding="utf-8")
    assert worked == set(LAWS)
    assert [name for name in LAWS if f"\n### `{name}`" not in manual] == []


@every_law
def test_af_gives_the_factor_for_a_stress(case):
    assert ask(f"af {case.keys()}")["af"] == approx(case.af)


@every_law
def test_plan_gives_each_stress_for_a_factor(case):
    for prefix, level in case.test.items():
        key = f"{prefix}stress"
        assert ask(f"plan {case.keys(key)} af={case.af}")[key] == approx(level)


@every_law
def test_rate_divides_by_the_factor_unless_the_law_counts_cycles(case):
    text = f"rate {case.keys()} fit=1000"
    if case.counts_cycles:
        assert "counts cycles" in refusal(text)
    else:
        assert ask(text)["fit"] == approx(1000 / case.af)


@every_law
def test_a_profile_needs_its_use_over_the_factor_and_its_time_at_test_stress_in_full(case):
    keys = case.keys(*(f"{prefix}use" for prefix in case.use))
    use, test = ("/".join(map(str, side.values())) for side in (case.use, case.test))
    text = f"profile {keys} 9000@{use} 10@{test}"
    length = "cycles" if case.counts_cycles else "hours"
    assert ask(text)[f"required_{length}"] == approx(9000 / case.af + 10)
    assert sum(read(text).charts()[0].series[1].x) == approx(1)


@every_law
def test_a_sweep_of_each_stress_reaches_the_factor(case):
    for prefix, level in case.test.items():
        key = f"{prefix}stress"
        text = f"sweep {case.keys(key)} {key}={level / 2}..{level}"
        last = ask(text)["rows"][-1]
        assert (last[key], last["af"]) == approx((level, case.af))
        assert read(text).charts()[0].series[0].y[-1] == approx(case.af)


@every_law
def test_compare_gives_each_mechanism_its_own_factor(case):
    pace = "fuse=3" * (case.counts_cycles and "f" not in case.use)
    length = "cycles=100" * case.counts_cycles
    text = f"compare hours=100 {case.keys()} {pace} {length} vs af=1.5"
    results = ask(text)
    assert [each["af"] for each in results["mechanisms"]] == approx([case.af, 1.5])
    assert results["limiting"] == 1
    assert read(text).charts()[0].series[0].x[1] == approx(150 / 8760)
