"""What a form shows, and what its lists fill."""

import pytest

from handlers import commands
from handlers.commands.help import example_text
from handlers.requests.form import Form
from handlers.requests.form_filling import after_choice, filled_form, unplaced
from handlers.run.intake import salvage
from tests.ask import ask

EXAMPLES = [
    example_text(command, example)
    for command in commands.all_commands()
    if command.is_calculation and not command.takes_data
    for example in command.examples
]


def form_of(text):
    statement = salvage(text)
    return filled_form(commands.command(statement.command), statement), statement


def choose(form, **choice):
    return after_choice(Form(form.command, {**form.values, **choice}), *choice)


@pytest.mark.parametrize("text", [*EXAMPLES, "plan r=95%", "plan af=20 fit=10"])
def test_a_command_comes_back_from_its_form_whole(text):
    form, statement = form_of(text)
    assert (unplaced(form, statement), form.missing) == ([], [])
    assert ask(str(form.statement())) == ask(text)


@pytest.mark.parametrize(
    ("text", "left"),
    [
        ("af arrhenius ea=0.7 tuse=55 tstres=125 n=77", ["n=77"]),
        ("af ea=0.7 tuse=55 foo=55", ["foo=55"]),
        ("af arhenius mechanism=zzz 42", ["mechanism=zzz", "42"]),
        ("fit ea=0.7 vuse=5", []),
    ],
)
def test_what_has_no_field_is_listed(text, left):
    assert unplaced(*form_of(text)) == left


def test_what_the_rules_would_miss_is_marked_as_needed():
    plan = commands.command("plan")
    assert Form(plan, {}).missing == ["ea", "tuse", "tstress", "mission"]
    assert "units" in Form(plan, {"r": "95%"}).missing
    assert "mission" not in Form(plan, {"mtbf": "1e6"}).missing


def test_another_mechanism_replaces_all_that_the_first_filled():
    form = choose(Form(commands.command("af"), {"tuse": "75"}), model="mechanism=solder-sac")
    form = choose(form, model="mechanism=solder-snpb")
    assert [form.values[key] for key in ("n", "m", "tuse")] == ["1.9", "1/3", "75"]
    assert "ea" in choose(form, model="arrhenius").missing


def test_a_test_condition_that_was_changed_outlasts_a_change_of_mechanism():
    form = choose(Form(commands.command("af"), {}), test="htol")
    form = choose(
        Form(form.command, {**form.values, "tstress": "140"}), model="mechanism=mobile-ions"
    )
    assert str(form.statement()) == "af mechanism=mobile-ions test=htol tstress=140"
