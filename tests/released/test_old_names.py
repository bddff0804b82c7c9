"""A program written against an earlier release keeps working."""

import inspect
import json
import subprocess
import sys
from enum import EnumType
from importlib import import_module
from pathlib import Path

import pytest

HERE = Path(__file__).parent
NAMES = json.loads((HERE / "names.json").read_text())
MODULES = (HERE / "modules.txt").read_text().split()


def python(code):
    run = subprocess.run(
        [sys.executable, "-c", code],
        cwd=HERE.parents[1],
        capture_output=True,
        text=True,
        check=False,
    )
    assert run.returncode == 0, run.stderr
    return run.stdout.strip()


@pytest.mark.parametrize("path", NAMES)
def test_a_released_name_takes_its_old_arguments_in_their_old_order(path):
    module, name = path.split(":")
    found, old = getattr(import_module(module), name), NAMES[path]
    if hasattr(found, "model_fields"):
        # A pydantic model takes its fields by name. The other arguments are the library's.
        assert {name for name in old if name != "data" and name[0] != "_"} <= set(
            found.model_fields
        )
    elif old and not isinstance(found, EnumType):
        parameters = inspect.signature(found).parameters
        assert list(parameters)[: len(old)] == old
        added = list(parameters.values())[len(old) :]
        assert all(p.default is not p.empty or p.kind is p.VAR_KEYWORD for p in added)


def test_every_released_module_imports_under_its_old_name():
    assert [import_module(name).__name__ for name in MODULES] == MODULES


def test_an_old_path_gives_the_same_object_as_the_new_one():
    from handlers.core.reply import Step

    from handlers.reply.answer import NextCommand

    assert Step is NextCommand


@pytest.mark.parametrize("name", ["handlers.nonsense", "handlers.core.nonsense", "bot.nonsense"])
def test_a_module_that_never_was_is_still_not_found(name):
    with pytest.raises(ModuleNotFoundError):
        import_module(name)


def test_an_old_program_runs_in_a_new_process():
    code = (
        "import bot.slack.once; from handlers import intake; import handlers.core.figures as f;"
        "print(f.factor(intake.read('af arrhenius ea=0.7 tuse=30 tstress=100')"
        ".answer().reply.results['af']))"
    )
    assert python(code) == "152×"


def test_the_product_itself_never_reads_the_table_of_moves():
    code = (
        "import pkgutil, importlib, bot, handlers;"
        "[importlib.import_module(m.name) for p in (bot, handlers)"
        " for m in pkgutil.walk_packages(p.__path__, p.__name__ + '.')"
        " if 'migrations' not in m.name];"
        "print(handlers.moved._table.cache_info().currsize)"
    )
    assert python(code) == "0"
