"""The assessment's covariates and indices from the user's own tables."""

import jax
import numpy as np
import pandas as pd
import pytest
from example_stock import ROOT
from recovery import assert_recovered
from scipy import stats

import bayes_barents as bb
from bayes_barents.inference.flat_model import FlatModel
from bayes_barents.models.assessment import DEFINITION, dynamics
from bayes_barents.models.assessment.data.history import history_of
from bayes_barents.models.assessment.inputs import inputs_of
from bayes_barents.models.assessment.observations import Observation, is_last_winter_observed
from bayes_barents.runtime.graphs import without_compiler
from bayes_barents.specification.resolving import specify

SCALE = 40_000
INDICES = {"trawl": "maturing_biomass", "eggs": "spawning_biomass"}


@pytest.fixture(scope="module")
def data():
    """Two indices of the example's true stock, its herring as a covariate, and some noise."""
    rng, known = np.random.default_rng(0), pd.read_csv(ROOT / "data/example/known_values.csv")
    indices = pd.concat(
        known.query("variable == @measure and 2005 <= year <= 2030").assign(series=name)
        for name, measure in INDICES.items()
    )
    indices["value"] *= SCALE * rng.lognormal(0, 0.2, len(indices))
    two = bb.load_data("example")["herring_recruits"].set_index("year").recruits_billions
    herring = np.log1p(two + two.rename(lambda year: year - 1)).dropna()
    noise = pd.Series(rng.normal(size=20), pd.RangeIndex(2004, 2024, name="year"))
    covariates = pd.concat({"herring": herring, "noise": noise}, names=["series"])
    tables = {
        "survey_indices": indices[["year", "series", "value"]].assign(cv=0.1),
        "covariates": covariates.rename("value").reset_index(),
    }
    return bb.load_data(tables, base="example")


def spec_with(**options):
    return specify("assessment", {"options": options})


def test_a_covariate_of_recruitment_is_read_as_the_herring_are(data):
    spec = spec_with(herring=True, recruitment_covariates=["herring"])
    covariates = inputs_of(history_of(data, spec.options)).covariates.covariates
    assert covariates[:, 0].std(ddof=1) == pytest.approx(1)
    np.testing.assert_allclose(covariates[:, 2], covariates[:, 0])


def test_each_effect_moves_its_own_process_and_an_unknown_year_widens_it(data):
    processes = ("recruitment", "mortality", "growth")
    spec = spec_with(**{f"{process}_covariates": ["noise"] for process in processes})
    covariates = inputs_of(history_of(data, spec.options)).covariates
    noise = data["covariates"].query("series == 'noise'").set_index("year").value
    x = (noise - noise.mean()) / noise.std()
    p = {name: jax.numpy.asarray(prior.quantile(0.5)) for name, prior in spec.priors.items()}
    p |= {"recruitment_autocorrelation": 0.0, "length_coupling": 0.0}

    def expected(year, **effects):
        before, now = (
            jax.tree.map(lambda v, y=y: v[y - 2001], covariates) for y in (year - 1, year)
        )
        own = {f"{of}_effect": jax.numpy.full(1, effects.get(of, 0.0)) for of in processes}
        memory = dynamics.first_memory(p, before)
        return dynamics.next_state(p | own, memory, memory.last, now, 0.0)

    plain, moved = expected(2010)[0], expected(2010, recruitment=0.3, mortality=0.02, growth=0.5)[0]
    assert moved.log_recruits - plain.log_recruits == pytest.approx(0.3 * x[2009])
    assert moved.mortality - plain.mortality == pytest.approx(0.24 * (x[2010] - 0.5 * x[2009]))
    np.testing.assert_allclose(moved.lengths - plain.lengths, 0.5 * x[2010])
    plain, wider = expected(2028)[1], expected(2028, recruitment=0.3, mortality=0.02, growth=0.5)[1]
    for part, added in {"log_recruits": 0.3, "mortality": 0.24, "lengths": 0.5}.items():
        np.testing.assert_allclose(np.hypot(getattr(plain, part), added), getattr(wider, part))


@pytest.mark.slow
def test_an_index_is_lognormal_about_what_it_measures_in_its_own_year(data):
    with without_compiler():
        flat = FlatModel(DEFINITION.build(data, spec_with(indices=INDICES)))
        position = flat.start + np.random.default_rng(0).uniform(-0.2, 0.2, len(flat.start))
        described = jax.jit(flat.describe)(position, flat.data)
    draw, rows = described["posterior"], data["survey_indices"]
    predicted = {
        "log_autumn_index": lambda years: draw["maturing_biomass"][years - 2001],
        "log_winter_index": lambda years: draw["spawning_biomass"][years - 2002] + 1,
    }
    for at, (name, series) in enumerate(zip(predicted, INDICES, strict=True)):
        own = rows[rows.series == series]
        centre = np.log(predicted[name](own.year.to_numpy())) + draw["index_log_catchability"][at]
        sd = np.sqrt(draw["index_sd"][at] ** 2 + np.log(1.01))
        expected = stats.norm.logpdf(np.log(own.value), centre, sd)
        np.testing.assert_allclose(described["log_likelihood"][name], expected, rtol=1e-9)


@pytest.mark.slow
@pytest.mark.thorough
def test_catchability_and_effects_are_recovered_and_the_fit_advises(data, assessment, tmp_path):
    options = {"recruitment_covariates": ["herring"], "mortality_covariates": ["noise"]}
    options |= {"growth_covariates": ["noise"], "indices": INDICES}
    fit = bb.load_fit(bb.fit("assessment", data, options=options).save(tmp_path))
    true = {"index_log_catchability": np.log(SCALE), "recruitment_effect": -0.4}
    true |= {"mortality_effect": 0, "growth_effect": 0}
    assert fit.converged
    assert_recovered(fit, true, learned=["index_log_catchability", "recruitment_effect"])
    widths = [
        np.log(f.group("posterior").maturing_biomass).std("draw").mean() for f in (fit, assessment)
    ]
    assert widths[0] < widths[1]
    assert bb.advise(fit).year == 2031
    page = bb.report(fit, tmp_path / "report.html").read_text("utf-8")
    assert "The index trawl of 2005–2030 is taken as proportional to maturing_biomass" in page


def test_a_winter_index_tells_of_the_winter_of_its_own_year(data):
    def is_observed(measure):
        options = spec_with(indices={"eggs": measure, "trawl": "march"}).options
        late = pd.DataFrame({"year": [2031], "series": "eggs", "value": 1.0})
        tables = {**data, "survey_indices": pd.concat([data["survey_indices"], late])}
        return is_last_winter_observed(history_of(bb.Dataset("late", tables, {}), options))

    assert is_observed("spawning_biomass")
    assert not is_observed("total_biomass")


def test_a_series_that_no_option_names_is_pointed_out(data):
    cautions = DEFINITION.cautions(data, spec_with(indices=INDICES, growth_covariates=["noise"]))
    assert [text for text in cautions if "no option names" in text] == [
        "The table covariates has herring, which no option names, so the fit does not use it."
    ]


@pytest.mark.parametrize(
    ("options", "priors", "message"),
    [
        ({"indices": {"trwal": "age_2"}}, {}, "Did you mean 'trawl'"),
        ({"indices": {"trawl": "ssb"}}, {}, "'spawning_biomass'"),
        ({"indices": {"trawl": "age_2"}, "last_year": 2005}, {}, "needs 2 years"),
        ({"growth_covariates": ["noise", "noise"]}, {}, "each series once"),
        ({"growth_covariates": ["noise"], "last_year": 2006}, {}, "needs 5 years"),
        ({"indices": INDICES}, {"index_sd": {"alpha": [1, 2, 3]}}, "each for trawl and eggs"),
    ],
)
def test_a_series_that_cannot_be_used_is_refused(data, options, priors, message):
    with pytest.raises(bb.InputError, match=message):
        bb.build("assessment", data, options=options, priors=priors)


def test_two_spellings_of_a_series_are_pointed_out():
    table = pd.DataFrame({"year": [2010, 2011, 2012], "series": ["ice", "ice", "Ice"], "value": 1})
    (warning,) = bb.check_data({"covariates": table}).warnings
    assert "'ice' and 'Ice', which count as different series" in warning.message


def test_a_short_index_limits_the_peels(assessment):
    table = pd.DataFrame({"year": [2027, 2028, 2029], "series": "trawl", "value": [5, 3, 4]})
    data = bb.load_data({"survey_indices": table}, base="example")
    fit = bb.Fit(assessment.idata, spec_with(indices={"trawl": "february"}), data)
    with pytest.raises(bb.InputError, match=r"give at most 2\. A fit that ends in 2027"):
        bb.check("retro", fit)


def test_an_indexs_years_beyond_the_surveys_are_pointed_out():
    table = pd.DataFrame({"year": [1999, 2010, 2011, 2031], "series": "trawl", "value": 1.0})
    data = bb.load_data({"survey_indices": table}, base="example")
    (caution,) = DEFINITION.cautions(data, spec_with(indices={"trawl": "age_1"}))
    assert "trawl of 1999 and 2031 is not used" in caution
    assert not DEFINITION.cautions(data, spec_with(indices={"trawl": "march"}, first_year=2005))


def test_an_observation_with_no_reader_takes_the_series_of_its_name(data):
    history = history_of(data, spec_with().options)
    eggs = Observation("eggs", None, "survey_indices", "winter", None, None).cells(history)
    rows = data["survey_indices"].query("series == 'eggs'")
    assert history.springs[eggs.place].tolist() == rows.year.tolist()
    np.testing.assert_allclose(np.exp(eggs.value), rows.value)
    np.testing.assert_allclose(eggs.variance, np.log(1.01))
