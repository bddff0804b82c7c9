"""What follows from each command's one declaration: its examples, help and form."""

import json
from dataclasses import replace

import pytest

from handlers import commands
from handlers.commands.help import example_text
from handlers.data.examples import example_file
from handlers.models.laws import LAWS
from handlers.models.spec import MODEL_NAMES
from handlers.requests.form import Form
from handlers.requests.form_filling import filled_form
from handlers.run.intake import read, salvage
from handlers.run.task import Task, again
from tests.ask import answer, refusal

CALCULATIONS = [command for command in commands.all_commands() if command.is_calculation]
TASKS = [
    *(
        replace(
            read(example_text(command, example)),
            data=example_file(example.file) if example.file else None,
        )
        for command in CALCULATIONS
        for example in command.examples
    ),
    *(read(f"af {law.name} {law.example}") for law in LAWS.values()),
    read("af arrhenius+voltage ea=0.7 gamma=1 tuse=55 tstress=125 vuse=1 vstress=1.2 note=a; b"),
    read("af power n=2 vuse=1 vstress=2"),
    read(
        "af norris-landzberg solder=sac dtuse=50 dtstress=99 tuse=75 tstress=99 "
        "dwelluse=1 dwellstress=10min"
    ),
    read("af mechanism=mobile-ions test=htol tuse=55"),
    read("bounds units=3 hours=5"),
]


def name(task):
    return str(task.typed)


def fields(form):
    return {field.key.name: field for field in form.fields}


@pytest.mark.parametrize("task", TASKS, ids=name)
def test_an_example_answers_and_its_repeat_gives_the_same(task):
    given = task.answer()
    assert given.reply.headline.endswith(".")
    assert again(given, task.data).answer().reply.results == given.reply.results
    assert json.loads(json.dumps(given.as_json(), allow_nan=False)) == given.as_json()


@pytest.mark.parametrize("task", TASKS, ids=name)
def test_an_example_goes_through_its_form_unchanged(task):
    form = filled_form(task.command, task.typed)
    assert form.missing == []
    assert Task(form.statement(), task.data).answer().reply.results == task.answer().reply.results


@pytest.mark.parametrize("topic", ["", "models", *commands.NAMES, *MODEL_NAMES])
def test_every_topic_has_help_whose_buttons_work(topic):
    reply = answer(f"help {topic}").reply
    assert topic in reply.title.lower()
    for step in reply.steps:
        task = replace(
            read(step.text), data=example_file(step.example_file) if step.example_file else None
        )
        assert task.is_blank if step.opens_form else task.answer().reply.title


def test_help_may_follow_its_command_and_suggests_a_topic():
    assert answer("plan help") == answer("help plan")
    assert "Did you mean peck?" in refusal("help pek")


def test_a_form_swaps_its_fields_with_the_model_and_keeps_the_values():
    af = commands.command("af")
    form = Form(af, {"model": "power", "ea": "0.7", "n": "2", "suse": "1", "sstress": "3 V"})
    assert "ea" not in fields(form)
    assert str(form.statement()) == "af power n=2 suse=1 sstress=3V"
    assert fields(replace(form, values={**form.values, "model": "peck"}))["ea"].value == "0.7"


def test_a_field_cannot_smuggle_in_another_key():
    form = Form(
        commands.command("af"), {"model": "af", "af": "2 hours=5", "note": 'x" units=3 share'}
    )
    assert [token.key for token in read(str(form.statement())).typed.tokens] == ["af", "note"]


def test_the_planning_form_hides_what_it_solves_for():
    plan = commands.command("plan")
    assert "units" not in fields(Form(plan, {"solve": "units"}))
    assert "tstress" not in fields(Form(plan, {"solve": "tstress"}))
    assert list(fields(Form(plan, {"model": "peck"}))["solve"].options) == [
        "hours",
        "units",
        "tstress",
        "rhstress",
        "samplesize",
        "devicehours",
    ]
    assert fields(Form(plan, {}))["solve"].value == "hours"


def test_a_refused_command_fills_the_form_as_far_as_it_can():
    statement = salvage('afe arhenius ea=0.7 tstres=100 "tuse=hot')
    values = filled_form(commands.command(statement.command), statement).values
    assert {key: values[key] for key in ("model", "ea", "tstress", "tuse")} == {
        "model": "arrhenius",
        "ea": "0.7",
        "tstress": "100",
        "tuse": "hot",
    }
