"""The tables of docs/cohort.md and docs/yield.md. It needs the public data, and 15 minutes."""

from pathlib import Path

import numpy as np

import bayes_barents as bb

OUT = Path(__file__).parent / "out"
DATA = {name: bb.load_data(name) for name in ("papers", "public")}
FIXED = {"dist": "DiracDelta"}
LEAST_SQUARES = {"likelihood": "least_squares"}
COHORTS = [
    ("public", {"options": LEAST_SQUARES | {"first_year": 1973, "last_year": 1980}}),
    ("papers", {"options": LEAST_SQUARES}),
    ("papers", {}),
    ("papers", {"options": {"last_early_survey": 0}}),
    ("public", {}),
    ("public", {"priors": {"returning_share": FIXED | {"c": 0}}}),
    ("public", {"options": {"cod_predation": False}}),
    ("public", {"options": {"last_early_survey": 0}}),
    ("public", {"options": {"spawning_is_evidence": False}}),
]
YIELDS = [("papers", {"parameters": "paper"}), ("papers", {}), ("public", {})]
ONE_CHANGE = [
    ("papers", {"priors": {"natural_mortality": FIXED | {"c": 0.057}}}),
    ("public", {"options": {"cod_predation": False}}),
]


def print_row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


for data, change in COHORTS:
    fit = bb.fit("cohort", DATA[data], **change)
    posterior = fit.group("posterior")
    names = ("maturing_length", "natural_mortality", "maturation_intensity")
    names += ("returning_share", "early_survey_scale")
    cells = [bb.estimate(posterior[name]) if name in posterior else "" for name in names]
    parents = fit.summary().query("variable == 'spawning_biomass'")
    both = parents.merge(DATA["public"]["official_spawning_biomass"], on="year")
    if len(both):
        inside = both.biomass_kt.between(both.q05, both.q95).sum()
        cells.append(f"{np.median(both.q50 / both.biomass_kt):.2f}; {inside} of {len(both)} inside")
    early = parents.query("1974 <= year <= 1979").q50.round().tolist()
    print_row(data, change, *cells, early, f"converged: {fit.converged}")

for data, options in YIELDS:
    simulation = bb.simulate("yield", DATA[data], options=options)
    draws = simulation.group("draws")
    print(f"\n{data} {options}; converged: {simulation.converged}")
    print("Unsettled:", draws.unsettled.any("pattern").sum(("chain", "draw")).to_series().to_dict())
    for summary in (simulation.summary(), simulation.fits["stock"].summary().query("year.isna()")):
        print(summary[["variable", "group", "mean", "q05", "q50", "q95"]].to_string(index=False))
    simulation.save(OUT / f"yield_{data}_{options.get('parameters', 'posterior')}")
    if options:
        own_growth = bb.simulate("yield", fits=simulation.fits["stock"]).summary()
        print("With fitted growth:", own_growth.query("variable == 'msy'").q50.round().tolist())
    if data == "public":
        median = {"typical_year": "median", "cases": []}
        usual = bb.simulate("yield", fits=simulation.fits["stock"], options=median).summary()
        print("With the median mortality:", usual.query("variable == 'msy'").q50.round().tolist())

for data, change in ONE_CHANGE:
    simulation = bb.simulate(
        "yield", fits=bb.fit("stock", DATA[data], **change), options={"cases": []}
    )
    equal = simulation.group("draws").sel(pattern="equal")
    cells = (bb.estimate(equal.msy), bb.estimate(equal.spawning_biomass_at_msy))
    print_row(data, change, *cells, f"converged: {simulation.converged}")

curve = bb.fit("recruitment", DATA["public"])
print(f"\nRecruitment on public; converged: {curve.converged}")
print(curve.summary().query("year.isna()")[["variable", "q05", "q50", "q95"]])
curve.save(OUT / "recruitment_public")
