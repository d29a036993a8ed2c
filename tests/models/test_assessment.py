import io
import re

import jax
import numpy as np
import pandas as pd
import pytest
from example_stock import ROOT, TRUE, Simulation
from recovery import assert_recovered

import bayes_barents as bb
from bayes_barents.datasets.cutoff import known_at_survey
from bayes_barents.inference.flat_model import FlatModel
from bayes_barents.inference.refitting import Refitter
from bayes_barents.models.assessment import DEFINITION
from bayes_barents.models.assessment.data.history import history_of
from bayes_barents.models.assessment.inputs import inputs_of, named_arrays
from bayes_barents.runtime.graphs import without_compiler
from bayes_barents.specification.resolving import specify


@pytest.fixture(scope="module")
def example():
    return bb.load_data("example")


def spec_with(**options):
    return specify("assessment", {"options": options})


def changed(data, **tables):
    merged = {name: table for name, table in {**data, **tables}.items() if table is not None}
    return bb.Dataset("changed", merged, dict.fromkeys(merged, "a test"))


def test_the_example_is_what_its_simulator_writes():
    for name, text in Simulation().files().items():
        if name.endswith(".csv"):
            saved, made = pd.read_csv(ROOT / name), pd.read_csv(io.StringIO(text))
            pd.testing.assert_frame_equal(saved, made, rtol=2e-3, obj=name)


def test_simulated_data_stay_marked(example, assessment, assessment_folder, tmp_path):
    exported = bb.load_data(bb.export_data(example, tmp_path))
    extended = bb.load_data(
        {"planned_catch": pd.DataFrame({"year": [2031], "catch_kt": 50})}, base="example"
    )
    for data in (example, exported, extended, assessment.data):
        assert data.notes.is_simulated
        assert "(simulated)" in data.name
    assert not bb.load_data().notes.is_simulated
    for name in ("SIMULATED.txt", "report.html", "advice.html", "advice.xml"):
        assert "SIMULATED DATA" in (assessment_folder / name).read_text("utf-8")


def test_the_known_values_are_recovered(assessment):
    assert assessment.converged
    known = pd.read_csv(ROOT / "data/example/known_values.csv", dtype={"year": "Int64"})
    reported = known.dropna().merge(assessment.summary()[["variable", "year"]])
    yearly = {name: rows.set_index("year").value for name, rows in reported.groupby("variable")}
    assert len(yearly) == 5
    constant = {name: TRUE[name] for name in TRUE if not name.endswith("_effect")}
    learned = ["maturing_biomass", "spawning_biomass", "recruitment", "max_recruitment"]
    assert_recovered(assessment, constant | yearly, learned)


def test_a_missing_or_partial_survey_widens_its_year(assessment):
    spread = np.log(assessment.group("posterior").biomass_above_14_cm).std(("chain", "draw"))
    spread = spread.to_series()
    assert spread.idxmax() == 2008
    assert spread[2022] > spread[[2020, 2021, 2023, 2024]].mean()
    assert spread[2026] > spread[2027]  # their own CVs are 0.25 and 0.12


@pytest.mark.slow
def test_each_winters_stomachs_count_once(example):
    """Where stomachs exist, the series is set beside them, whatever the stock and the cod."""
    with without_compiler():
        flat = FlatModel(model := bb.build("assessment", example))
    moved = flat.start.copy()
    moved[flat.slices["predation_deviate"]] += 1
    scores = jax.jit(lambda x: flat.describe(x, flat.data)["log_likelihood"]["log_eaten"])
    differs = pd.Series(scores(moved) != scores(flat.start), model.coords["log_eaten_cell"])
    assert differs.index[~differs].tolist() == ["2010", "2011", "2012", "2013", "2014"]


def test_nothing_after_the_last_year_reaches_the_model(example):
    def spoilt(table):
        measured = table.select_dtypes(float).columns.drop("length_cm", errors="ignore")
        table.loc[table.year > 2020, measured] *= 0.7
        return table

    options = spec_with(last_year=2020, herring=True, temperature=True).options
    other = changed(example, **{name: spoilt(table) for name, table in example.items()})
    first, second = (named_arrays(inputs_of(history_of(d, options))) for d in (example, other))
    np.testing.assert_equal(first, second)
    cut = known_at_survey(example, 2020)
    assert max(table.year.max() for table in cut.values()) == 2020
    assert cut["kola_temperature"].query("year == 2020").month.max() == 9
    assert "later revisions" in DEFINITION.cautions(example, spec_with(last_year=2020))[0]


def test_cod_that_end_early_are_carried_forward_with_growing_error(example):
    ended = {name: example[name].query("year <= 2028") for name in ("cod_at_age", "cod_immature")}
    data = changed(example, **ended)
    ability, errors, _ = inputs_of(history_of(data, spec_with().options)).cod
    assert np.ptp(ability[-4:]) == 0
    expected = np.log(1 + 0.2**2) + 0.25**2 * np.arange(4)
    np.testing.assert_allclose((errors[-4:] ** 2).sum(axis=1), expected)
    assert "no cod for 2029–2031" in DEFINITION.cautions(data, spec_with())[0]
    assert DEFINITION.cautions(example, spec_with()) == []


def test_a_stated_cod_biomass_counts_and_incomplete_ages_do_not(example):
    def last_ability(**tables):
        return inputs_of(history_of(changed(example, **tables), spec_with().options)).cod[0][-1]

    young = example["cod_at_age"].query("year < 2031 or age < 5")
    assert last_ability(cod_at_age=young) == pytest.approx(last_ability(), rel=0.03)
    doubled = example["cod_immature"].eval("biomass_kt = 2 * biomass_kt")
    assert last_ability(cod_immature=doubled) == pytest.approx(2 * last_ability())


def test_a_rerun_has_no_catch_from_after_its_survey(example):
    seasons = {"season": ["summer", "autumn", "all"], "catch_kt": [20.0, 100.0, 120.0]}
    catch = example["capelin_catch"]
    seasons["catch_kt"][2] += catch.query("year == 2020").catch_kt.item()
    data = changed(
        example, capelin_catch=pd.concat([catch, pd.DataFrame({"year": 2020, **seasons})])
    )
    whole, rerun = (history_of(data, spec_with(last_year=y).options) for y in ("auto", 2020))
    assert whole.catches.arrays.known_autumn_kt[2020 - 2001] == 100
    assert (rerun.catches.arrays.known_autumn_kt[-1], rerun.catches.arrays.known_winter_kt[-1]) == (
        0,
        0,
    )


def test_a_rerun_keeps_a_closed_seasons_meaning(public):
    rerun = history_of(public, spec_with(last_year=1993).options)
    assert rerun.catches.arrays.known_winter_kt[-2] == 586


def test_a_forgotten_catch_is_warned_of():
    survey = {"capelin_maturing": pd.DataFrame({"year": [2031], "biomass_kt": 700})}
    found = bb.check_data(survey, base="example").warnings
    assert any("capelin_catch lacks 2031" in warning.message for warning in found)


def test_a_missed_last_survey_can_be_advised_on(example):
    spec = spec_with(last_year=2008)
    assert history_of(example, spec.options).springs[-1] == 2009
    assert "There is no survey of 2008" in DEFINITION.cautions(example, spec)[-1]
    surveys = ("capelin_survey", "capelin_at_age", "capelin_maturing")
    ended = changed(example, **{name: example[name].query("year < 2029") for name in surveys})
    assert "advice is for 2029, though" in DEFINITION.cautions(ended, spec_with())[0]


@pytest.mark.parametrize(
    ("options", "tables", "message"),
    [
        ({"last_year": 2003}, {}, "needs 5 surveys"),
        ({"last_year": 2040}, {}, "the last survey is of 2030"),
        ({"herring": True}, {"herring_recruits": None}, "needs the table 'herring_recruits'"),
        ({"catch_split": [0.5, 0.7, 0]}, {}, "add up to 1"),
        ({"survey_series": "revised"}, {}, "neither revised_at_age nor"),
        ({"survival_evidence_from": "always"}, {}, "'first' or 'never'"),
        ({}, {"capelin_catch": None}, "lacks 2002–2030"),
    ],
)
def test_what_cannot_be_fitted_names_its_cause(example, options, tables, message):
    with pytest.raises(bb.InputError, match=message):
        bb.build("assessment", changed(example, **tables), options=options)


def advice_in_the_readme(year):
    text = (ROOT / "README.md").read_text("utf-8")
    years, ours = (
        [cell.strip() for cell in re.search(rf"^\| {start}.*", text, re.MULTILINE)[0].split("|")]
        for start in ("Advice", "This assessment")
    )
    return float(ours[years.index(str(year))])


@pytest.mark.slow
def test_the_public_data_give_a_plausible_stock_and_the_readmes_advice(public):
    fit = bb.fit("assessment", public)
    assert fit.converged

    # These ranges come from what is known of the stock, and not from a fit.
    rows = fit.summary().set_index("variable")
    maturing, ssb, total = (
        rows.loc[name].set_index("year").q50
        for name in ("maturing_biomass", "spawning_biomass", "total_biomass")
    )
    assert 13 < rows.q50["maturing_length"] < 16
    assert 0.2 < 1 - np.exp(-12 * rows.q50["typical_mortality"]) < 0.9
    assert 4000 < total.max() < 15_000
    for collapse in (1987, 1995, 2003, 2016):
        assert total[collapse] < total.max() / 5, collapse
    surveyed = public["capelin_maturing"].set_index("year").biomass_kt
    assert np.log(maturing).corr(np.log(surveyed)) > 0.9
    survival = (ssb / maturing.rename(lambda year: year + 1)).loc[1988:]
    assert survival.between(0.05, 0.95).all()

    # The README's figure has a Monte Carlo error too, of the same size. A difference of over 3.3
    # standard errors comes once in 1,000 times. The manual gives the error as about 6 kt.
    advice = bb.advise(fit)
    assert advice.year == 2024
    assert 0 < advice.catch_error_kt < 10
    tolerance = 3.3 * np.sqrt(2) * advice.catch_error_kt
    assert advice.catch_kt == pytest.approx(advice_in_the_readme(2024), abs=tolerance)


@pytest.mark.slow
@pytest.mark.thorough
def test_collapses_close_the_fishery(public):
    refitter = Refitter(specify("assessment"), public)
    for year in (2016, 1994):
        advice = bb.advise(refitter.refit({"last_year": year}))
        assert (advice.year, advice.catch_kt, advice.attainable) == (year + 1, 0, False)
