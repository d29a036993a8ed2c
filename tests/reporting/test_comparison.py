"""`compare`, and the report of fits by label."""

import html

import pandas as pd
import pytest
from typer.testing import CliRunner

import bayes_barents as bb
from bayes_barents.checks.differences import data_differences, specification_differences
from bayes_barents.cli.commands import app


def compared(*arguments):
    return CliRunner().invoke(app, ["compare", *map(str, arguments)])


@pytest.mark.slow
def test_the_command_sets_the_advice_side_by_side(
    assessment_folder, captool_folder, own_captool, tmp_path
):
    third, out = own_captool.save(tmp_path / "other" / "captool"), tmp_path / "out"
    result = compared(captool_folder, assessment_folder, third, "--out", out)
    assert result.exit_code == 0, result.output
    table, steps = pd.read_csv(out / "comparison.csv"), pd.read_csv(out / "bridge.csv")
    labels = [*table.label.unique()]
    assert labels[2] == "other/captool"
    catches = []
    for label, folder in zip(labels, (captool_folder, assessment_folder), strict=False):
        own = table[table.label == label].drop(columns="label").reset_index(drop=True)
        pd.testing.assert_frame_equal(own, pd.read_csv(folder / "advice.csv"))
        catches.append(own.catch_kt[0])
    assert table.columns[0] == "label"
    assert steps.catch_kt.iloc[[0, -1]].tolist() == catches
    assert pd.read_csv(out / "bridge_3.csv").catch_kt.iloc[-1] == bb.advise(own_captool).catch_kt
    assert all((out / name).exists() for name in ("SIMULATED.txt", "APPROXIMATE.txt"))
    page = (out / "report.html").read_text("utf-8")
    assert page.count('alt="A waterfall chart') == 2
    assert "Spawning-stock biomass of each fit" in page

    assert compared(third, third, "--out", out, "--escapement", 100).exit_code == 0
    assert {*pd.read_csv(out / "comparison.csv").label} == {"captool (1)", "captool (2)"}
    assert {*pd.read_csv(out / "comparison.csv").escapement_kt} == {100}
    assert not any((out / name).exists() for name in ("bridge_3.csv", "APPROXIMATE.txt"))


def test_labels_stay_text_and_fits_without_advice_are_still_compared(recruitment, tmp_path):
    labels = ["<script>$x$", "_=1+1"]
    page = bb.report(dict.fromkeys(labels, recruitment), tmp_path / "r.html").read_text("utf-8")
    assert "<script>" not in page
    assert f"{html.escape(labels[0])} gives no advice" in page
    for text in ("Maximum recruitment", "Comparison by LOO", "The specifications are the same"):
        assert text in page


def test_an_unconverged_fit_is_marked_and_gives_status_3(recruitment, unconverged, tmp_path):
    folders = [fit.save(tmp_path / name) for name, fit in (("a", recruitment), ("b", unconverged))]
    result = compared(*folders, "--out", tmp_path / "out")
    assert result.exit_code == 3
    assert "b: NOT CONVERGED" in (tmp_path / "out" / "report.html").read_text("utf-8")


def test_bad_input_is_refused_and_no_fit_is_overwritten(captool_folder, tmp_path):
    twice, out = (captool_folder, captool_folder), ("--out", tmp_path)
    for arguments, message in (
        ((captool_folder, *out), "two fits or more"),
        ((*twice, *out, "--label", "a"), "2 different labels"),
        ((*twice, "--out", captool_folder), "holds a fit"),
        ((captool_folder, tmp_path / "none", *out), "none"),
    ):
        result = compared(*arguments)
        assert (result.exit_code, message in result.stderr) == (2, True)


def test_what_differs_is_listed(own_captool, on_other_data, consumption):
    cod = own_captool.data["cod_at_age"]
    cod = pd.concat([cod.assign(weight_kg=1.1 * cod.weight_kg), cod.assign(year=2032)])
    other = on_other_data(own_captool, {"cod_cv": 0.1}, cod_at_age=cod, captool_mortality=None)
    assert data_differences(own_captool, other) == {
        "cod_at_age": "The second adds 2032; has other weight_kg in 2031.",
        "cod_immature": "The second adds 2032; has other biomass_kt in 2031.",
        "captool_mortality": "Only the first has it, for 2030.",
    }
    table = specification_differences({"a": own_captool, "b": other})
    assert table.to_dict("index") == {"options.cod_cv": {"a": "0.3", "b": "0.1"}}
    across = specification_differences({"a": other, "b": consumption})
    assert [*across.index] == ["model", "options.cod_cv"]
