from pathlib import Path

import arviz_stats
import pandas as pd
import pytest
import xarray as xr

import bayes_barents as bb
from bayes_barents.inference import summary

FORMAT_1 = Path(__file__).parents[1] / "fixtures" / "format_1"


def test_a_fit_reloads_and_reports_identically(tmp_path):
    fit = bb.fit("recruitment", priors={"sigma": {"sigma": 80, "why": "Blåbær, 80"}})
    loaded = bb.load_fit(fit.save(tmp_path))
    assert loaded.idata.equals(fit.idata)
    assert loaded.spec == fit.spec
    pd.testing.assert_frame_equal(loaded.summary(), fit.summary())
    pd.testing.assert_frame_equal(loaded.data["stock_recruitment"], fit.data["stock_recruitment"])
    pages = [bb.report(f, tmp_path / "report.html").read_bytes() for f in (fit, loaded)]
    assert pages[0] == pages[1]


def test_stored_diagnostics_serve_only_the_draws_that_they_are_of(
    recruitment, tmp_path, monkeypatch
):
    whole, cut = (bb.load_fit(recruitment.save(tmp_path)) for _ in range(2))
    fresh = bb.Fit(whole.idata, whole.spec, whole.data).summary()
    cut.idata = cut.idata.isel(draw=slice(20))
    assert cut.summary().ess_bulk.max() < 200
    monkeypatch.delattr(summary, "diagnostics")
    pd.testing.assert_frame_equal(whole.summary(), fresh, check_exact=True)


def test_a_reloaded_fit_advises_and_reports_as_the_run_did(run_folder, tmp_path):
    consumption = bb.load_fit(run_folder / "consumption")
    made = bb.advise(consumption).save(tmp_path), bb.report(consumption, tmp_path / "report.html")
    for path in made:
        assert path.read_bytes() == (run_folder / "consumption" / path.name).read_bytes()


def test_the_input_tables_come_back_exactly(consumption):
    assert len(consumption.data) == 5
    for name, table in consumption.data.items():
        pd.testing.assert_frame_equal(table, bb.load_data()[name], check_exact=True)


def test_the_file_describes_itself_to_plain_xarray_and_arviz(run_folder):
    with xr.open_datatree(run_folder / "recruitment" / "posterior.nc") as tree:
        assert (tree.attrs["format_version"], tree.attrs["seed"]) == (1, "1")
        assert "pymc" in tree.attrs["versions"]
        assert "1974,342.0,241.0" in tree["input_tables"]["stock_recruitment"].item()
        assert "max_recruitment" in arviz_stats.summary(tree).index


def test_a_file_of_format_1_opens_advises_and_reports(tmp_path):
    fit = bb.load_fit(FORMAT_1)
    assert fit.converged
    expected = pd.read_csv(FORMAT_1 / "summary.csv")
    pd.testing.assert_frame_equal(
        fit.summary()[["mean", "q05", "q95"]], expected[["mean", "q05", "q95"]]
    )
    # Another NumPy may draw other winters.
    assert bb.advise(fit).catch_kt == pytest.approx(
        pd.read_csv(FORMAT_1 / "advice.csv").catch_kt[0], abs=25
    )
    assert "Catch options for 2033" in bb.report(fit, tmp_path / "report.html").read_text("utf-8")
    assert bb.build(fit.spec, fit.data).coords["year"] == (2032, 2033)


@pytest.fixture
def saved(unconverged, tmp_path):
    return unconverged.save(tmp_path) / "posterior.nc"


def test_an_edited_table_is_refused(saved):
    saved.write_bytes(saved.read_bytes().replace(b"1974,342.0", b"1974,942.0"))
    with pytest.raises(bb.InputError, match="checksum"):
        bb.load_fit(saved)


def test_old_advice_does_not_stay_beside_a_new_fit(saved, unconverged, recruitment):
    advice = saved.with_name("advice.csv")
    advice.write_text("old")
    unconverged.save(saved.parent)
    assert advice.exists()
    recruitment.save(saved.parent)
    assert not advice.exists()
    assert (saved.parent / "superseded" / "1" / "advice.csv").read_text() == "old"
    assert bb.load_fit(saved.parent / "superseded" / "1").fingerprint == unconverged.fingerprint
