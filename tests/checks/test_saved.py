"""A saved check has all that `export` needs to show it."""

import json
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from bayes_barents.checks.evaluation import Evaluation
from bayes_barents.checks.held_out import PRESET_NAMES, RIVALS
from bayes_barents.checks.saved import saved_checks
from bayes_barents.datasets.dataset import Notes
from bayes_barents.inference.summary import COLUMNS
from bayes_barents.reporting.checks.page import blocks_of


def a_check(model, kind, table, figures):
    fit = SimpleNamespace(model=model, fingerprint="abc", data=SimpleNamespace(notes=Notes()))
    return Evaluation("A check", True, "", table, kind, fit, pd.DataFrame(columns=COLUMNS), figures)


def test_a_movements_hindcast_is_shown_as_before_it_was_saved(tmp_path):
    table = pd.DataFrame({"rule": [*dict.fromkeys((*RIVALS, *PRESET_NAMES))]}).assign(
        year=1996, survey="autumn capelin", mismatch=0.5, rms=0.1, centre_miss=80.0
    )
    emulator = pd.DataFrame(
        {"feature": ["north"], "error": [12.5], "stated": [10.0], "allowed": [25.0], "ratio": [0.5]}
    )
    check = a_check("movement", "hindcast", table, {"emulator": emulator})
    check.save(tmp_path / "hindcast")
    (saved,) = saved_checks(tmp_path, check.fit)
    assert blocks_of(saved) == blocks_of(check)
    assert blocks_of(saved)[-1].contents[0].rows == [["North", "12.5", "10.0", "25.0"]]


RULE = {"escapement": np.int64(150), "risk": 0.05}


@pytest.mark.parametrize(
    ("kind", "figures"), [("hindcast", RULE), ("sensitivity", {"advice": SimpleNamespace(**RULE)})]
)
def test_an_escapement_out_of_an_array_is_saved(kind, figures, tmp_path):
    a_check("assessment", kind, pd.DataFrame({"year": [2020]}), figures).save(tmp_path)
    record = json.loads((tmp_path / "check.json").read_bytes())
    assert record["figures"] == {"escapement": 150, "risk": 0.05}
