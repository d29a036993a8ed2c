import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import bayes_barents as bb
from bayes_barents.simulation.strategy import loop
from bayes_barents.simulation.strategy.futures import Futures
from bayes_barents.simulation.strategy.plan import planned
from bayes_barents.simulation.strategy.rules import decisions, rules_of
from bayes_barents.simulation.strategy.scores import peak, scores_of

FEW = {"cod_f": [0.4], "escapement": [400], "precautionary_escapement": [200], "minimum_quota": 0}
TODAY, TARGET = "95% rule at 200 kt", "cod F 0.4, escapement 400 kt"


def options_of(**options):
    return planned({"options": options}, [], None, None).options


def whole_record(fit, rules=None, group="posterior", **options):
    options = options_of(**options)
    rules, futures = rules_of(options, rules or {}), Futures(fit, options, 1, group)
    size = loop.batch_size(options, rules)
    parts = [*map(loop.batch_runner(futures, rules, size), range(0, options.sequences, size))]
    by_rule = np.concatenate(parts, axis=1).transpose(2, 0, 1, 3)
    return {rule.name: loop.Record(*values) for rule, values in zip(rules, by_rule, strict=True)}


@pytest.fixture(scope="module")
def default(run_folder):
    return bb.load_simulation(run_folder / "strategy")


@pytest.fixture(scope="module")
def watched(multispecies):
    """A run of one batch with two rules of the user's, and all that one of them was shown."""
    seen = []

    def like_today(outlook):
        seen.append(outlook)
        return max(outlook.spawners_kt * np.exp(-1.6448536269514729 * outlook.spawners_sd) - 200, 0)

    own = {"like today": like_today, "pair": lambda outlook: (0, 0.0)}
    record = whole_record(multispecies, own, sequences=100, scenario_years=True, **FEW)
    shown = np.array(seen).reshape(81, 100, -1)[:-1].transpose(2, 1, 0)
    return record, bb.Outlook(*shown)


def test_a_users_function_gives_what_the_same_built_in_rule_does(watched):
    record, _ = watched
    np.testing.assert_allclose(record["like today"], record[TODAY], rtol=1e-6, atol=1e-6)
    np.testing.assert_allclose(record["pair"], record["no fishing"])
    assert record[TODAY].capelin_catch.mean() > 100


def test_a_rule_sees_a_noisy_survey_and_not_the_coming_year(watched):
    record, shown = watched[0]["like today"], watched[1]
    errors = shown.capelin_kt[:, 1:] / record.capelin_stock[:, :-1]
    assert (errors.mean(), errors.std()) == pytest.approx((1, 0.2), abs=0.01)
    np.testing.assert_array_equal(shown.last_quota_kt[:, 1:], record.quota[:, :-1])
    # With the survey's error taken out, what is left is the year's departure from the mean.
    unfished = (record.capelin_spawners + record.capelin_catch)[:, 1:]
    misses = np.log(shown.spawners_kt[:, 1:] / errors / unfished)
    assert abs(misses.mean()) < 0.05
    assert misses.std() > 0.3
    stated = np.sqrt((shown.spawners_sd**2).mean())
    assert np.log(shown.spawners_kt[:, 1:] / unfished).std() == pytest.approx(stated, rel=0.2)


def test_a_target_rule_takes_the_share_of_the_true_stock_that_it_meant_to(watched):
    record = watched[0][TARGET]
    is_open = record.quota > 0
    share = record.capelin_catch / (record.capelin_catch + record.capelin_spawners)
    np.testing.assert_allclose(share[is_open], (record.quota / (record.quota + 400))[is_open])
    assert 0.3 < is_open.mean() < 1
    assert not record.capelin_catch[~is_open].any()


@pytest.mark.slow
def test_a_quota_is_taken_unless_the_stock_is_fished_out(multispecies, watched):
    options = {"target_sets": "quota", "forecast_from": "last_year", **FEW}
    records = whole_record(multispecies, sequences=100, scenario_years=True, **options)
    record = records[TARGET]
    fished_out = record.capelin_spawners == 0
    np.testing.assert_allclose(
        record.capelin_catch[~fished_out], record.quota[~fished_out], atol=1e-8
    )
    assert fished_out.any()
    assert (record.capelin_catch <= record.quota + 1e-8).all()
    # Resampled years are independent, so last year is a worse guide than the mean.
    risks = [
        (r.capelin_spawners[r.quota > 0] < 200).mean() for r in (records[TODAY], watched[0][TODAY])
    ]
    assert risks[0] > risks[1]


def test_without_fishing_cod_and_capelin_persist_and_herring_recur(watched):
    record = watched[0]["no fishing"]
    assert record.cod_stock[:, 20:].min() > 500
    assert record.capelin_stock[:, -20:].max(axis=1).min() > 500
    present = record.herring_stock[:, 20:] > 0
    arrivals = (present[:, 1:] & ~present[:, :-1]).sum(axis=1)
    assert arrivals.min() >= 1
    # One of 18 years in 6 has a year class, which is seen in three Octobers.
    assert present.mean() == pytest.approx(1 - (5 / 6) ** 3, abs=0.04)


def check_prior_draws(fit):
    options = {**FEW, "cod_f": [0.0, 1.5], "escapement": [0], "minimum_quota": 500}
    for record in whole_record(fit, group="prior", sequences=500, years=100, **options).values():
        assert np.isfinite(record).all()
        assert np.min(record) >= 0


@pytest.mark.thorough
@pytest.mark.slow
def test_nothing_goes_negative_or_nan_in_100_years_over_prior_draws(multispecies):
    check_prior_draws(multispecies)


@pytest.mark.slow
@pytest.mark.thorough
def test_nor_over_those_of_the_series():
    check_prior_draws(bb.fit("multispecies", "example", draws=4, tune=0, max_extensions=0))


@pytest.mark.slow
def test_results_do_not_depend_on_the_batches(multispecies, watched, monkeypatch):
    monkeypatch.setattr(loop, "_BATCH", 4 * 37)
    again = whole_record(multispecies, sequences=100, scenario_years=True, **FEW)
    np.testing.assert_allclose(again[TODAY], watched[0][TODAY], rtol=1e-6, atol=1e-6)


def test_new_years_vary_as_the_fit_says(multispecies):
    futures = Futures(multispecies, options_of(sequences=10, years=1000), 1)
    v, years, _ = futures.sequences(np.arange(10))
    x = years.departures
    kept = (x[:, 1:] * x[:, :-1]).sum(axis=1) / (x**2).sum(axis=1)
    np.testing.assert_allclose(kept, v["autocorrelation"], atol=0.13)
    shocks = x[:, 1:] - v["autocorrelation"][:, None] * x[:, :-1]
    np.testing.assert_allclose(shocks[..., :2].std(axis=1), v["half_value_sd"], rtol=0.1)
    assert set(np.unique(years.herring)) == {0, 5.605, 27.803, 33.21}


def test_the_built_in_rules_by_hand():
    rules = rules_of(options_of(**{**FEW, "minimum_quota": 50}), {})
    forecast = np.array([[1000.0], [250.0]]).repeat(len(rules), axis=1)
    quota, cod_f = decisions(rules, bb.Outlook(forecast, 0.3, *[None] * 5))
    careful = stats.lognorm(0.3, scale=1000).ppf(0.05) - 200
    np.testing.assert_allclose(quota, [[600, careful, careful, 0, 0], [0, 0, 50, 0, 0]])
    assert cod_f[0].tolist() == [0.4, 0.4, 0.4, 0.4, 0]


def test_the_scores_by_hand():
    spawners = [0, 0, 0, 100, 100, 100, 300, 100, 100, 300, 300, 300]
    quota = [9, 9, 0, 0, 0, 0, 40, 20, 0, 40, 0, 0]
    record = loop.Record(
        *np.array([quota, quota, [7] * 12, spawners, *[quota] * 5], float)[:, None, None]
    )
    scores = scores_of(record, options_of(years=12, dropped_years=2, collapse_years=4))
    assert scores.mean_catch.ravel().tolist() == [7, 10]
    assert scores.catch_variability.ravel() == pytest.approx([0, 160 / 9 / 10])
    assert [float(one.item()) for one in scores[3:8]] == pytest.approx([0.7, 0.6, 0.1, 1, 0])
    assert not scores_of(record, options_of(years=12, dropped_years=2)).collapse_risk


def test_the_peak_of_a_parabola_is_found_between_uneven_points():
    x = np.array([0.1, 0.2, 0.5, 0.6, 1.0])
    tops = np.array([0.27, 0.55, 0.7, 3.0, -1.0])
    where, height = peak(x, np.vstack([5 - (x - tops[:, None]) ** 2, np.zeros(5)]))
    np.testing.assert_allclose(where, [0.27, 0.55, 0.7, 1.0, 0.1, 0.1])
    np.testing.assert_allclose(height, [5, 5, 5, 1, 5 - 1.1**2, 0])


def test_the_run_reports_optima_catches_and_risks(default, run_folder):
    summary = pd.read_csv(run_folder / "strategy" / "summary.csv", dtype={"group": str})
    best = summary[summary.variable == "optimal_escapement"]
    assert best.group.tolist() == ["0.1", "0.2", "0.3", "0.4", "0.5", "0.7", "1"]
    assert set(best.unit) == {"kt"}
    assert (best.q05 < best.q95).all()
    assert f"capelin, {TODAY}" in set(summary.group[summary.variable == "mean_catch"])
    assert summary[summary.variable == "collapse_risk"].q95.isna().all()
    rules = pd.read_csv(run_folder / "strategy" / "rules.csv").set_index("rule")
    assert len(rules) == 7 * 9 + 8 + 2
    careful = rules[(rules.kind == "precautionary") & (rules.minimum_quota_kt == 0)]
    assert careful.p_closed.is_monotonic_increasing
    assert careful.p_below_limit.is_monotonic_decreasing
    assert rules.p_below_limit["no capelin fishing"] < careful.p_below_limit.min()
    assert 0 < rules.p_below_limit_when_open[TODAY] < 0.1
    assert rules.p_closed[f"{TODAY}, at least 50 kt"] == 0
    assert "Yield against risk" in (run_folder / "report.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"options": {"sequenses": 10}}, "Did you mean 'sequences'"),
        ({"options": {"years": 25}}, "give 30 or more"),
        ({"options": {"cod_f": [0.4, -1]}}, "options.cod_f"),
        ({"options": {"collapse_years": 61}}, "at most the 60 years"),
        ({"options": {"plankton_scaling": 5.0}}, "would change the multispecies fit"),
        ({"rules": {"mine": 200}}, "its value a function"),
        ({"rules": {"no fishing": max}}, "name of a built-in rule"),
        ({"rules": max}, "given by name"),
    ],
)
def test_bad_settings_are_named(multispecies, settings, words):
    with pytest.raises(bb.InputError, match=words):
        bb.simulate("strategy", fits=multispecies, **settings)


@pytest.mark.parametrize("answer", [None, -1, float("nan"), "50", (50, 9), (1, 2, 3), True])
def test_a_bad_answer_of_a_rule_is_named(answer):
    rules = rules_of(options_of(**FEW), {"mine": lambda outlook: answer})
    with pytest.raises(bb.InputError, match="The rule 'mine' gave"):
        decisions(rules, bb.Outlook(*np.ones((7, 2, len(rules)))))


def test_a_rule_that_raises_is_named_with_what_it_saw():
    rules = rules_of(options_of(**FEW), {"mine": lambda outlook: 1 / 0})
    with pytest.raises(ZeroDivisionError, match="the rule 'mine', when it was given Outlook"):
        decisions(rules, bb.Outlook(*np.ones((7, 2, len(rules)))))


def test_a_list_may_be_one_number_or_an_array():
    options = options_of(cod_f=0.4, escapement=np.arange(300, 0, -100))
    assert (options.cod_f, options.escapement) == ([0.4], [100, 200, 300])


@pytest.mark.slow
def test_a_users_cod_f_is_reported_and_a_best_at_the_edge_is_not_called_exact(
    multispecies, tmp_path
):
    options = {
        "sequences": 10,
        "cod_f": [0.1, 0.15, 0.2],
        "escapement": 600,
        "precautionary_escapement": [],
    }
    run = bb.simulate(
        "strategy", fits=multispecies, options=options, rules={"low": lambda _: (0, 0.1)}
    )
    rules = run.rules().set_index("rule")
    assert rules.cod_f["low"] == 0.1
    page = bb.report(run, tmp_path / "report.html").read_text("utf-8")
    assert "0.200 or more" in page
    assert "cod F 0.2, escapement 600 kt" in page


def test_other_fits_and_other_kinds_are_refused(default, recruitment, run_folder, tmp_path):
    with pytest.raises(
        bb.InputError, match="multispecies or of assessment, and not on recruitment"
    ):
        bb.simulate("strategy", fits=recruitment)
    with pytest.raises(bb.InputError, match="not by the yield"):
        bb.simulate("yield", rules={})
    shutil.copy(run_folder / "yield" / "simulation.nc", tmp_path)
    with pytest.raises(bb.InputError, match="holds a yield simulation"):
        default.save(tmp_path)
    assert bb.load_simulation(tmp_path).kind == "yield"


def test_a_run_saved_in_format_1_opens_and_reports_a_users_rule_as_text(tmp_path):
    saved = bb.load_simulation(Path(__file__).parents[1] / "fixtures" / "strategy_format_1")
    name = saved.rules().rule.iloc[-1]
    assert name == "=half <b>$x$"
    page = bb.report(saved, tmp_path / "report.html").read_text("utf-8")
    assert ("=half &lt;b&gt;$x$" in page, "<b>$" in page) == (True, False)
    saved.save(tmp_path)
    assert pd.read_csv(tmp_path / "rules.csv").rule.iloc[-1] == f"'{name}"
    pd.testing.assert_frame_equal(bb.load_simulation(tmp_path).summary(), saved.summary())
