"""How each kind of record reaches the assessment."""

import numpy as np
import pandas as pd
import pytest

import bayes_barents as bb
from bayes_barents.models.assessment import DEFINITION
from bayes_barents.models.assessment.data.history import history_of
from bayes_barents.models.assessment.inputs import inputs_of
from bayes_barents.specification.resolving import specify

pytestmark = pytest.mark.filterwarnings("ignore::bayes_barents.DataWarning")


def example_with(**tables):
    return bb.load_data({name: pd.DataFrame(t) for name, t in tables.items()}, base="example")


def history(data, revision=2, **options):
    spec = specify("assessment", {"options": options, "revision": revision})
    return history_of(data, spec.options)


def statements(data):
    return " ".join(DEFINITION.assumptions(data, specify("assessment")))


def survey_of_2031(**columns):
    return example_with(
        capelin_at_age={"year": 2031, "age": [1, 2, 3, 4], **columns},
        capelin_catch={"year": [2031], "season": "winter", "catch_kt": 0},
    )


def test_each_age_has_its_own_cv():
    cv = np.array([0.6, 0.15, 0.25, 0.5])
    data = survey_of_2031(number_billions=[201.37, 90.12, 30.55, 2.04], cv=cv)
    surveys = history(data).surveys
    assert "In 2031 each age has its own stated CV" in statements(data)
    assert surveys.stated_cv[-1] == pytest.approx(0.15)
    in_all = np.log1p(surveys.stated_cv[-1] ** 2) + surveys.log_numbers[1][-1]
    np.testing.assert_allclose(in_all, np.log1p(cv**2))
    np.testing.assert_allclose(history(data, revision=1).surveys.log_numbers[1][-1], 0, atol=1e-20)


def test_rounded_numbers_have_the_mean_and_variance_of_what_rounds_to_them():
    data = survey_of_2031(number_billions=[200, 90, 1, 0])
    means, variances = history(data).surveys.log_numbers
    true = np.random.default_rng(0).uniform(0, 2, 1_000_000)
    for age, count in ((3, 1), (4, 0)):
        logs = np.log(true[true.round() == count] + 0.1)
        assert means[-1, age - 1] == pytest.approx(logs.mean(), abs=0.005)
        assert variances[-1, age - 1] == pytest.approx(logs.var(), rel=0.02)
    assert variances[-1, 0] < 1e-5
    assert "2031 are taken as rounded" in statements(data)


@pytest.mark.parametrize(
    ("columns", "bounds"),
    [
        ({"covered_fraction": [np.nan]}, (0.4, 1)),
        ({"low_fraction": [0.7], "high_fraction": 0.9}, (0.7, 0.9)),
        ({"covered_fraction": [0.8]}, (0.8, 0.8)),
    ],
)
def test_a_coverage_may_be_unknown_a_range_or_a_share(columns, bounds):
    data = example_with(survey_coverage={"year": [2030], **columns})
    inputs = inputs_of(history(data))
    assert (inputs.coverage.low[-1], inputs.coverage.high[-1]) == bounds
    assert len(inputs.partial.place) == (bounds[0] < bounds[1])
    assert "advice rests on that" in DEFINITION.cautions(data, specify("assessment"))[-1]


def test_a_coverage_under_the_year_of_the_advice_is_named():
    data = example_with(survey_coverage={"year": [2031], "covered_fraction": 0.8})
    assert "that year has no survey" in " ".join(data.notes.warnings)


def test_a_spawning_survey_may_be_given_by_its_bounds():
    low, high = 400 * np.exp(np.array([-1, 1]) * 1.6448536 * 0.5)
    rows = {"year": [2029, 2030], "low_kt": low, "high_kt": high, "cv": [np.nan, 0.7]}
    data = example_with(capelin_spawning_survey=rows)
    cells = inputs_of(history(data)).observations["log_spawning_survey"]
    np.testing.assert_allclose(np.exp(cells.value[-2:]), 400)
    np.testing.assert_allclose(cells.variance[-2:], [0.25, np.log(1.49)], rtol=1e-6)
    assert "400 kt in 2029 (CV 0.53) and 400 kt in 2030 (CV 0.70)" in statements(data)
    without = inputs_of(history(data, spawning_survey=False)).observations["log_spawning_survey"]
    assert not len(without.place)


@pytest.mark.parametrize(
    ("table", "columns", "message"),
    [
        ("survey_coverage", {"covered_fraction": 0.8, "low_fraction": 0.5}, "has both"),
        ("survey_coverage", {"low_fraction": 0.9, "high_fraction": 0.5}, "Swap them"),
        ("survey_coverage", {"low_fracton": 0.8, "high_fraction": 0.9}, "only one bound"),
        ("survey_coverage", {}, "leave covered_fraction empty"),
        ("capelin_spawning_survey", {"biomass_kt": 300, "low_kt": 100}, "only one of"),
        ("capelin_spawning_survey", {"cv": 0.3}, "has no biomass_kt"),
        ("capelin_spawning_survey", {"low_kt": 500, "high_kt": 100}, "not below"),
        ("capelin_spawning_survey", {"biomass_kt": 900, "low_kt": 50, "high_kt": 99}, "outside"),
    ],
)
def test_bounds_that_cannot_be_meant_are_refused(table, columns, message):
    with pytest.raises(bb.InputError, match=message):
        example_with(**{table: {"year": [2030], **columns}})


def test_a_revised_maturing_biomass_is_used_in_a_year_with_lengths():
    def above_14_cm(surveys):
        sizes = surveys.sizes
        grams = (sizes.length_shares * sizes.grams)[-1, :, 18:].sum(axis=1)
        return surveys.numbers[-1, 1:] @ grams

    before = history(bb.load_data("example")).surveys
    assert (before.revision == 1).all()
    revised = 0.8 * above_14_cm(before)
    data = example_with(capelin_maturing={"year": [2030], "biomass_kt": revised})
    assert above_14_cm(history(data).surveys) == pytest.approx(revised)
    assert above_14_cm(history(data, revision=1).surveys) == pytest.approx(above_14_cm(before))
    assert "In 2030 the stated maturing biomass" in statements(data)


def test_the_revised_series_replaces_only_its_own_years(public):
    main, revised = (history(public, survey_series=name).surveys for name in ("main", "revised"))
    differs = (np.nan_to_num(main.numbers) != np.nan_to_num(revised.numbers)).any(axis=1)
    assert main.years[differs].tolist() == [*range(2004, 2020)]
    assert revised.maturing_kt[2013 - 1972] == 1725
    assert main.years[revised.rounding == 1].tolist() == [*range(2004, 2024)]


def test_an_assumed_catch_stands_in_for_a_missing_record_and_never_beside_one(public):
    whole = history(public)
    caught = pd.Series(whole.catches.arrays.known_winter_kt, whole.springs)
    assert caught[[1993, 2022, 2023, 2024]].tolist() == [586, 70, 60.692, 0]
    assert "The catch of 2022 is not on record, and is assumed to be 70 kt" in statements(public)


def test_a_rerun_can_keep_the_coming_winters_cod_and_nothing_else(public):
    kept, carried = (history(public, last_year=2021, coming_cod=flag) for flag in (True, False))
    ability = history(public).predators.ability
    assert inputs_of(kept).cod.cod_ability[-1] == pytest.approx(ability[2022])
    assert inputs_of(carried).cod.cod_ability[-1] == pytest.approx(ability[2021])
    later = {name for name, table in kept.data.items() if table.year.max() > 2021}
    assert later == {"cod_at_age", "cod_immature"}


def test_survival_is_evidence_from_1988_and_never_in_the_coming_spring(public):
    whole = history(public)
    assert whole.springs[whole.is_evidence].tolist() == [*range(1988, 2024)]
    assert "survived the winters of 1988–2023, the spawning surveys of 2022–2023" in statements(
        public
    )


def correlated(loadings):
    pairs = [(a, b, loadings[a - 1] * loadings[b - 1]) for a in range(1, 5) for b in range(1, a)]
    return pd.DataFrame(pairs, columns=["age", "other_age", "correlation"]).assign(year=2031)


def test_the_ages_errors_have_the_covariance_of_the_bootstrap():
    cv, loadings = np.array([0.6, 0.15, 0.25, 0.5]), np.array([0.2, 0.9, 0.8, 0.5])
    data = survey_of_2031(number_billions=[201.37, 90.12, 30.55, 2.04], cv=cv)
    data = bb.load_data({**data, "capelin_age_correlation": correlated(loadings)})
    inputs = inputs_of(history(data))
    shared = np.sqrt(np.log1p(inputs.yearly.shared_cv[-1] ** 2))
    modelled = np.outer(shared, shared) + np.diag(inputs.observations["log_numbers"].variance[-4:])
    sd, correlations = np.sqrt(np.log1p(cv**2)), np.outer(loadings, loadings)
    np.fill_diagonal(correlations, 1)
    np.testing.assert_allclose(modelled, np.outer(sd, sd) * correlations, atol=1e-5)
    assert "In 2031 each age has its own stated CV, and the correlations" in statements(data)
