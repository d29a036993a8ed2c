"""The tables of docs/movement-results.md. It needs the public data, and half an hour.

Fits that are already in out/ are reused.
"""

from pathlib import Path

import bayes_barents as bb

OUT = Path(__file__).parent / "out"
ENERGY = ("zooplankton_energy", "capelin_respiration", "cod_respiration")
CASES = {
    "base": ({}, {}),
    "random search": ({}, {"random_search": True}),
    "KC ÷ 10": ({"half_saturation": 0.0001}, {}),
    "KC × 10": ({"half_saturation": 0.01}, {}),
    "other food 0.4": ({"other_food": 0.4}, {}),
    "other food 0": ({"other_food": 0.0}, {}),
    "borrowed energy budget": (dict(zip(ENERGY, (5533, 1, 1), strict=True)), {}),
}
SHOWN = ["variable", "group", "q05", "q50", "q95"]


def print_row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def fixed(values: dict[str, float]) -> dict[str, dict]:
    return {name: {"dist": "DiracDelta", "c": float(value)} for name, value in values.items()}


def fitted(name: str, **changes: dict) -> bb.Fit:
    if not (OUT / name / "posterior.nc").exists():
        bb.fit("movement", "public", **changes).save(OUT / name)
    fit = bb.load_fit(OUT / name)
    print(name, fit.converged, fit.summary()[SHOWN].round(3).to_string(), flush=True)
    return fit


# The paper prints no energy budget. It is fitted to the surveyed weights, under the paper's rule.
runs = bb.simulate("movement", options={"rule": 10, "feeding": "paper", "runs": 2}).group("runs")
rule_10 = {name: runs[name][0] for name in runs if name not in ENERGY}
# The stations get no weight, or the fish would grow to whatever size swims at the best speed.
priors = fixed(rule_10 | {"independent_patches": 1e-6})
# With no upper bound, a chain can stick at 13,000 J/g, far outside the emulator's runs.
priors["zooplankton_energy"] = {"dist": "Uniform", "lower": 2000, "upper": 6500}
posterior = fitted("movement_energy", priors=priors, options={"design_runs": 64}).group("posterior")
budget = {name: posterior[name].median() for name in ENERGY}

options = {"rule": "presets", "feeding": "paper"}
draws = bb.simulate("movement", priors=fixed(budget), options=options).group("draws")
table = bb.paper_table("published/2004_simulation_results")
pairs = [
    (1000 * table.consumption_million_t, draws.consumption.sel(month="all")),
    (100 * table.spawning_proportion, 100 * draws.spawning_success),
    (table.capelin_age2_weight_g, draws.capelin_weight.sel(capelin_age="age 2")),
    (table.cod_age6_weight_g, draws.cod_weight.sel(cod_age="age 6")),
]
for at, rule in enumerate(table.simulation):
    print_row(rule, *(f"{float(ours[0, at]):,.4g} / {its[at]:,g}" for its, ours in pairs))
print(
    "Rank correlations:",
    [round(its.corr(ours[0].to_series(), "spearman"), 2) for its, ours in pairs],
)

eaten, feeding = {}, {name: rule_10[name] for name in ("half_saturation", "other_food")}
for case, (values, options) in CASES.items():
    priors = fixed(budget | feeding | values)
    draws = bb.simulate("movement", priors=priors, options={"runs": 2} | options).group("draws")
    draws = draws.sel(month="all", capelin_age="age 2", cod_age="age 6").mean(("chain", "draw"))
    eaten[case] = float(draws.consumption)
    weights = (f"{draws[name]:.4g} g" for name in ("capelin_weight", "cod_weight"))
    change = f"{eaten[case] / eaten['base'] - 1:+.0%}"
    print_row(case, round(eaten[case]), change, *weights, draws.starved.values.round(2))

public = bb.load_data("public")
surveyed = public["capelin_at_age"].query("age == 2").set_index("year").weight_g
for year in range(2004, 2015):
    options = {"rule": 10, "feeding": "paper", "runs": 2, "year": year}
    draws = bb.simulate("movement", public, priors=fixed(budget), options=options).group("draws")
    draws = draws.sel(month="all", capelin_age="age 2", cod_age="age 6").mean(("chain", "draw"))
    ours = (f"{draws[name]:.4g}" for name in ("consumption", "capelin_weight", "cod_weight"))
    print_row(year, *ours, f"surveyed capelin {surveyed[year + 1]:.3g}")

fit = fitted("movement_fit")
check = bb.check("hindcast", fit)
print(
    check.sentence,
    check.table.groupby(["survey", "rule"]).mean().round(3).to_string(),
    check.table.groupby("rule").mismatch.mean().sort_values().round(3),
    check.figures["emulator"].round(3),
    sep="\n",
)
bb.report(check, check.save(OUT / "movement_hindcast") / "report.html")
for name, given in (("movement", {"fits": fit}), ("movement_idealised", {})):
    simulation = bb.simulate("movement", **given)
    print(name, simulation.summary()[SHOWN].round(2).to_string())
    bb.report(simulation, simulation.save(OUT / name) / "report.html")

# Why so few spawners arrive: rule 10's values replace the posterior's, one more at a time.
for name in ("mature_capelin_direction", "capelin_winter_speed", "mature_capelin_temperature"):
    fit.idata.posterior[name].values[:] = rule_10[name]
    draws = bb.simulate("movement", fits=fit, options={"runs": 6}).group("draws")
    print(name, bb.estimate(100 * draws.spawning_success))
