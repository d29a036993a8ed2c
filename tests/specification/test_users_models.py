import numpy as np
import pymc as pm
import pytest

import bayes_barents as bb
from bayes_barents.specification import users_models
from bayes_barents.specification.registry import USERS_MODELS

PRIORS = {"level": {"dist": "Normal", "mu": 5, "sigma": 2}}


def constant(data, priors, options):
    recruits = data["stock_recruitment"].recruits_billions.to_numpy()
    pm.Deterministic("median", pm.math.exp(priors["level"]))
    pm.Normal("log_recruits", priors["level"], options.sd, observed=np.log(recruits))


def register(name="constant", build=constant, **changes):
    fields = {
        "tables": ["stock_recruitment"],
        "priors": PRIORS,
        "options": {"sd": 1},
        "reported": {"median": ("Median <b>recruitment</b>", "billions")},
    }
    bb.register_model(name, build, **fields | changes)


@pytest.fixture(autouse=True)
def _forgotten_afterwards():
    yield
    USERS_MODELS.clear()
    users_models._builders.clear()


def test_a_users_model_is_fitted_and_its_saved_fit_needs_no_code(tmp_path):
    register()
    fit = bb.fit("constant", options={"sd": 0.5}, priors={"level": {"mu": 4}})
    seen = np.log(fit.data["stock_recruitment"].recruits_billions)
    precision = 1 / 2**2 + len(seen) / 0.5**2
    level = fit.summary().set_index("variable").loc["level"]
    assert level["mean"] == pytest.approx((4 / 2**2 + seen.sum() / 0.5**2) / precision, abs=0.02)
    assert level["sd"] == pytest.approx(precision**-0.5, rel=0.08)

    fit.save(tmp_path)
    USERS_MODELS.clear()
    users_models._builders.clear()
    saved = bb.load_fit(tmp_path)
    assert saved.spec.as_dict() == fit.spec.as_dict()
    page = bb.report(saved, tmp_path / "report.html").read_text("utf-8")
    for text in ("Median &lt;b&gt;recruitment", "own model", "sd = 0.5", "log_recruits"):
        assert text in page
    with pytest.raises(bb.InputError, match="first call `register_model`"):
        bb.fit(saved.spec)
    register()
    assert bb.fit(saved.spec).fingerprint == fit.fingerprint


@pytest.mark.slow
def test_a_users_model_can_be_calibrated():
    register()
    assert bb.check("calibration", bb.fit("constant"), replicates=40).passed


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"name": "assessment"}, "cannot be called"),
        ({"build": None}, "is a function"),
        ({"tables": "stock_recruitment"}, "are a list"),
        ({"tables": ["recruits"]}, "unknown table"),
        ({"priors": {"level": 5}}, "must be like"),
        ({"priors": {"level": {"dist": "Normal", "mu": 5}}}, "takes the parameters"),
        ({"options": {"sd": None}}, "number, word or boolean"),
        ({"reported": {"median": "Median"}}, "a label and a unit"),
    ],
)
def test_a_faulty_definition_is_refused(changes, message):
    with pytest.raises(bb.InputError, match=message):
        register(**changes)
    assert not USERS_MODELS


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"reported": {"medain": ("Median", "")}}, "Did you mean 'median'"),
        ({"build": lambda data, priors, options: None}, "observes nothing"),
        ({"tables": ["covariates"]}, "needs the table 'covariates'"),
    ],
)
def test_a_model_that_cannot_be_built_is_refused(changes, message):
    register(**changes)
    with pytest.raises(bb.InputError, match=message):
        bb.build("constant")
