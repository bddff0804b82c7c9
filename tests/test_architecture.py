"""The worked examples of docs/architecture.md, added to a copy of the code as that page says."""

import json
import re
import shutil
import subprocess
import sys

import pytest
from pytest import approx

from tests.shared import ROOT

PAGE = (ROOT / "docs/architecture.md").read_text(encoding="utf-8")
COMMAND, LAW = re.findall(r"```python\n(.+?)```", PAGE, re.DOTALL)
# Made up: each life at 4 is a quarter of one at 2, so n is 2.
ROWS = "Hours,Salinity\n400,2\n800,2\n1600,2\n100,4\n200,4\n400,4\n"


@pytest.fixture
def copy(tmp_path):
    for package in ("handlers", "engine"):
        shutil.copytree(ROOT / package, tmp_path / package)
    return tmp_path


def insert(path, after, text):
    path.write_text(path.read_text(encoding="utf-8").replace(after, after + text), encoding="utf-8")


def results(copy, text):
    command = [sys.executable, "-c", "from bot.terminal.main import main; main()"]
    run = subprocess.run(
        [*command, *text.split(), "--json"], cwd=copy, capture_output=True, check=False
    )
    assert run.stdout, run.stderr
    return json.loads(run.stdout)["results"]


def test_a_new_command_is_one_module_and_its_name(copy):
    (copy / "handlers/commands/oven.py").write_text(COMMAND)
    insert(copy / "handlers/commands/__init__.py", '"help",', '"oven",')
    assert results(copy, "oven hours=6w loads=2") == {"oven_hours": 6 * 7 * 24 * 2}


def test_a_new_law_with_a_new_stress_serves_af_plan_and_fit(copy):
    insert(copy / "handlers/models/laws.py", "_ALL = (\n", f"{LAW},")
    (copy / "rows.csv").write_text(ROWS)
    assert results(copy, "af salt n=2 saltuse=1 saltstress=5")["af"] == approx(25)
    plan = results(copy, "plan salt n=2 saltuse=1 mission=900h hours=100")
    assert plan["saltstress"] == approx(3)
    fit = results(copy, "fit salt saltuse=1 --file rows.csv")
    assert fit["parameters"]["n"]["value"] == approx(2)
