"""All that the first release offered is still there. test_pinned.py holds its fits."""

from importlib import import_module
from pathlib import Path

import interface
import pandas as pd
import pytest

import bayes_barents as bb

RELEASED = (
    (Path(__file__).parent / "fixtures/release_1/interface.txt").read_text("utf-8").splitlines()
)


def test_its_names_arguments_flags_settings_and_input_columns_remain():
    assert {line for line in RELEASED if not line.startswith("path ")} - {
        *interface.lines()
    } == set()


@pytest.mark.parametrize("path", [line[5:] for line in RELEASED if line.startswith("path ")])
def test_a_documented_path_leads_to_the_export(path):
    module, _, name = path.rpartition(".")
    assert getattr(import_module(module), name) is getattr(bb, name)


def test_the_columns_of_a_run_remain(run_folder):
    paths = [path for path in run_folder.rglob("*.csv") if path.stem != "uncertainty"]
    assert {path.stem for path in paths} == {
        "summary",
        "advice",
        "equilibria",
        "escapements",
        "rules",
    }
    for path in paths:
        assert interface.has_released_columns(path.stem, pd.read_csv(path)), path
    assert interface.has_released_columns("problems", bb.check_data().table)
