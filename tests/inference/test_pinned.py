"""Fits and log densities that earlier code made, and that every later version must reproduce."""

import json
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from pinning import ADVISING, RULES, log_density_of
from typer.testing import CliRunner

import bayes_barents as bb
from bayes_barents.cli.commands import app
from bayes_barents.specification.registry import MODELS
from bayes_barents.specification.resolving import departures, specify
from bayes_barents.specification.revisions import current_revision

FIXTURES = Path(__file__).parents[1] / "fixtures"
PINS = sorted(path.parent for path in FIXTURES.glob("**/log_density.json"))
OLD_ASSESSMENT = FIXTURES / "release_1" / "assessment"
opened = cache(bb.load_fit)


def every(pins):
    return pytest.mark.parametrize("pin", pins, ids=[f"{p.parent.name}/{p.name}" for p in pins])


def test_every_revision_of_every_model_is_pinned():
    pinned = {(fit.model, fit.spec.revision) for fit in map(opened, PINS)}
    assert pinned == {(m, n + 1) for m in MODELS for n in range(current_revision(m))}


@every(PINS)
def test_a_pinned_fit_opens_whole(pin):
    fit, expected = opened(pin), pd.read_csv(pin / "summary.csv")
    with xr.open_datatree(pin / "posterior.nc") as saved:
        assert {*fit.data} == {*saved["input_tables"].data_vars}
        for name, group in saved.children.items():
            if name not in ("input_tables", "diagnostics"):
                assert fit.group(name).equals(group.to_dataset())
        stored = json.loads(saved.attrs["specification"])
    for section in ("options", "sampler", "priors"):
        assert stored[section].items() <= fit.spec.as_dict()[section].items()
    assert fit.summary().variable.tolist() == expected.variable.tolist()
    figures = ["mean", "sd", "q05", "q50", "q95"]
    np.testing.assert_allclose(fit.summary()[figures], expected[figures], rtol=1e-9, atol=1e-12)


@every([pin for pin in PINS if pin.name in ADVISING])
def test_a_pinned_fit_gives_its_own_advice(pin):
    fit, expected = opened(pin), pd.read_csv(pin / "advice.csv")
    assert expected.query("basis == 'rule'").catch_kt.max() > 0
    found = pd.concat([bb.advise(fit, **rule).table.assign(**rule) for rule in RULES])
    pd.testing.assert_frame_equal(
        found[expected.columns].reset_index(drop=True), expected, check_dtype=False, rtol=1e-7
    )


@pytest.mark.slow
@every(PINS)
def test_a_pinned_fit_reports_and_tells_of_a_later_revision(pin, tmp_path):
    fit = opened(pin)
    page = bb.report(fit, tmp_path / "report.html").read_text("utf-8")
    assert f"{fit.model}, revision {fit.spec.revision}," in page
    assert ("older revision" in page) == (fit.spec.revision < current_revision(fit.model))


def forms_of(pin):
    """An assessment's other forms, and the movement's emulator, take a minute each."""
    for place, form in enumerate(json.loads((pin / "log_density.json").read_text())):
        marks = [pytest.mark.thorough] * (place > 0 or pin.name == "movement")
        yield pytest.param(pin, form, id=f"{pin.parent.name}/{pin.name}-{place}", marks=marks)


@pytest.mark.slow
@pytest.mark.parametrize(("pin", "form"), [case for pin in PINS for case in forms_of(pin)])
def test_the_log_density_is_the_pinned_one(pin, form):
    """If a change to a model fails this, it needs a new revision."""
    fit = opened(pin)
    spec = fit.spec.as_dict()
    # Today's defaults of that revision, in place of those that the fit stored.
    default = {"model": fit.model, "revision": spec["revision"], "options": spec["options"]}
    model = bb.build(default, fit.data, options=form["options"])
    if not form["options"]:
        assert {*fit.group("posterior"), *fit.group("observed_data")} <= {*model.named_vars}
    at, _ = log_density_of(model)
    # The movement's emulator is trained on simulations in single precision.
    tolerance = 1e-3 if fit.model == "movement" else 1e-9
    np.testing.assert_allclose([*map(at, form["points"])], form["values"], rtol=tolerance)


def test_the_command_advises_from_an_old_fit_and_says_that_it_is_old(tmp_path):
    result = CliRunner().invoke(app, ["advise", str(OLD_ASSESSMENT), "--out", str(tmp_path)])
    assert result.exit_code == 0
    for text in (result.stdout, (tmp_path / "advice.html").read_text("utf-8")):
        assert "older revision of assessment: revision 1" in " ".join(text.split())
    new, old = (pd.read_csv(folder / "advice.csv") for folder in (tmp_path, OLD_ASSESSMENT))
    assert new.catch_kt[0] == old.catch_kt[0]


def test_a_revision_is_saved_and_can_be_changed_without_losing_the_users_choices(tmp_path):
    old = bb.load_fit(opened(OLD_ASSESSMENT).save(tmp_path))
    own = ["first_year = 2012", "last_autumn_fishery = 2016"]
    assert (old.spec.revision, departures(old.spec)) == (1, own)
    updated = specify(old.spec, {"revision": 2})
    assert (updated.revision, departures(updated)) == (2, own)
    assert updated.priors == specify("assessment").priors != old.spec.priors
    back = specify(updated, {"revision": 1})
    assert (back.revision, back.options, back.sampler) == (1, old.spec.options, old.spec.sampler)
    # The reasons for the priors may have been reworded.
    assert [*map(str, back.priors.values())] == [*map(str, old.spec.priors.values())]


@pytest.mark.parametrize(
    ("revision", "message"),
    [(3, "upgrade bayes-barents"), (0, "revisions 1 to 2"), ("1", "is '1'"), (True, "is True")],
)
def test_an_unknown_revision_is_refused(revision, message):
    with pytest.raises(bb.InputError, match=message):
        bb.build("assessment", "example", revision=revision)


def test_a_full_specification_of_the_first_release_keeps_its_form():
    with xr.open_datatree(OLD_ASSESSMENT / "posterior.nc") as saved:
        stated = json.loads(saved.attrs["specification"])
    assert "revision" not in stated
    assert specify(stated) == opened(OLD_ASSESSMENT).spec
    assert specify({"model": "assessment", "priors": {"maturing_length": {"mu": 14}}}).revision == 2
