import base64
import io
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from PIL import Image
from scipy.special import logit

import bayes_barents as bb
from bayes_barents.models.movement import design
from bayes_barents.simulation.movement.overlap import overlap_prior
from bayes_barents.simulation.movement.plan import planned
from bayes_barents.specification.resolving import specify


def test_the_run_reports_the_year_and_calls_it_idealised(run_folder):
    folder = run_folder / "movement"
    rows = pd.read_csv(folder / "summary.csv")
    eaten = rows[rows.variable == "consumption"].set_index("group")
    assert (len(eaten), set(eaten.unit)) == (13, {"kt"})
    assert eaten["mean"].drop("all").sum() == pytest.approx(eaten["mean"]["all"])
    assert eaten.q05["all"] < eaten.q95["all"]
    assert {"spawning_success", "overlap_days", "capelin_weight", "cod_weight"} <= set(
        rows.variable
    )
    page = (folder / "report.html").read_text("utf-8")
    texts = [(folder / name).read_text("utf-8") for name in ("IDEALISED.txt", "overlap_prior.toml")]
    for text in (page, *texts, (run_folder / "report.html").read_text("utf-8")):
        assert "idealised" in text.lower()
    films = re.findall(r"data:image/gif;base64,([^\"]+)", page)
    assert [Image.open(io.BytesIO(base64.b64decode(f))).n_frames for f in films] == [73, 73]


def test_the_overlap_is_a_prior_of_consumption(run_folder):
    with pytest.warns(UserWarning, match="unproven as a prior"):
        from_python = bb.load_simulation(run_folder / "movement").overlap_prior()
    assert "unproven as a prior" in from_python["overlap_intercept"]["why"]
    from_file = specify(run_folder / "movement" / "overlap_prior.toml")
    assert from_file == specify("consumption", {"priors": from_python})
    assert str(from_file.priors["overlap_intercept"]) != str(
        specify("consumption").priors["overlap_intercept"]
    )


def test_a_fit_with_that_prior_warns_and_its_advice_sheet_says_so(tmp_path):
    priors = {"overlap_intercept": overlap_prior(np.full(5, 30.0), 1000, "a sea")}
    with pytest.warns(UserWarning, match="unproven as a prior"):
        fit = bb.fit("consumption", priors=priors)
    bb.write_advice(fit, bb.advise(fit), tmp_path)
    assert "unproven as a prior" in (tmp_path / "advice.html").read_text("utf-8")


def test_one_simulated_winter_gives_no_narrow_prior():
    usual = overlap_prior(np.full(5, 30.0), 1000, "a sea")
    assert (usual["mu"], usual["sigma"]) == pytest.approx((logit(1 / 3), 1), abs=0.01)
    # The mean of the slope's half-normal prior is 0.6.
    assert overlap_prior(np.full(5, 30.0), 1000 * np.e, "a sea")["mu"] == pytest.approx(
        logit(1 / 3) - 0.6, abs=0.01
    )


@pytest.mark.slow
def test_a_real_year_runs_by_a_preset_and_says_what_is_still_idealised(public, tmp_path):
    options = {"rule": 3, "year": 2011, "runs": 2, "individuals": 2222, "feeding": "paper"}
    run = bb.simulate("movement", public, options=options)
    assert set(run.summary().year) == {2012}
    assert run.idealised.endswith("no observation: current.")
    assert run.group("runs").cod_lower_temperature.values.tolist() == [2, 2]
    assert "From October 2011" in bb.report(run, tmp_path / "report.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"rule": 16}, "options.rule is 16"),
        ({"year": 2011}, "would have no effect"),
        ({"forcing": "nowhere.nc"}, "nowhere.nc: no such file"),
        ({"individual": 5}, "Did you mean 'individuals'"),
    ],
)
def test_bad_options_are_named(options, words):
    with pytest.raises(bb.InputError, match=words):
        planned({"options": options}, [], None, None)


def test_a_year_without_surveys_is_named(public):
    with pytest.raises(bb.InputError, match="from the autumns of 2004–2014"):
        planned({"options": {"year": 1995}}, [], public, None)


def test_a_run_saved_in_format_1_opens(tmp_path):
    saved = bb.load_simulation(Path(__file__).parents[1] / "fixtures" / "movement_format_1")
    saved.save(tmp_path)
    pd.testing.assert_frame_equal(bb.load_simulation(tmp_path).summary(), saved.summary())
    assert "overlap_intercept" in saved.overlap_prior()


def test_the_cached_emulator_is_tied_to_all_the_code_that_its_runs_import():
    package = Path(bb.__file__).parent
    imported = {
        name.replace(".", "/")
        for source in design._SOURCES
        for name in re.findall(
            r"from bayes_barents\.(models\.movement\.(?:data|dynamics)\.\w+) import",
            (package / f"{source}.py").read_text("utf-8"),
        )
    }
    assert "models/movement/data/stations" in imported
    assert imported <= {*design._SOURCES}
