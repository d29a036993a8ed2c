"""The tables of docs/which-model.md. It needs the public data.

Fits that are already in out/ are reused.
"""

from pathlib import Path

import bayes_barents as bb

OUT = Path(__file__).parent / "out"
FOLDERS = {
    "assessment": "assessment_public",
    "consumption": "consumption_public",
    "cohort": "cohort_public",
    "predation": "predation_public",
    "multispecies": "multispecies_series",
}
YEARS = (1985, 1988, 1991, 1992, 1993)


def fitted(model: str) -> bb.Fit:
    folder = OUT / FOLDERS[model]
    if not (folder / "posterior.nc").exists():
        bb.fit(model, "public").save(folder)
    return bb.load_fit(folder)


fits = {model: fitted(model) for model in FOLDERS}
print("Converged:", {model: fit.converged for model, fit in fits.items()})
for name in ("spawning_biomass", "consumption", "immature_cod_consumption"):
    print(f"\n| {name} | {' | '.join(map(str, YEARS))} |")
    for model, fit in fits.items():
        posterior = fit.group("posterior")
        if name not in posterior:
            continue
        draws = posterior[name]
        if name == "spawning_biomass":
            draws = draws / posterior.get("acoustic_scaling", 1)
        draws = draws.rename({draws.dims[-1]: "winter"})
        cells = (bb.estimate(draws.sel(winter=y)) if y in draws.winter else "" for y in YEARS)
        print(f"| `{model}` | {' | '.join(cells)} |")
bb.report(list(fits.values()), OUT / "one_answer.html")
