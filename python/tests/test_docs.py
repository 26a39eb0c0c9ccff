"""Runs the examples of the README and of the manual."""

import os
import re
import subprocess
import sys

from capture import capture
from samples import CHECKOUT, EXAMPLES


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page, re.DOTALL | re.MULTILINE)


def test_the_capture_is_what_its_script_makes():
    assert (EXAMPLES / "capture.pcap").read_bytes() == capture()


def test_the_readme_takes_a_capture_to_a_query_in_three_commands(tmp_path):
    section = (CHECKOUT / "README.md").read_text().split("## From a packet capture to SQL")[1]
    commands = blocks(section, "sh")[0].splitlines()
    assert len(commands) == 3
    for name in ("examples", "python"):
        (tmp_path / name).symlink_to(CHECKOUT / name)
    subprocess.run([sys.executable, "-m", "venv", tmp_path / "venv"], check=True)
    environment = os.environ | {"PATH": f"{tmp_path}/venv/bin{os.pathsep}{os.environ['PATH']}"}
    for command in commands:
        output = subprocess.check_output(command, shell=True, cwd=tmp_path, env=environment)
    assert re.findall(rb"\b\d+\b", output) == [b"443", b"3", b"80", b"2"]

    # The package finds its own command, though the environment is not activated.
    program = "from dfdl._command import find_executable; print(find_executable())"
    found = subprocess.check_output([tmp_path / "venv/bin/python", "-c", program], text=True)
    assert found == f"{tmp_path}/venv/bin/dfdl\n"


def test_the_manual_prints_what_it_says(spark, examples, monkeypatch, capsys):
    page = (CHECKOUT / "docs/python.md").read_text()
    assert (EXAMPLES / "orders.cpy").read_text() in page
    monkeypatch.chdir(examples)
    names = {}
    for code in blocks(page, "python"):
        exec(code, names)  # noqa: S102
        assert capsys.readouterr().out.splitlines() == re.findall(r"# Prints (.*)", code)
    assert "spark" in names
