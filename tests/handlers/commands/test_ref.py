import pytest
from pytest import approx

from tests.ask import answer, ask, refusal, warnings
from tests.handlers.by_hand import heat

# Saved commands name these entries. To change a value here is to change results already signed.
FOR_KEEPS = {
    "ic-generic": "arrhenius ea=0.7 ea:0.3..1.2",
    "electromigration-al": "black ea=0.5 n=1 ea:0.5..0.7 n:1..2",
    "electromigration-alcu": "black ea=0.7 n=1 ea:0.7..0.9 n:1..2",
    "electromigration-cu": "black ea=0.8 n=1 ea:0.8..1 n:1..2",
    "oxide-breakdown": "arrhenius+voltage ea=0.3 ea:0.3..0.7",
    "hot-carriers": "arrhenius ea=-0.1",
    "mobile-ions": "arrhenius ea=1.0",
    "corrosion": "arrhenius ea=0.5 ea:0.5..1",
    "humidity-peck": "peck ea=0.79 m=2.66",
    "humidity-hallberg-peck": "peck ea=0.9 m=3",
    "solder-intermetallics": "arrhenius ea=0.8 ea:0.57..1.1",
    "solder-thermal-fatigue": "arrhenius ea=0.2 ea:0.12..0.5",
    "solder-snpb": "norris-landzberg solder=snpb",
    "solder-sac": "norris-landzberg solder=sac",
    "solder-swing": "coffin-manson n=2 n:2..2.5",
    "bond-wire": "coffin-manson n=3.5 n:3.5..5",
    "mlcc-breakdown": "mlcc ea=1.0 n=3 n:3..4",
    "mlcc-termination": "mlcc ea=0.6 n=3 n:3..4",
    "mlcc-migration": "mlcc ea=0.8 n=3 n:3..4",
    "insulation-heat": "arrhenius ea=0.4 ea:0.4..1.5",
    "insulation-voltage": "power n=4 n:4..8",
    "polymer-oxidation": "arrhenius ea=1.0 ea:0.36..1",
    "sterile-packaging": "q10 q10=2 tmax=60 q10:1.8..3",
    "random-vibration": "vibration n=4 n:4..8",
    "htol": "arrhenius tstress=125 hours=1000 units=231",
    "htsl": "arrhenius tstress=150 hours=1000 units=75",
    "thb": "peck tstress=85 rhstress=85% hours=1000 units=75",
    "hast": "peck tstress=130 rhstress=85% hours=96 units=75",
    "hast-110": "peck tstress=110 rhstress=85% hours=264 units=75",
    "uhast": "peck tstress=130 rhstress=85% hours=96 units=75",
    "uhast-110": "peck tstress=110 rhstress=85% hours=264 units=75",
    "tc-b": "coffin-manson dtstress=180 tstress=125 cycles=1000 units=75",
    "tc-c": "coffin-manson dtstress=215 tstress=150 cycles=500 units=75",
    "tc-g": "coffin-manson dtstress=165 tstress=125 cycles=1000 units=75",
    "electrolytic-dry-out": "q10 doubling=10",
    "ball-bond-gold": "arrhenius ea=1.1",
    "ball-bond-copper": "arrhenius ea=0.85",
    "data-retention": "arrhenius ea=0.58",
    "q100-htol-0": "arrhenius tstress=150 hours=1000 units=231",
    "q100-htol-1": "arrhenius tstress=125 hours=1000 units=231",
    "q100-htol-2": "arrhenius tstress=105 hours=1000 units=231",
    "q100-htol-3": "arrhenius tstress=85 hours=1000 units=231",
    "q100-tc-0": "coffin-manson dtstress=205 tstress=150 cycles=2000 units=231",
    "q100-tc-1": "coffin-manson dtstress=205 tstress=150 cycles=1000 units=231",
    "q100-tc-2": "coffin-manson dtstress=180 tstress=125 cycles=1000 units=231",
    "q100-tc-3": "coffin-manson dtstress=180 tstress=125 cycles=500 units=231",
    "q100-htsl-0": "arrhenius tstress=175 hours=1000 units=45",
    "q100-htsl-1": "arrhenius tstress=150 hours=1000 units=45",
    "q100-htsl-2": "arrhenius tstress=125 hours=1000 units=45",
    "q100-htsl-3": "arrhenius tstress=125 hours=1000 units=45",
    "autoclave": "peck tstress=121 rhstress=100% hours=168",
}
HTOL = ["htol", *(f"q100-htol-{grade}" for grade in range(4))]
THE_REST = {
    "arrhenius": "ea=0.7 tuse=40 tstress=55",
    "black": "tuse=40 tstress=55 juse=1 jstress=2",
    "arrhenius+voltage": "gamma=1 tuse=40 tstress=55 vuse=1 vstress=2",
    "peck": "ea=0.7 m=3 tuse=40 tstress=55 rhuse=40 rhstress=80",
    "norris-landzberg": "dtuse=40 dtstress=99 tuse=40 tstress=55 fuse=1 fstress=9",
    "coffin-manson": "n=2 dtuse=40 dtstress=99",
    "mlcc": "tuse=40 tstress=55 vuse=1 vstress=2",
    "power": "vuse=1 vstress=2",
    "q10": "tuse=40 tstress=55",
    "vibration": "guse=1 gstress=2",
}


def names(topic):
    return [entry["name"] for entry in ask(f"ref {topic}")["entries"]]


def test_no_entry_has_changed():
    def summary(entry):
        keys = (f"{key}={value}" for key, value in entry["keys"].items())
        ranges = (f"{key}:{low:g}..{high:g}" for key, (low, high) in entry["ranges"].items())
        return " ".join([entry["model"], *keys, *ranges])

    assert {entry["name"]: summary(entry) for entry in ask("ref")["entries"]} == FOR_KEEPS


@pytest.mark.parametrize("name", FOR_KEEPS)
def test_an_entrys_step_leads_to_an_answer_that_cites_its_source(name):
    reply = answer(f"ref {name}").reply
    entry = reply.results["entries"][0]
    rest = [
        pair for pair in THE_REST[entry["model"]].split() if pair.split("=")[0] not in entry["keys"]
    ]
    given = answer(" ".join([reply.steps[0].text, *rest]))
    assert entry["name"] == name
    assert entry["source"] in given.basis
    assert entry["url"] or "no standard behind" in entry["source"]
    assert "ea-unusual" not in {warning.code for warning in given.reply.warnings}


@pytest.mark.parametrize(
    ("topic", "found"),
    [
        ("HTOL", HTOL),
        ("test=htol", HTOL),
        ("85/85", ["thb"]),
        ("tddb", ["oxide-breakdown"]),
        ("shelf life", ["sterile-packaging"]),
        ("lead-free solder", ["solder-sac"]),
        ("elektromigration copper", ["electromigration-alcu", "electromigration-cu"]),
        (
            "capacitors",
            ["mlcc-breakdown", "mlcc-termination", "mlcc-migration", "electrolytic-dry-out"],
        ),
    ],
)
def test_a_loose_word_finds_its_entries(topic, found):
    assert names(topic) == found


def test_a_range_gives_the_af_at_both_ends_until_a_typed_key_wins():
    text = "af mechanism=corrosion test=htol tuse=55"
    taken, typed = ask(text), ask(f"{text} ea=0.7 tstress=150")
    assert (taken["af"], taken["af_high"]) == approx((heat(0.5, 55, 125), heat(1, 55, 125)))
    assert (typed["af"], typed["af_high"]) == approx((heat(0.7, 55, 150), heat(0.8, 55, 150)))
    assert "ea=0.5" in answer(text).basis


def test_sterile_packaging_brings_its_oven_limit():
    assert "over-limit" in warnings("af mechanism=sterile-packaging tuse=25 tstress=65")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("ref zzz", "no mechanism or test like zzz"),
        (
            "af mechanism=electromigration tuse=1 tstress=2",
            "electromigration-al, electromigration-alcu",
        ),
        ("af coffin-manson mechanism=electromigration-al dtuse=1 dtstress=2", "is for black"),
    ],
)
def test_bad_input_is_named(text, cause):
    assert cause in refusal(text)
