"""The grammar and the units, through whole commands."""

import contextlib

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from handlers import commands
from handlers.grammar.parser import clean, parse
from handlers.grammar.statement import Statement, Token
from handlers.models.spec import MODEL_KEYS, MODEL_NAMES
from handlers.reply.errors import UserError
from handlers.run.intake import read, salvage
from tests.ask import answer, ask, refusal

HEAT = "af arrhenius ea=0.7 tuse=30 tstress=100"
HEAT_AF = 152.4277644


def value_of(key, text):
    return answer(text).as_json()["inputs"][key]


@pytest.mark.parametrize(
    "text",
    [
        "tstress=100 ARRHENIUS tuse=30 Ea=0.7 AF",
        "af arrhenius ea = 0.7, tuse = 30, tstress = 100,",
        "af,arrhenius,ea=0,7,tuse=30,tstress=100",
        "af arrhenius\nea=0.7\r\ntuse=30\ttstress=100",
        "af\u00a0arrhenius\u00a0ea=0.7\u00a0tuse=30\u202f°C\u200b tstress=100",
        "`af arrhenius ea=0.7 tuse=30 tstress=100`",
        "```\n/alt af arrhenius ea=0.7 tuse=30 tstress=100\n```",
        "*af* _arrhenius_ *ea=0.7* **tuse**=30 tstress=`100`",
        'af arrhenius ea=“0.7” tuse=‘30’ tstress="100 °C"',
        "af model=arrhenius ea=700 meV tuse=86 °F tstress=373.15 k",
        "af arrhenius ea=7e-1 tuse=30degC ttest=100C",
        "af arrhenius ea=7/10 tuse=+30 tstress=100.",
        "af arrhenius ea=.7 ± 0.05 eV tuse=30 tstress=100",
    ],
)
def test_the_way_that_a_command_is_typed_changes_nothing(text):
    assert ask(text)["af"] == approx(HEAT_AF)


@pytest.mark.parametrize(
    ("typed", "hours"),
    [
        ("30min", 0.5), ("1000h", 1000), ("42d", 1008), ("6w", 1008), ("18mo", 13140),
        ("10y", 87600), ("10 Years", 87600), ("1e5", 1e5), ("10k", 1e4), ("1,000", 1000),
        ("1,000,000.5", 1000000.5), ("0,5", 0.5), ("1/4d", 6), ("1,5y", 13140),
    ],
)  # fmt: skip
def test_durations_are_read_into_hours(typed, hours):
    assert value_of("hours", f"{HEAT} hours={typed}") == approx(hours)


@pytest.mark.parametrize(
    ("typed", "fraction"),
    [("60", 0.6), ("0.6", 0.6), ("60 %", 0.6), ("0.5%", 0.005), ("1%", 0.01), ("100", 1)],
)
def test_a_proportion_is_a_fraction_below_one_and_a_percentage_above(typed, fraction):
    assert value_of("duty", f"{HEAT} duty={typed}") == fraction


def test_kilojoules_a_mole_convert_by_the_faraday_constant():
    assert value_of("ea", "af arrhenius ea=67.5kJ/mol tuse=30 tstress=100") == approx(
        67.5 / 96.485332
    )


def test_a_unicode_minus_is_a_minus():
    assert value_of("tuse", "af arrhenius ea=0.7 tuse=−40 tstress=100") == -40


def test_a_swing_converts_as_a_difference():
    assert ask("af coffin-manson n=2 dtuse=90F dtstress=100K")["af"] == approx(4)


@pytest.mark.parametrize(
    ("use", "test", "ratio"),
    [
        ("500V", "2kV", 4),
        ("500mV", "1MV", 2e6),
        ("3.3", "6.6V", 2),
        ("2 kv", "4000 volts", 2),
        ("1ksi", "3ksi", 3),
        ("1kV/mm", "2MV/m", 2),
    ],
)
def test_a_pair_of_stresses_is_put_in_one_unit(use, test, ratio):
    assert ask(f"af power n=1 suse={use} sstress={test}")["af"] == approx(ratio)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ("hours=6m", ["hours=6m", "min or mo"]),
        ("duty=1", ["duty=1", "1% or 100%"]),
        ("cl=100%", ["cl", "below 100%"]),
        ("hours=0", ["hours", "above zero"]),
        ("hours=nan", ["hours=nan", "not a time"]),
        ("hours=inf", ["hours=inf"]),
        ("hours=1e999", ["too large"]),
        ("hours=1/0", ["hours"]),
        ("hours=2*3", ["hours"]),
        ("hours=1 000", ["000"]),
        ("hours=", ["hours= has no value"]),
        ("units=2.5", ["whole number"]),
        ("sides=3", ["1 or 2"]),
        ("tmax=-300", ["absolute zero"]),
        ("tuse=40", ["tuse is given more than once"]),
        ("rhuse=40", ["does not use rhuse"]),
        ("cycles=100", ["hours="]),
        ("af=3", ["stands in for a model"]),
        ("peck", ["two models"]),
        ("n=77", ["the sample size is units"]),
        ('note="open', ["never closed"]),
        (f"note={'x' * 501}", ["501 characters", "500"]),
        (f"note={'x ' * 2001}", ["4,000"]),
    ],
)
def test_a_refusal_names_the_cause_and_the_fix(keys, words):
    message = refusal(f"{HEAT} {keys}")
    assert all(word in message for word in words), message


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("af arrhenius ea=1,039 tuse=30 tstress=100", ["1.039 or 1039"]),
        ("af power n=2 suse=1,200 sstress=5", ["1.200 or 1200"]),
        ("af power n=2 suse=5V sstress=2A", ["one unit"]),
        ("af power n=2 suse=500 sstress=2kV", ["one unit"]),
        ("af power n=2 n=77 suse=1 sstress=2", ["the sample size is units"]),
        ("af power n=2 suse=1 sstress=2 tmax=100", ["this model has none"]),
        ("af arhenius ea=0.7 tuse=30 tstress=100", ["Did you mean arrhenius?"]),
        ("af arrhenius+voltge ea=0.7", ["Did you mean voltage?"]),
        ("af hours=500", ["model is missing"]),
        ("pln af=2", ["Did you mean plan?"]),
        ("arrhenius ea=0.7", ["tuse is missing", "tstress is missing"]),
        ("af arrhenius ea=700 tuse=30 tstress=100", ["looks like meV"]),
        ("af arrhenius ea=700eV tuse=30 tstress=100", ["overflows", "ea"]),
        ("af arrhenius ea=700eV tuse=100 tstress=30", ["too small"]),
        ("af power n=300 suse=1 sstress=10 hours=1e90", ["overflows"]),
        ("af q10 q10=2±3 tuse=20 tstress=30", ["reaches zero"]),
        ("show ALT-1", ["only in Slack"]),
    ],
)
def test_other_refusals(text, words):
    message = refusal(text)
    assert all(word in message for word in words), message


def test_all_errors_come_at_once_and_a_typo_is_not_also_reported_as_missing():
    assert refusal("af arrhenius tuse=warm tstres=100 cl=200").splitlines() == [
        "I don't know the key tstres. Did you mean tstress?",
        "ea is missing: activation energy Ea. In eV, or with a unit: 0.7, 700meV, 67.5kJ/mol.",
        "tuse=warm is not a temperature. Write it like 85 (in °C), 185F or 358.15K.",
        "cl=200 is out of range. Give a value above 0% and up to 100%.",
    ]


@pytest.mark.parametrize(
    ("typed", "note"),
    [
        ("note=do not share", "do not share"),
        ("note=from the plan, hours=5", "from the plan"),
        ('note="ea=0.9 share"', "ea=0.9 share"),
        ("note=“Müller’s β, *bold* `code`”", "Müller’s β, *bold* `code`"),
        ('note=they say "ea=0.9" too', 'they say "ea=0.9" too'),
        ('note=a 5" wafer', 'a 5" wafer'),
        ("note=https://example.org/?a=b", "https://example.org/?a=b"),
    ],
)
def test_a_note_is_text(typed, note):
    task = read(f"{HEAT} {typed}")
    assert not task.share
    assert task.answer().note == answer(task.answer().repeat).note == note


def test_share_is_a_keyword_and_no_part_of_the_repeat():
    task = read(f"Share {HEAT}")
    assert task.share
    assert task.answer().repeat == HEAT


def test_a_word_before_an_equals_sign_is_a_key_and_never_a_command():
    assert answer("fit=100 af=10 bounds units=5 hours=10").command == "bounds"


@given(st.floats(-50, 120), st.floats(1, 150), st.floats(0.1, 1.5), st.floats(1, 1e5))
def test_the_units_that_values_are_typed_in_change_nothing(use, rise, ea, hours):
    plain = ask(f"af arrhenius ea={ea!r} tuse={use:.12f} tstress={use + rise:.12f} hours={hours!r}")
    other = ask(
        f"af arrhenius ea={ea * 1000!r}meV tuse={use * 1.8 + 32:.12f}F "
        f"tstress={use + rise + 273.15!r}K hours={hours / 168!r}w"
    )
    for field in ("af", "equivalent_hours", "mtbf_lower"):
        assert other[field] == approx(plain[field], rel=1e-9)


@given(st.text(max_size=40), st.sampled_from(["note", "sheet", ""]))
def test_any_value_prints_back_as_itself(text, key):
    value = " ".join(clean(text).split())
    token = Token(key, value, quoted=not key)
    statement = Statement("af", (Token("hours", "1"), token, Token("units", "2")))
    assert parse(str(statement), commands.NAMES) == statement


KEYS = sorted(
    {
        *MODEL_KEYS,
        *[
            "af",
            "hours",
            "cycles",
            "units",
            "failures",
            "mission",
            "r",
            "mtbf",
            "fit",
            "cl",
            "beta",
            "duty",
            "sides",
            "solve",
            "rtrue",
            "devicehours",
            "tmax",
            "step",
            "per",
            "note",
            "mechanism",
            "test",
        ],
    }
)
VALUES = st.one_of(
    st.sampled_from("0 1 2 -1 0.7 85 125 95% 10y 5V hours 60..90 0.7±1".split()),
    st.sampled_from("1e99 1e-99 1e9 99.99999999999999% -273.1499999".split()),
    st.text("0123456789.,e-+/%±kKm@ ", max_size=6),
)  # fmt: skip
PIECES = st.one_of(
    st.sampled_from([*commands.NAMES, *MODEL_NAMES, "vs", "share", "ALT-1", "10@85", "5%@1"]),
    st.builds("{}={}".format, st.sampled_from(KEYS), VALUES),
    st.text(max_size=8),
)


def answers_or_refuses(text):
    salvage(text)
    with contextlib.suppress(UserError):
        given = answer(text)
        assert not {"nan", "inf", "-inf"} & set(
            f"{given.reply.title} {given.reply.headline}".split()
        )


@settings(max_examples=400)
@given(st.lists(PIECES, max_size=10).map(" ".join))
def test_no_text_raises_anything_but_a_user_error(text):
    answers_or_refuses(text)


QUICK_EXAMPLES = [
    f"{command.name} {example.text}"
    for command in commands.all_commands()
    if command.is_calculation and not command.slow
    for example in command.examples
]


@settings(max_examples=500)
@given(st.sampled_from(QUICK_EXAMPLES), st.data())
def test_no_value_in_a_good_command_raises_anything_but_a_user_error(text, data):
    statement = parse(text, commands.NAMES)
    keys = st.sampled_from([token.key for token in statement.pairs] * 5 + KEYS)
    changes = data.draw(st.dictionaries(keys, VALUES, min_size=1, max_size=3))
    answers_or_refuses(
        f"{statement.without(*changes)} " + " ".join(f"{k}={v}" for k, v in changes.items())
    )


@pytest.mark.parametrize(
    "pair", ["tstress=85/85", "hours=500/1000", "failures=0/77", "cl=90/95", "ea=0.7/0.9"]
)
def test_a_slash_between_two_values_is_no_division(pair):
    keys = {"ea": "0.7", "tuse": "30", "tstress": "100"} | dict([pair.split("=")])
    text = "af arrhenius " + " ".join(f"{key}={value}" for key, value in keys.items())
    assert f"{pair} has a slash" in refusal(text)


def test_a_slash_in_a_part_of_a_whole_is_division():
    assert ask("af af=10 hours=1/2y duty=40/168")["equivalent_hours"] == 4380 * 10 * 168 / 40
