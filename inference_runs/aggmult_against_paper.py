"""The tables and figures of docs/multispecies-results.md. It needs the public data.

Fits that are already in out/ are reused.
"""

from pathlib import Path

import numpy as np

import bayes_barents as bb
from bayes_barents.formatting import estimate, known_estimate
from bayes_barents.reporting.figures.drawing import house_style
from bayes_barents.reporting.sections.models.multispecies import stock_panels

OUT = Path(__file__).parent / "out"
SAME_GROWTH = {"cod_weight_growth": {"dist": "DiracDelta", "c": 130}}
FITS = {
    "appendix_2": ("papers", {}),
    "appendix_5": ("papers", {"options": {"plankton_scaling": 5.0}}),
    "same_growth_2": ("papers", {"priors": SAME_GROWTH}),
    "same_growth_5": ("papers", {"priors": SAME_GROWTH, "options": {"plankton_scaling": 5.0}}),
    "series": ("public", {}),
    "uncorrelated": ("public", {"priors": {"correlation_concentration": {"c": 1000}}}),
}
SCENARIOS = {"scenario_years": True}
ONLY_COD = {"escapement": [600], "precautionary_escapement": [], "sequences": 500}
RUNS = [
    ("series", {}),
    ("appendix_2", SCENARIOS),
    ("appendix_5", SCENARIOS),
    ("appendix_2", {}),
    ("appendix_5", {}),
    ("same_growth_2", ONLY_COD),
    ("same_growth_5", ONLY_COD),
]


def fitted(name: str) -> bb.Fit:
    folder, (data, changes) = OUT / f"multispecies_{name}", FITS[name]
    if not (folder / "posterior.nc").exists():
        bb.fit("multispecies", data, **changes).save(folder)
    return bb.load_fit(folder)


def print_row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


for name in FITS:
    fit = fitted(name)
    print(
        f"\n{name}: converged {fit.converged}",
        *(c.finding for c in fit.convergence),
        *fit.extensions,
    )
    rows = fit.summary().query("year.isna() and sd > 0")
    print(rows[["variable", "group", "q05", "q50", "q95"]].round(3).to_string(index=False))

series = fitted("series")
posterior = series.group("posterior")
print("Eaten a year:", estimate(posterior.yearly_consumption.mean("year")))
print("Of that in winter:", estimate(posterior.consumption.mean("year")))
print(
    "Mean departures:", posterior.departures.mean(("chain", "draw", "survey_year")).values.round(2)
)
with house_style():
    for (axes, _), stock in zip(stock_panels(series), ("capelin", "cod"), strict=True):
        model, seen = (np.log(line.get_ydata()) for line in axes.lines)
        print(
            stock,
            "correlation, bias and spread of the logs:",
            np.corrcoef(model, seen)[0, 1],
            (model - seen).mean(),
            (model - seen).std(),
        )
        axes.legend(loc="lower right", bbox_to_anchor=(1.03, 0.96), ncols=2)
        axes.figure.savefig(OUT / f"multispecies_{stock}.png", dpi=100)

for name, options in RUNS:
    simulation = bb.simulate("strategy", fits=fitted(name), options=options)
    simulation.save(OUT / f"strategy_{name}{'_scenarios' * (options == SCENARIOS)}")
    draws = simulation.group("draws")
    print(f"\n{name} {options}")
    for what, given in (("escapement", "cod_f"), ("cod_f", "escapement_kt")):
        for value in draws[given].values if f"optimal_{what}" in draws else ():
            one = draws.sel({given: value})
            own, catch = (
                known_estimate(one[f"{of}_{what}"]) for of in ("optimal", "catch_at_optimal")
            )
            print_row(given, value, own, catch, f"for all: {float(one[f'best_{what}'][0, 0]):.3g}")
    rules = simulation.rules().set_index("rule").query("cod_f in (0, 0.4)")
    print(rules.filter(regex="catch_kt|capelin_catch_v|^p_|risk|record").round(2).to_string())
