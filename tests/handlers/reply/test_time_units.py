"""Times come back in the unit that the person used."""

import pytest

from tests.ask import answer

AGING = "q10 q10=2 tuse=25 tstress=55"  # The factor is 2³.


@pytest.mark.parametrize(
    ("text", "headline"),
    [
        (f"plan {AGING} mission=2y", "91.3 days (2,190 h) at 55 °C covers 2 years at 25 °C."),
        (f"plan {AGING} mission=18mo", "68.5 days (1,643 h) at 55 °C covers 18 months at 25 °C."),
        (f"plan {AGING} mission=8000h", "1,000 h at 55 °C covers 8,000 h at 25 °C."),
        (f"af {AGING} hours=30d", "30 days at 55 °C is equivalent to 240 days at 25 °C."),
        (f"af {AGING} hours=13w", "13 weeks at 55 °C is equivalent to 2 years at 25 °C."),
    ],
)
def test_the_headline(text, headline):
    assert answer(text).reply.headline == headline


def test_a_shelf_life_plan_leaves_mtbf_to_its_details():
    facts = answer(f"plan {AGING} mission=2y r=90% units=30").reply.facts
    assert [fact.detail for fact in facts if "MTBF" in fact.text] == [True]
