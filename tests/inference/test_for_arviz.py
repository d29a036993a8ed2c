"""These run on ArviZ 0.23 and 1.x, and need no new fit."""

from pathlib import Path

import arviz as az
import matplotlib.pyplot as plt
import numpy as np
import pytest

import bayes_barents as bb
from bayes_barents.checks.loo import check_loo

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
FIXTURES = Path(__file__).parents[1] / "fixtures"
IS_OLD = az.__version__.startswith("0.")


def pinned(model):
    return bb.load_fit(
        FIXTURES / ("assessment_2" if model == "assessment" else "release_1") / model
    )


@pytest.mark.parametrize(
    "model",
    [
        "recruitment",
        *(pytest.param(m, marks=pytest.mark.slow) for m in ("consumption", "assessment")),
    ],
)
def test_arviz_takes_a_fit_with_no_further_argument(model):
    fit = pinned(model)
    idata, ours = fit.to_arviz(), fit.summary().query("sd > 0")
    summary = az.summary(idata)
    first = ours[ours.variable == ours.variable.iloc[0]].iloc[0 if IS_OLD else -1]
    assert float(summary["mean"].iloc[0]) == pytest.approx(first["mean"], abs=0.2 * first["sd"])
    if IS_OLD or len(ours) <= 40:
        assert len(summary) >= len(ours)
    else:
        main = {name for name in {*ours.variable} if fit.group("posterior")[name].attrs["main"]}
        assert main <= {*idata.posterior.data_vars}
        assert len(summary) <= 40
    loo = az.loo(idata)
    pointwise = [fit.group("log_likelihood")[name][0, 0].size for name in fit.observations]
    assert loo.n_data_points == sum(pointwise)
    expected = check_loo(fit).table.elpd.sum()
    assert (loo.elpd_loo if IS_OLD else loo.elpd) == pytest.approx(
        expected, abs=0.02 * sum(pointwise)
    )
    assert len(az.compare({"one": idata, "other": idata})) == 2
    az.plot_trace(idata)
    # A pinned fit's draws are rounded, and ArviZ finds no density for values that are all alike.
    for values in idata.posterior_predictive.data_vars.values():
        values += np.random.default_rng(0).normal(0, 1e-6, values.shape)
    (az.plot_ppc if IS_OLD else az.plot_ppc_dist)(idata)
    assert len(plt.get_fignums()) >= 2
    plt.close("all")


def test_tidy_draws_are_those_of_the_summary():
    fit = pinned("assessment")
    for name in ("spawning_biomass", "numbers_at_age", "usual_length", "survey_cv"):
        draws, rows = fit.draws(name), fit.summary().query("variable == @name")
        assert [*draws] == ["chain", "draw", "year", "group", "value"]
        means = draws.groupby(["year", "group"], dropna=False, sort=False).value.mean()
        np.testing.assert_allclose(means, rows["mean"])
    one = fit.draws("numbers_at_age").query("chain == 1 and draw == 7 and year == 2020")
    wanted = fit.group("posterior").numbers_at_age.sel(chain=1, draw=7, survey_year=2020)
    assert dict(zip(one.group, one.value, strict=True)) == wanted.to_series().to_dict()
    with pytest.raises(bb.InputError, match="Did you mean 'spawning_biomass'"):
        fit.draws("spawning_biomas")


def test_a_notebook_shows_tables_with_their_warnings_and_the_users_text_as_text():
    fit = pinned("assessment")
    named = bb.Dataset("<i>mine</i>", fit.data, dict.fromkeys(fit.data, "<script>"), fit.data.notes)
    pages = [shown._repr_html_() for shown in (fit, named, bb.advise(fit))]
    for page, cell in zip(pages, ("spawning_biomass", "capelin_at_age", "no_fishing"), strict=True):
        assert f"<td>{cell}</td>" in page
        assert "SIMULATED DATA" in page
        assert not any(raw in page for raw in ("<i>", "<script>", "NaN", "NA&gt;"))
