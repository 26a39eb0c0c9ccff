"""The tests run against an installed wheel, and these check what it holds."""

import subprocess
import sys
import sysconfig
from importlib import metadata
from pathlib import Path

from samples import CHECKOUT


def test_the_wheel_is_for_this_platform_and_any_python():
    platform = sysconfig.get_platform().replace("-", "_").replace(".", "_")
    assert f"Tag: py3-none-{platform}" in metadata.distribution("dfdl").read_text("WHEEL")


def test_the_command_has_the_version_of_the_package():
    command = Path(sysconfig.get_path("scripts"), "dfdl")
    version = subprocess.check_output([command, "--version"], text=True)
    assert version == f"dfdl {metadata.version('dfdl')}\n"


def test_the_licence_is_that_of_the_project():
    licence = metadata.distribution("dfdl").read_text("licenses/LICENSE")
    assert licence == (CHECKOUT / "LICENSE").read_text()


def test_a_type_checker_knows_the_options(tmp_path):
    (tmp_path / "user.py").write_text(
        "import dfdl\n"
        "dfdl.read('a.cpy', b'', records='rdw', branch=['A'], variables={'n': 1}).batches()\n"
        "dfdl.read('a.cpy', b'', records='sideways')\n"
    )
    command = [sys.executable, "-m", "mypy", "--strict", "user.py"]
    outcome = subprocess.run(command, check=False, cwd=tmp_path, capture_output=True, text=True)
    errors = [line for line in outcome.stdout.splitlines() if ": error:" in line]
    assert [error.split(" has ")[0] for error in errors] == [
        'user.py:3: error: Argument "records" to "read"'
    ]


def test_reading_does_not_need_spark():
    program = "import sys, dfdl; print('pyspark' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == "False\n"
