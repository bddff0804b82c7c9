"""A law with a stress of its own is one definition: this one is added as the manual shows."""

import json
import shutil
import subprocess
import sys

from pytest import approx

from tests.shared import ROOT

DEFINITION = """
    Law(
        "salt",
        "Salt spray",
        "Life falls as a power of the salt concentration",
        ((_power(_N, Stress("salinity", "salt", kinds.ANY_STRESS, header="salin")),),),
        "n=2 saltuse=1 saltstress=5",
    ),
"""
# Made up: each life at 4 is a quarter of one at 2, so n is 2.
ROWS = "Hours,Salinity\n400,2\n800,2\n1600,2\n100,4\n200,4\n400,4\n"


def test_a_new_law_with_a_new_stress_serves_af_plan_and_fit(tmp_path):
    shutil.copytree(ROOT / "handlers", tmp_path / "handlers")
    laws = tmp_path / "handlers/models/laws.py"
    laws.write_text(laws.read_text().replace("_ALL = (\n", "_ALL = (" + DEFINITION))
    (tmp_path / "rows.csv").write_text(ROWS)

    def results(text):
        command = [sys.executable, "-c", "from bot.terminal.main import main; main()"]
        run = subprocess.run(
            [*command, *text.split(), "--json"], cwd=tmp_path, capture_output=True, check=False
        )
        assert run.stdout, run.stderr
        return json.loads(run.stdout)["results"]

    assert results("af salt n=2 saltuse=1 saltstress=5")["af"] == approx(25)
    assert results("plan salt n=2 saltuse=1 mission=900h hours=100")["saltstress"] == approx(3)
    assert results("fit salt saltuse=1 --file rows.csv")["parameters"]["n"]["value"] == approx(2)
