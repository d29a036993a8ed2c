import jax
import jax.numpy as jnp
import numpy as np
import pandas as pd
import pytest
from recovery import assert_recovered, short_fit
from scipy import stats

import bayes_barents as bb
from bayes_barents.models.multispecies.data import Records
from bayes_barents.models.multispecies.form import Form, inverse_softplus, softplus
from bayes_barents.models.multispecies.model import appendix, series
from bayes_barents.models.multispecies.trajectory import History
from bayes_barents.specification.registry import definition_of
from bayes_barents.specification.resolving import specify


def history_of(data, **options):
    spec = specify("multispecies", {"options": options})
    return History(Form("series", spec.options), Records(data, spec.options))


def medians(form, **changes):
    """The prior's median of each named value, in its shape."""
    v = {n: np.asarray(p.quantile(0.5)) for n, p in specify("multispecies").priors.items()}
    for name, groups in definition_of("multispecies").groups.items():
        v[name] = np.broadcast_to(v[name], len(groups))
    size = form.freely_correlated
    v["autocorrelation"] = np.full(len(form.series), 0.4)
    v["partial_correlation"] = np.linspace(0.35, 0.7, size * (size - 1) // 2)
    return form.completed(v | {name: np.asarray(value) for name, value in changes.items()})


def example_with(**changes):
    data = bb.load_data("example")
    tables = {name: data[name] for name in definition_of("multispecies").tables if name in data}
    tables = {name: changes.get(name, lambda t: t)(table) for name, table in tables.items()}
    return bb.Dataset("mine", {n: t for n, t in tables.items() if t is not None}, {})


def test_equation_7_gives_the_spawning_stocks_that_the_paper_had():
    form = Form("appendix", specify("multispecies").options)
    spawners = 1000 * appendix.printed_ssb(form)
    assert spawners.loc[1973:1976].round().tolist() == [951, 207, 33, 890]


@pytest.mark.parametrize("scaling", [2.0, 5.0])
def test_a_resampled_year_has_the_printed_values(scaling):
    spec = specify("multispecies", {"options": {"plankton_scaling": scaling}})
    form = Form("appendix", spec.options)
    v = medians(form)
    v = {**v, **{name: form.printed[name] for name in series.OWN_PRIORS if name in form.printed}}
    usual = np.hstack([v[printed.usual] for printed in appendix.PRINTED[1:]])
    rows = appendix.on_normal_scales(appendix.printed_years(form).loc[[1985, 1986]].to_numpy())
    conditions = form.conditions(v, *(rows - appendix.on_normal_scales(usual)), 0.0)
    cod, capelin = (appendix.yearly_table(scaling, species) for species in ("cod", "capelin"))
    for ours, column, year in (
        (conditions.half_biomass, "half_biomass_million_t", 1986),
        (conditions.length_growth, "length_growth", 1985),
        (conditions.mortality, "mortality_per_quarter", 1985),
    ):
        np.testing.assert_allclose(ours[:2], [cod[column][year], capelin[column][year]])
    better = rows[0, 3] - np.log(usual[3])
    expected = [cod.weight_growth[1985], *form.table_6["P8"][1:] * [np.exp(better), 1]]
    np.testing.assert_allclose(conditions.weight_growth, expected)


def test_the_appendix_fit_lies_about_the_papers_medians(multispecies):
    half = multispecies.summary().query("variable == 'half_biomass'").set_index("group")
    assert half.q05["cod"] < 520 < half.q95["cod"]
    assert half.q05["capelin"] < 760 < half.q95["capelin"]
    assert multispecies.group("observed_data").sizes["weight_year"] == 8


def test_the_half_values_rise_with_the_ssb_as_a_plain_regression_has_it(multispecies):
    form = Form("appendix", multispecies.spec.options)
    half = appendix.printed_years(form)["capelin half value"]
    slope = np.polyfit(np.log(appendix.printed_ssb(form)[half.index] + 0.01), np.log(half), 1)[0]
    low, high = multispecies.group("posterior").half_value_power.quantile([0.05, 0.95])
    assert 0 < low < slope < high


@pytest.mark.slow
def test_known_runs_and_correlations_are_recovered_from_a_long_appendix(monkeypatch):
    rng, kept = np.random.default_rng(3), np.array([0.7, 0, 0.3, -0.3, 0.5, 0.2, 0.6])
    sd, usual = np.array([1, 1.3, 0.25, 0.3, 0.1, 0.2, 0.3]), [400, 700, 0.15, 0.7, 0.05, 2.5, 120]
    correlation = np.eye(7)
    correlation[1, 2] = correlation[2, 1] = -0.5
    correlation[5, 6] = correlation[6, 5] = 0.7
    values = rng.multivariate_normal(np.zeros(7), correlation * np.outer(sd, sd), 200)
    for year in range(1, len(values)):
        values[year] += kept * values[year - 1]
    table = pd.DataFrame(usual * np.exp(values), np.arange(1791, 1991))
    table[2] = softplus(inverse_softplus(usual[2]) + values[:, 2])
    table.iloc[:10, -1] = np.nan
    ssb = pd.Series(rng.lognormal(-1.5, 1.2, len(table)), table.index)
    table[1] *= ((1000 * ssb + 10) / 210) ** 0.4
    monkeypatch.setattr(appendix, "printed_ssb", lambda form: ssb)
    herring = pd.DataFrame({"recruits_billions": 0.0}, table.index)
    monkeypatch.setattr(appendix, "printed_years", lambda form: table)
    monkeypatch.setattr(appendix, "yearly_table", lambda *_: herring)
    truth = {
        "autocorrelation": kept,
        "correlation": correlation[np.tril_indices(7, -1)],
        "half_biomass": usual[:2],
        "half_value_sd": sd[:2],
        "half_value_power": 0.4,
        "capelin_mortality": usual[2],
    }
    # Of n = 200 years, a correlation has a standard error of 0.07, and its prior a spread of 0.3.
    assert_recovered(short_fit("multispecies"), truth, learned=truth)


@pytest.mark.thorough
@pytest.mark.slow
def test_the_density_of_the_states_is_that_of_the_deviates_behind_them():
    history = history_of(bb.load_data("example"), last_year=2015)
    v = medians(
        history.form,
        half_value_power=0.4,
        growth_response=0.1,
        temperature_effect=[-0.5, 0.3],
        half_biomass=[200, 80],
    )
    deviates = np.random.default_rng(0).normal(size=(len(history.records.years), 5))
    states, push = jax.linearize(jax.jit(lambda z: history.drawn_states(v, z)), deviates)
    jacobian = jax.vmap(push)(jnp.eye(deviates.size).reshape(-1, *deviates.shape))
    stretch = np.linalg.slogdet(jacobian.reshape(deviates.size, -1))[1]
    density = jax.jit(lambda x: history.log_density(v, history.trajectory(v, x)))(states)
    assert density == pytest.approx(stats.norm.logpdf(deviates).sum() - stretch, abs=1e-6)


def test_the_records_put_each_series_in_its_year(public):
    records = history_of(public).records
    years, cod = records.years.tolist(), public["cod_at_age"].set_index(["year", "age"])
    assert (years[0], years[-1]) == (1972, 2019)
    at = years.index(1999)  # October 1999 to September 2000
    assert records.fishing.cod_f[at, :, 6].tolist() == [cod.f[1999, 6], *[cod.f[2000, 6]] * 3]
    np.testing.assert_allclose(records.fishing.capelin_quota[at], [0, 0.410, 0])
    assert records.fishing.capelin_quota[years.index(1976), 1] == pytest.approx(0.6 * 2.986)
    # 681 kt from October 1990, after a closed autumn, and 933 in all of 1991.
    np.testing.assert_allclose(
        records.fishing.capelin_quota[years.index(1990)], [0, 0.681, 0.252 * 0.67]
    )
    two = public["herring_recruits"].set_index("year").recruits_billions
    assert records.herring[[1982, 1983, 1992]].tolist() == [0, 27.803, two[1994]]
    fall = np.log(cod.number_millions[2018, 6] / cod.number_millions[2019, 7])
    assert records.fishing.cod_f[years.index(2017), 1, 6] == pytest.approx(fall - 0.2)
    eaten = public["cod_consumption"].set_index(["year", "age"]).capelin_kg
    present = cod.number_millions * (1 - cod.mature_fraction) * (1 - cod.svalbard_fraction)
    by_hand = (eaten * present)[1991].sum()
    assert records.consumption_kt[1991] == pytest.approx(by_hand, rel=0.01)
    assert records.consumption_kt.dropna().index[[0, -1]].tolist() == [1984, 2010]
    # The cod that start the model are not also observations.
    counted = records.observations["log_cod"]
    assert (counted.row - counted.age).min() == -1
    assert records.first_cod[0] == pytest.approx(cod.number_millions[1973, 3] / 1000 * np.exp(0.05))


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"kola_temperature": lambda t: t[t.year < 2005]}, "September's kola_temperature"),
        ({"herring_recruits": lambda t: None}, "needs the table 'herring_recruits'"),
        ({"capelin_catch": lambda t: t[t.year != 2010]}, "capelin_catch lacks 2010"),
        ({"cod_at_age": lambda t: t[t.year != 2010]}, "it lacks 2010"),
        ({"cod_at_age": lambda t: t[t.year < 2010]}, "needs 15 years"),
        ({"cod_at_age": lambda t: t[t.age < 7]}, "up to age 8"),
    ],
)
def test_gaps_in_the_series_are_named(changes, words):
    with pytest.raises(bb.InputError, match=words):
        bb.build("multispecies", example_with(**changes))


@pytest.mark.parametrize(
    ("data", "changes", "words"),
    [
        ("papers", {"options": {"plankton_scaling": 3}}, "2.0 and 5.0 only"),
        ("papers", {"options": {"source": "series"}}, "needs the table 'cod_at_age'"),
        ("papers", {"priors": {"plankton_scaling": {"mu": 0}}}, "no effect.*options.plankton_sc"),
        ("example", {"options": {"plankton_scaling": 5}}, "no effect.*priors.plankton_scaling"),
        ("papers", {"priors": {"autocorrelation": {"upper": 1.5}}}, "between -1 and 1"),
        ("papers", {"priors": {"half_value_power": {"upper": 1.5}}}, "must lie below 1"),
        ("example", {"priors": {"half_value_share": {"dist": "DiracDelta", "c": 1}}}, "0–0.99"),
    ],
)
def test_settings_that_cannot_work_are_refused(data, changes, words):
    with pytest.raises(bb.InputError, match=words):
        bb.build("multispecies", data, **changes)


def test_data_without_cod_are_not_passed_off_as_fitted():
    cautions, spec = definition_of("multispecies").cautions, specify("multispecies")
    assert (
        "uses nothing of the data 'mine'"
        in cautions(example_with(cod_at_age=lambda t: None), spec)[0]
    )
    early = example_with(herring_recruits=lambda t: t[t.year < 2010])
    assert "lacks the year classes of 2008–2030" in cautions(early, spec)[0]
    assert cautions(bb.load_data("papers"), spec) == cautions(example_with(), spec) == []


@pytest.mark.slow
@pytest.mark.thorough
def test_known_values_are_recovered_from_simulated_series(public, monkeypatch):
    """The real catches, herring and temperatures, with stocks and observations simulated."""
    history, rng = history_of(public), np.random.default_rng(0)
    true = {
        "plankton_scaling": 1.5,
        "growth_response": 0.12,
        "temperature_effect": [-0.6, 0.0],
        "fry_suitability_factor": 8.0,
        "forage_suitability_factor": 2.0,
        "half_value_power": 0.3,
        "capelin_mortality": 0.08,
        "capelin_mortality_sd": 0.1,
        "cod_mortality": 0.05,
        "half_biomass": [100.0, 50.0],
        "half_value_sd": [0.5, 0.7],
        "max_recruitment": [2.5, 1500.0],
        "capelin_length_growth": 0.9,
        "capelin_growth_sd": 0.12,
        "cod_growth_sd": 0.12,
        "maturing_length": [72.0, 14.0],
    }
    v = medians(history.form, **true)
    states = history.drawn_states(v, rng.normal(size=(len(history.records.years), 5)))
    expected = series.expectations(history, v, history.trajectory(v, states))
    seen = {
        name: cells._replace(value=rng.normal(*expected[name]))
        for name, cells in history.records.observations.items()
    }
    monkeypatch.setattr(Records, "observations", seen)
    fit = short_fit("multispecies", public)
    learned = ["plankton_scaling", "growth_response", "maturing_length", "capelin_length_growth"]
    assert_recovered(fit, true, learned)
