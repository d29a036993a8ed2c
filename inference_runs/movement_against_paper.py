"""The tables of docs/movement-results.md. It needs the public data, and 20 minutes."""

from pathlib import Path

import bayes_barents as bb

OUT = Path(__file__).parent / "out"
PAPERS = {"half_saturation": 0.001, "other_food": 0.2}
CASES = {
    "base": {},
    "random_search": {},
    "half_saturation_x0.1": {"half_saturation": 0.0001},
    "half_saturation_x10": {"half_saturation": 0.01},
    "other_food_0.4": {"other_food": 0.4},
    "other_food_0": {"other_food": 0.0},
}


def print_row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


draws = bb.simulate("movement", options={"rule": "presets", "feeding": "paper"}).group("draws")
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

eaten = {}
for case, changes in CASES.items():
    fixed = {name: {"dist": "DiracDelta", "c": value} for name, value in (PAPERS | changes).items()}
    options = {"runs": 2, "random_search": case == "random_search"}
    draws = bb.simulate("movement", priors=fixed, options=options).group("draws")
    eaten[case] = float(draws.consumption.sel(month="all").mean())
    print_row(
        case, f"{eaten[case] / eaten['base'] - 1:+.0%}", draws.starved.mean("draw").values.round(2)
    )

if not (OUT / "movement_fit").exists():
    bb.fit("movement", "public").save(OUT / "movement_fit")
fit = bb.load_fit(OUT / "movement_fit")
print(fit.converged, fit.summary()[["variable", "group", "q05", "q50", "q95"]].round(3).to_string())
check = bb.check("hindcast", fit)
print(
    check.sentence,
    check.table.groupby(["survey", "rule"]).mean().round(3),
    check.figures["emulator"].round(3),
    sep="\n",
)
bb.report(check, check.save(OUT / "movement_hindcast") / "report.html")
simulation = bb.simulate("movement", fits=fit)
print(simulation.summary()[["variable", "year", "group", "q05", "q50", "q95"]].round(2).to_string())
bb.report(simulation, simulation.save(OUT / "movement") / "report.html")
