"""The tables of docs/cohort.md and docs/yield.md. It needs the public data, and 15 minutes."""

from pathlib import Path

import numpy as np

import bayes_barents as bb

OUT = Path(__file__).parent / "out"
DATA = {name: bb.load_data(name) for name in ("papers", "public")}
COHORTS = [
    ("papers", {}),
    ("papers", {"spawning_is_evidence": False}),
    ("papers", {"likelihood": "least_squares"}),
    ("public", {"likelihood": "least_squares", "first_year": 1973, "last_year": 1980}),
    ("public", {}),
    ("public", {"spawning_is_evidence": False}),
    ("public", {"ages": [2]}),
]
YIELDS = [("papers", {"parameters": "paper"}), ("papers", {}), ("public", {})]
ONE_CHANGE = [
    ("papers", {"priors": {"natural_mortality": {"dist": "DiracDelta", "c": 0.057}}}),
    ("public", {"options": {"spawning_is_evidence": False}}),
]


def print_row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


for data, options in COHORTS:
    fit = bb.fit("cohort", DATA[data], options=options)
    posterior = fit.group("posterior")
    names = ("maturing_length", "natural_mortality", "maturation_intensity")
    cells = (bb.estimate(posterior[name]) if name in posterior else "" for name in names)
    print_row(data, options, *cells, f"converged: {fit.converged}")
    if (data, options) == ("public", {}):
        fit.save(OUT / "cohort_public")
        ours = fit.summary().query("variable == 'spawning_biomass'")
        both = ours.merge(DATA[data]["official_spawning_biomass"], on="year")
        inside = both.biomass_kt.between(both.q05, both.q95).sum()
        ratio = np.median(both.q50 / both.biomass_kt)
        print(f"Parents are {ratio:.2f} times ICES's, which is inside in {inside} of {len(both)}.")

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

for data, change in ONE_CHANGE:
    simulation = bb.simulate("yield", fits=bb.fit("stock", DATA[data], **change))
    equal = simulation.group("draws").sel(pattern="equal")
    cells = (bb.estimate(equal.msy), bb.estimate(equal.spawning_biomass_at_msy))
    print_row(data, change, *cells, f"converged: {simulation.converged}")

curve = bb.fit("recruitment", DATA["public"])
print(f"\nRecruitment on public; converged: {curve.converged}")
print(curve.summary().query("year.isna()")[["variable", "q05", "q50", "q95"]])
curve.save(OUT / "recruitment_public")
