"""The residuals against the sampler's own likelihood, and their tests against known patterns."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import bayes_barents as bb
from bayes_barents.checks import residuals as check
from bayes_barents.checks.residual_tests import pooled_tests_of
from bayes_barents.checks.residual_tests import tests_of as each_test
from bayes_barents.checks.winter_sensitivity import check_winter_sensitivity
from bayes_barents.inference.refitting import Refitter
from bayes_barents.models.assessment.data.history import history_of
from bayes_barents.models.assessment.inputs import inputs_of
from bayes_barents.models.assessment.residuals import Residuals, residuals_of
from bayes_barents.models.assessment.sources import without_each_source
from bayes_barents.reporting.checks.page import write_evaluation
from bayes_barents.reporting.document import Checklist
from bayes_barents.reporting.sections.dispatch import fit_section
from bayes_barents.specification.resolving import specify

YEARS, AGES = 50, 4
CELLS = pd.DataFrame(
    [(1970 + year, f"age {age + 1}") for year in range(YEARS) for age in range(AGES)],
    columns=["year", "group"],
)


def normal(draws):
    return np.random.default_rng(0).normal(size=(draws, YEARS, AGES))


def rejections(values):
    tests = each_test(CELLS, values.reshape(len(values), -1))
    rates = pd.DataFrame([(t.test, (t.p_value < 0.05).mean()) for t in tests])
    return rates.groupby(0)[1].mean()


def test_independent_normal_residuals_are_rejected_at_the_nominal_rate():
    rates = rejections(normal(2000))
    assert len(rates) == 9
    # The counts of runs are discrete, so that test cannot be exact.
    np.testing.assert_allclose(rates, 0.05, atol=0.017)


def _shared(z, index):
    """With half the variance in an effect that the cells of one `index` share."""
    effects = np.random.default_rng(1).normal(size=(len(z), YEARS + AGES))
    return (z + effects[:, index]) / np.sqrt(2)


YEAR, AGE = np.indices((YEARS, AGES))
PATTERNS = {
    "mean": lambda z: z + 0.6,
    "spread": lambda z: 0.6 * z,
    "outlier": lambda z: z + 5 * (YEAR == 20),
    "normality": lambda z: np.exp(z),
    "trend": lambda z: z + (YEAR - 24.5) / 20,
    "runs": lambda z: z + 1.5 * np.sign(np.sin(YEAR / 4)),
    "autocorrelation": lambda z: _shared(z, YEAR // 10),
    "cohort": lambda z: _shared(z, YEAR - AGE + AGES),
    "year": lambda z: _shared(z, YEAR),
}


@pytest.mark.parametrize("test", PATTERNS)
def test_each_test_finds_its_pattern(test):
    rates = rejections(PATTERNS[test](normal(100)))
    assert rates[test] > 0.6
    if test in ("cohort", "year"):
        assert rates["year" if test == "cohort" else "cohort"] < 0.3


def pooled(fault, seed):
    """The exact posterior of a standard normal effect that is seen through a larger error."""
    rng, noise = np.random.default_rng(seed), 1.3
    seen = rng.normal(size=YEARS) + fault + noise * rng.normal(size=YEARS)
    share = 1 / (1 + noise**2)
    draws = share * seen + np.sqrt(1 - share) * rng.normal(size=(check.DRAWS, YEARS))
    cells = CELLS.query("group == 'age 1'")
    return {one.test: one for one in pooled_tests_of(cells, draws)}


def test_pooled_tests_keep_their_level_and_find_what_one_draw_would_hide():
    sound = [[one.p_value[0] < 0.05 for one in pooled(0, seed).values()] for seed in range(1000)]
    np.testing.assert_allclose(np.mean(sound, axis=0), 0.05, atol=0.02)
    outlier = pooled(10 * (np.arange(YEARS) == 20), 0)["pooled outlier"]
    assert (outlier.group, outlier.p_value[0] < 0.001) == ("1990", True)
    assert pooled(-np.linspace(-2, 2, YEARS), 0)["pooled trend"].statistic[0] < -3


def test_a_finding_says_which_way_the_residuals_are_off():
    values = normal(1).repeat(20, axis=0) * [0.4, 1, 1, 1]
    cells = CELLS.assign(kind="observation", series="Numbers")
    table = check.tested(Residuals(cells, values.reshape(20, -1))).query("finding != ''")
    assert table[["group", "finding"]].to_numpy().tolist() == [
        ["age 1", "too small, so the model's error is too wide"]
    ]


def test_the_residuals_are_those_of_the_likelihood_that_was_sampled(unrounded):
    posterior, likelihood = (unrounded.group(name) for name in ("posterior", "log_likelihood"))
    cells, values, _ = residuals_of(posterior, unrounded.data, unrounded.spec, check.DRAWS)
    ends = {"chain": [0, -1], "draw": [0, -1]}
    sd = np.diag(posterior.stomach_sd.isel(ends))[:, None]
    stomachs = values[[0, -1]][:, cells.series == "Capelin in stomachs"]
    stored = likelihood.log_stomach_ratio.isel(ends).to_numpy()[[0, 1], [0, 1]]
    np.testing.assert_allclose(stats.norm.logpdf(stomachs) - np.log(sd), stored, atol=1e-6)
    # That year has lengths, so its numbers are not rounded, and it has no CV by age.
    one = (cells.series == "Surveyed numbers") & (cells.year == 2010) & (cells.group == "age 3")
    stored = likelihood.log_numbers.sel(log_numbers_cell="2010, age 3")[0, 0]
    expected = stats.norm.logpdf(values[0, one]) - np.log(float(posterior.age_sd[0, 0]))
    np.testing.assert_allclose(expected, stored, atol=1e-6)
    for _, own in cells.groupby("series"):
        assert 0.7 < values[:, own.index].std() < 1.3


def test_a_sound_fit_raises_no_look_and_its_checklist_is_of_the_advice_year(assessment):
    blocks = fit_section(assessment).blocks
    (checklist,) = (one for block in blocks for one in block.contents if isinstance(one, Checklist))
    items = {item.requirement: item for item in checklist.cautions}
    assert [item.finding for item in items.values() if not item.passed] == []
    assert "the mean SSB of 2031 moves" in items["Prior sensitivity"].finding
    assert "The survey of 2030 found" in items["The last survey against its forecast"].finding
    assert items["Residuals"].finding.startswith("None of")


def test_a_prior_that_pulls_on_the_ssb_is_flagged(assessment):
    idata = assessment.idata.copy()
    ssb = assessment.group("posterior").spawning_biomass.isel(year=-1, drop=True)
    idata["log_prior"]["age_sd"] = 1.5 * ssb / ssb.std()
    result = check_winter_sensitivity(bb.Fit(idata, assessment.spec, assessment.data))
    assert not result.passed
    assert "age_sd" in result.sentence


def test_check_residuals_writes_its_tests_and_its_residuals(assessment_folder, command, tmp_path):
    result = command("check", "residuals", assessment_folder, "--out", tmp_path)
    assert "Passed. None of" in result.stdout
    tests, cells = (pd.read_csv(tmp_path / name) for name in ("residuals.csv", "summary.csv"))
    assert {*tests.test} == {*PATTERNS, "pooled outlier", "pooled trend"}
    assert len(cells.query("variable == 'Surveyed numbers'")) == 29 * 4


def test_only_an_assessment_has_these_checks(captool):
    for kind in ("residuals", "leave-out"):
        with pytest.raises(bb.InputError, match="needs a fit of assessment"):
            bb.check(kind, captool)


def test_each_source_that_is_left_out_loses_its_own_observations(assessment):
    spec = specify(assessment.spec, {"options": {"herring": True, "temperature": True}})
    cases = without_each_source(assessment.data, spec)
    whole = observed(assessment.data, assessment.spec)
    lost = {name: {*whole} - {*observed(*case[:2])} for name, case in cases.items()}
    assert {name: {series for series, _ in cells} for name, cells in lost.items()} == {
        "age 1 in the autumn survey": {"log_numbers"},
        "the spawning surveys": {"log_spawning_survey"},
        "the cod stomachs": {"log_stomach_ratio"},
        "the consumption series": {"log_eaten"},
        "herring": set(),
        "temperature": set(),
    }
    assert {place % 4 for _, place in lost["age 1 in the autumn survey"]} == {0}
    lacking = assessment.data.only(name for name in assessment.data if name != "cod_stomachs")
    assert "temperature" not in without_each_source(assessment.data, assessment.spec)
    assert "the cod stomachs" not in without_each_source(lacking, assessment.spec)


def observed(data, spec):
    cells = inputs_of(history_of(data, spec.options)).observations
    return [(name, place) for name, own in cells.items() for place in own.place]


def test_leave_out_sets_each_refit_beside_the_fit(assessment, tmp_path, monkeypatch):
    """Each refit is the fit itself, with its SSB doubled where the stomachs are left out."""

    def refit(self, spec, data, quantities):
        summary = assessment.summary()
        if "cod_stomachs" not in data:
            summary.loc[summary.variable == "spawning_biomass", "q50"] *= 2
        return bb.Fit(assessment.idata, assessment.spec, assessment.data, summary)

    monkeypatch.setattr(Refitter, "fit", refit)
    monkeypatch.setenv("BAYES_BARENTS_CACHE", str(tmp_path / "cache"))
    result = bb.check("leave-out", assessment, risk=0.3)
    table = result.table.set_index("left_out")
    assert table.ssb_ratio[table.ssb_ratio != 1].to_dict() == {"the cod stomachs": 2}
    assert {*table.catch_kt} == {bb.advise(assessment, risk=0.3).catch_kt}
    page = write_evaluation(result, result.save(tmp_path / "out") / "report.html")
    assert "The cod stomachs" in page.read_text(encoding="utf-8")


def test_residuals_are_refused_under_other_equations_than_the_fits(assessment):
    with (
        bb.replace_equations(beverton_holt=lambda *given: given[1]),
        pytest.raises(bb.InputError, match="it has no residuals"),
    ):
        bb.check("residuals", assessment)
