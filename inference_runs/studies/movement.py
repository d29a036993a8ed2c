"""The movement model beside Huse et al. (2004), and its calibration to the survey stations."""

from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

import bayes_barents as bb
from studies.toolkit import Results, bold, figure, fitted, kept, loaded, study, table

ENERGY = ("zooplankton_energy", "capelin_respiration", "cod_respiration")
BORROWED = dict(zip(ENERGY, (5533, 1, 1), strict=True))
SURVEYED_AUTUMNS = range(2004, 2015)
# By label: the simulation's variable, the paper's column, their factors to this unit, and decimals.
OUTCOMES = {
    "Consumption by cod (kt a year)": ("consumption", "consumption_million_t", 1, 1000, 0),
    "Spawners that arrive (%)": ("spawning_success", "spawning_proportion", 100, 100, 0),
    "Capelin at age 2 (g)": ("capelin_weight", "capelin_age2_weight_g", 1, 1, 1),
    "Cod at age 6 (g)": ("cod_weight", "cod_age6_weight_g", 1, 1, 0),
}
EATEN, ARRIVED, CAPELIN_GRAMS, _ = OUTCOMES
STARVED = "Capelin that starve (%)"
# By the paper's case: a label, the values that change, and the options.
CHANGES = {
    "random_search": ("Cod search at random", {}, {"random_search": True}),
    "half_saturation_x0.1": ("$K_C$ ÷ 10", {"half_saturation": 0.0001}, {}),
    "half_saturation_x10": ("$K_C$ × 10", {"half_saturation": 0.01}, {}),
    "other_food_0.4": ("Other food of 0.4", {"other_food": 0.4}, {}),
    "other_food_0": ("No other food", {"other_food": 0.0}, {}),
}
LABELS = {
    "capelin_winter_temperature": "Immature capelin's winter limit (°C)",
    "mature_capelin_temperature": "Mature capelin's winter limit (°C)",
    "capelin_winter_direction": "Immature capelin's winter heading (°)",
    "mature_capelin_direction": "Mature capelin's winter heading (°)",
    "capelin_summer_direction": "Capelin's summer heading (°)",
    "capelin_winter_speed": "Capelin's winter speed",
    "capelin_summer_speed": "Capelin's summer speed",
    "capelin_run_delay": "Start of the spawning run (days after 1 February)",
    "cod_lower_temperature": "Cod's lower limit (°C)",
    "cod_winter_speed": "Cod's winter speed",
    "cod_summer_speed": "Cod's summer speed",
    "half_saturation": "Half-saturation, $K_C$",
    "other_food": "Feeding level from other food, $f_0$",
    "zooplankton_energy": "Energy in zooplankton (J/g)",
    "capelin_respiration": "Factor on capelin's respiration",
    "cod_respiration": "Factor on cod's respiration",
}
RIVALS = {
    "calibrated": "Calibrated rule",
    "preset 10": "Rule 10",
    "staying put": "Fish stay where they are",
    "uniform sea": "Fish spread evenly",
}


def fixed(values: dict[str, float]) -> dict[str, dict[str, Any]]:
    return {name: {"dist": "DiracDelta", "c": float(value)} for name, value in values.items()}


def outcomes(simulation: bb.Simulation) -> pd.DataFrame:
    """A row for each run."""
    runs = simulation.group("draws").isel(chain=0)
    runs = runs.sel(month="all", capelin_age="age 2", cod_age="age 6", species="capelin")
    columns = {label: factor * runs[name] for label, (name, _, factor, *_) in OUTCOMES.items()}
    columns |= {STARVED: 100 * runs.starved, "overlap_days": runs.overlap_days}
    return pd.DataFrame({label: values.to_numpy() for label, values in columns.items()})


def simulated(values: dict[str, float], data: str | None = None, **options: Any) -> pd.DataFrame:
    return kept(
        f"movement, {values}, {data}, {options}",
        lambda: outcomes(bb.simulate("movement", data, priors=fixed(values), options=options)),
    )


def papers_outcomes() -> pd.DataFrame:
    """A row for each rule."""
    printed = bb.paper_table("published/2004_simulation_results").set_index("simulation")
    return pd.DataFrame({label: of[3] * printed[of[1]] for label, of in OUTCOMES.items()})


def shown(label: str, value: float) -> str:
    return figure(value, OUTCOMES[label][-1])


def rule_10() -> dict[str, float]:
    """With the paper's feeding, and without the energy budget, which it does not print."""

    def work() -> dict[str, float]:
        options = {"rule": 10, "feeding": "paper", "runs": 1, "individuals": 500}
        runs = bb.simulate("movement", options=options).group("runs")
        return {str(name): runs[name].item() for name in runs if name not in ENERGY}

    return kept("movement, the values of rule 10", work)


def surveyed_grams() -> pd.Series:
    """Of capelin at age 2, by the autumn before."""
    grams = loaded("public")["capelin_at_age"].query("age == 2").set_index("year").weight_g
    return grams.rename(lambda year: year - 1)


def converged_fit(**settings: Any) -> bb.Fit:
    fit = fitted("movement", "public", **settings)
    fit.require_converged("the manual cannot quote it")
    return fit


def energy_budget() -> xr.Dataset:
    """The posterior from the observed weights, under the paper's rule."""
    # The stations get no weight, or the fish would grow to whatever size swims at the best speed.
    priors = fixed(rule_10() | {"independent_patches": 1e-6})
    # With no upper bound, a chain can stick at 13,000 J/g, far outside the emulator's runs.
    priors["zooplankton_energy"] = {"dist": "Uniform", "lower": 2000, "upper": 6500}
    return converged_fit(priors=priors, options={"design_runs": 64}).group("posterior")


def beside_the_paper(budget: dict[str, float]) -> str:
    options = {"rule": 10, "feeding": "paper", "runs": 2}
    idealised, borrowed = (simulated(values, **options).mean() for values in (budget, BORROWED))
    years = pd.DataFrame(
        simulated(budget, "public", **options, year=year).mean() for year in SURVEYED_AUTUMNS
    )
    rows = [
        (
            label,
            shown(label, papers_outcomes()[label][10]),
            shown(label, idealised[label]),
            "{} ({}–{})".format(*(shown(label, x) for x in years[label].quantile([0.5, 0, 1]))),
            shown(label, borrowed[label]),
        )
        for label in OUTCOMES
    ]
    headings = ["Rule 10", "The paper", "Idealised sea", "Surveyed seas", "Borrowed budget"]
    seen = surveyed_grams()[[*SURVEYED_AUTUMNS]]
    return (
        f"{table(headings, rows)}\n\nIn the same years, the surveys found capelin of "
        f"{seen.min():.1f}–{seen.max():.1f} g at age 2. With the borrowed budget, "
        f"{borrowed[STARVED]:.0f}% of the capelin starve."
    )


def sensitivities(budget: dict[str, float]) -> str:
    values = budget | {name: rule_10()[name] for name in ("half_saturation", "other_food")}
    base, rows = simulated(values, runs=2)[EATEN].mean(), []
    for case, printed in bb.paper_table("published/2004_sensitivity").itertuples(index=False):
        label, changed, options = CHANGES[case]
        change = 100 * (simulated(values | changed, runs=2, **options)[EATEN].mean() / base - 1)
        rows.append((label, *(f"{figure(one, signed=True)}%" for one in (printed, change))))
    return table(["Change to rule 10", "The paper", "Here"], rows)


def fifteen_rules(budget: dict[str, float]) -> str:
    printed = papers_outcomes()
    ours = simulated(budget, rule="presets", feeding="paper").set_index(printed.index)
    rows = [
        (
            bold(rule, rule == 10),
            *(f"{shown(of, ours[of][rule])} / {shown(of, printed[of][rule])}" for of in OUTCOMES),
        )
        for rule in printed.index
    ]
    ranks = (figure(ours[of].corr(printed[of], "spearman"), 2) for of in OUTCOMES)
    return table(["Rule", *OUTCOMES], [*rows, ("Rank correlation", *ranks)])


@study("movement")
def movement_against_paper() -> Results:
    posterior = energy_budget()
    budget = {name: float(posterior[name].median()) for name in ENERGY}
    rows = [(LABELS[n], figure(BORROWED[n]), bb.estimate(posterior[n])) for n in ENERGY]
    return {
        "budget": table(["Parameter", "As borrowed", "Fitted under rule 10"], rows),
        "rule_10": beside_the_paper(budget),
        "sensitivities": sensitivities(budget),
        "rules": fifteen_rules(budget),
    }


def held_out_table(scores: pd.DataFrame) -> str:
    means = scores.groupby(["survey", "rule"], sort=False)[["mismatch", "centre_miss"]].mean()
    rows = [
        (
            survey.capitalize(),
            *("{:.2f} ({:.0f} km)".format(*means.loc[survey, rule]) for rule in RIVALS),
        )
        for survey in scores.survey.unique()
    ]
    wide = scores.pivot(index=["year", "survey"], columns="rule", values="mismatch")
    wins = ((wide.calibrated < wide[rival]).sum() for rival in [*RIVALS][1:])
    rows += [
        ("Mean mismatch", *(figure(wide[rule].mean(), 2) for rule in RIVALS)),
        (f"Of {len(wide)} surveys, the calibrated rule is better in", "", *wins),
    ]
    presets = wide.filter(like="preset").mean().rename(lambda name: name.split()[1]).sort_values()
    return (
        f"{table(['Survey', *RIVALS.values()], rows)}\n\nThe paper's fifteen rules have mean "
        f"mismatches of {presets.min():.2f}–{presets.max():.2f}. Rule {presets.index[0]} does "
        f"best, and the paper's own choice, rule 10, is number {presets.index.get_loc('10') + 1}."
    )


def emulator_sentence(errors: pd.DataFrame, fit: bb.Fit) -> str:
    ratios, inside, widths = errors.error / errors.stated, [], {}
    for name in ("cod_growth", "capelin_growth"):
        low, high = fit.group("posterior_predictive")[name].quantile(
            [0.05, 0.95], ("chain", "draw")
        )
        seen = fit.group("observed_data")[name]
        inside += [*((low < seen) & (seen < high)).to_numpy()]
        widths[name] = float(np.exp((high - low).median()))
    return (
        f"At posterior draws, the emulator misses the full simulator by {ratios.min():.1f} to "
        f"{ratios.max():.1f} times its own estimate of that error. Of the {len(inside)} "
        f"observations of growth, {sum(inside)} lie inside their 90% predictive intervals. A "
        f"typical interval spans a factor of {widths['cod_growth']:.1f} for cod, and of "
        f"{widths['capelin_growth']:.1f} for capelin."
    )


def arrivals_with_rule_10s(names: list[str]) -> str:
    """Rule 10's values take the place of the posterior's."""
    fit = converged_fit()
    for name in names:
        fit.idata.posterior[name].values[:] = rule_10()[name]
    return bb.estimate(outcomes(bb.simulate("movement", fits=fit, options={"runs": 6}))[ARRIVED])


def last_year_table(fit: bb.Fit) -> str:
    year, printed = SURVEYED_AUTUMNS[-1], papers_outcomes().loc[10]
    runs = kept(
        f"movement, calibrated, {year}",
        lambda: outcomes(bb.simulate("movement", fits=fit, options={"year": year})),
    )
    overlap = fitted("consumption", "public").group("posterior").overlap_days
    beside = {label: f"{shown(label, printed[label])} in the paper" for label in OUTCOMES}
    beside[CAPELIN_GRAMS] += f", and {surveyed_grams()[year]:.1f} in that year's survey"
    rows = [(label, bb.estimate(runs[label]), beside[label]) for label in OUTCOMES]
    rows.append(
        (
            "Overlap (days)",
            bb.estimate(runs.overlap_days),
            f"{bb.estimate(overlap.sel(feeding_year=year + 1))} in `consumption`",
        )
    )
    heading = ["mature_capelin_direction"]
    for label, names in (
        ("with rule 10's heading for mature capelin", heading),
        (
            "with its winter speed and temperature limit too",
            [*heading, "capelin_winter_speed", "mature_capelin_temperature"],
        ),
    ):
        arrived = kept(f"movement, rule 10's {names}", lambda n=names: arrivals_with_rule_10s(n))
        rows.append((f"{ARRIVED}, {label}", arrived, ""))
    return table([f"From October {year}", "Calibrated rule", "For comparison"], rows, labels=3)


@study("movement", "consumption")
def movement_calibration() -> Results:
    fit = converged_fit()

    def hindcast() -> tuple[pd.DataFrame, pd.DataFrame]:
        check = bb.check("hindcast", fit)
        return check.table, check.figures["emulator"]

    scores, errors = kept("movement, hindcast", hindcast)
    posterior, papers = fit.group("posterior"), {n: f"{v:g}" for n, v in rule_10().items()}
    rows = [(label, bb.estimate(posterior[n]), papers.get(n, "")) for n, label in LABELS.items()]
    return {
        "held_out": held_out_table(scores),
        "parameters": table(["Parameter", "Median (90% interval)", "Rule 10"], rows),
        "last_year": last_year_table(fit),
        "emulator": emulator_sentence(errors, fit),
    }
