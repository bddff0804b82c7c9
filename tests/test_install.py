"""A wheel, and a git URL, each install outside the checkout and run."""

import re
import subprocess
import sys
import venv
from urllib.request import urlopen

import pytest

from tests.replica import environment
from tests.shared import ROOT

pytestmark = pytest.mark.slow


def run(*arguments, cwd):
    return subprocess.check_output(arguments, cwd=cwd, env=environment(), text=True)


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_an_install_calculates_finds_its_examples_and_serves_the_sandbox(tmp_path, source):
    if source == "wheel":
        run(sys.executable, "-m", "pip", "wheel", "--quiet", "--no-deps", ROOT, cwd=tmp_path)
    (wanted,) = tmp_path.glob("*.whl") if source == "wheel" else [f"git+{ROOT.as_uri()}"]
    venv.create(tmp_path / "env", with_pip=True)
    programs = tmp_path / "env/bin"
    run(programs / "pip", "install", "--quiet", wanted, cwd=tmp_path)

    assert "152×" in run(
        programs / "altbot", "af arrhenius ea=0.7 tuse=30 tstress=100", cwd=tmp_path
    )
    example = (
        "from handlers.data.examples import example_file; print(example_file('oven.csv').name)"
    )
    assert run(programs / "python", "-c", example, cwd=tmp_path) == "oven.csv\n"
    command = [programs / "altbot", "sandbox", "--port", "0"]
    with subprocess.Popen(command, cwd=tmp_path, stdout=subprocess.PIPE, text=True) as sandbox:
        try:
            with urlopen(
                re.search(r"http://127\.0\.0\.1:\d+", sandbox.stdout.readline())[0]
            ) as page:
                assert b"altbot sandbox" in page.read()
        finally:
            sandbox.terminate()
    assert sandbox.returncode == 0
