"""The tables and figures of docs/multispecies-results.md. It needs the public data.

Fits and simulations that are already in out/ are reused.
"""

from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import xarray as xr

import bayes_barents as bb

OUT = Path(__file__).parent / "out"
UNTIED = {"half_value_power": {"dist": "DiracDelta", "c": 0}}
SMALL_AREA = {"area": {"dist": "DiracDelta", "c": 125}}
SAME_GROWTH = {"cod_weight_growth": {"dist": "DiracDelta", "c": 130}}
ALL_YEAR, FIVE = {"mature_cod_eat_forage": "all_year"}, {"plankton_scaling": 5.0}
FITS = {
    "series": ("public", {}),
    "appendix": ("papers", {}),
    "text": ("papers", {"priors": UNTIED}),
    "paper_2": ("papers", {"priors": UNTIED, "options": ALL_YEAR}),
    "paper_5": ("papers", {"priors": UNTIED, "options": ALL_YEAR | FIVE}),
    "small_area": ("papers", {"priors": UNTIED | SMALL_AREA, "options": ALL_YEAR | FIVE}),
    "same_growth_2": ("papers", {"priors": SAME_GROWTH}),
    "same_growth_5": ("papers", {"priors": SAME_GROWTH, "options": FIVE}),
}
FEWER = {"sequences": 300, "precautionary_escapement": [200], "minimum_quota": 0}
SCENARIOS = FEWER | {"scenario_years": True}
ONLY_COD = FEWER | {"escapement": [600], "precautionary_escapement": []}
RUNS = {
    "paper_2": ("paper_2", SCENARIOS),
    "paper_5": ("paper_5", SCENARIOS),
    "younger_cod": ("paper_2", SCENARIOS | {"cod_selection_age": 3}),
    "small_area": ("small_area", SCENARIOS),
    "text": ("text", SCENARIOS),
    "quota": ("text", SCENARIOS | {"target_sets": "quota"}),
    "tied": ("appendix", SCENARIOS),
    "appendix": ("appendix", FEWER),
    "series": ("series", {}),
    "last_year": ("series", {"cod_f": [], "forecast_from": "last_year"}),
    "independent": ("series", {"cod_f": [], "scenario_years": True}),
    "same_growth_2": ("same_growth_2", ONLY_COD),
    "same_growth_5": ("same_growth_5", ONLY_COD),
}


def fitted(name: str) -> bb.Fit:
    folder, (data, changes) = OUT / f"multispecies_{name}", FITS[name]
    if not (folder / "posterior.nc").exists():
        bb.fit("multispecies", data, **changes).save(folder)
    return bb.load_fit(folder)


def simulated(name: str) -> bb.Simulation:
    folder, (fit, options) = OUT / f"strategy_{name}", RUNS[name]
    if not (folder / "simulation.nc").exists():
        bb.simulate("strategy", fits=fitted(fit), options=options).save(folder)
    return bb.load_simulation(folder)


def where_found(draws: xr.DataArray) -> str:
    """A draw has no optimum if its catch is highest at the edge of the grid."""
    found = draws.to_numpy()[draws.notnull()]
    return bb.estimate(found) if found.size else "–"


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
print("Eaten a year:", bb.estimate(posterior.yearly_consumption.mean("year")))
print("Of that in winter:", bb.estimate(posterior.consumption.mean("year")))
for year in (1991, 1992, 1993):
    print(year, bb.estimate(posterior.immature_cod_consumption.sel(year=year)))
print(
    "Mean departures:", posterior.departures.mean(("chain", "draw", "survey_year")).values.round(2)
)
capelin, cod = series.data["capelin_at_age"], series.data["cod_at_age"].query("age >= 3")
RECORDED = {
    "capelin": ("Survey", (capelin.number_billions * capelin.weight_g).groupby(capelin.year)),
    "cod": ("Assessment", (cod.number_millions * cod.weight_kg).groupby(cod.year)),
}
for stock, (source, by_year) in RECORDED.items():
    draws = posterior[f"{stock}_stock"]
    years = draws[draws.dims[-1]].to_numpy()
    seen = by_year.sum(min_count=1).reindex(years)
    low, median, high = draws.quantile([0.05, 0.5, 0.95], ("chain", "draw")).to_numpy()
    errors = np.log(median / seen)
    print(stock, "correlation of the logs:", np.log(seen).corr(np.log(seen) + errors))
    print("Bias and spread:", errors.mean(), errors.std(ddof=0))
    figure, axes = plt.subplots(figsize=(4.4, 3), layout="constrained")
    axes.fill_between(years, low, high, color="#0072b2", alpha=0.2, linewidth=0)
    axes.plot(years, median, color="#0072b2", label="Simulator")
    axes.plot(years, seen, "k.", label=source)
    axes.set_title(f"The {stock} stock", loc="left", weight="bold")
    axes.set(ylabel="Thousand tonnes (kt)", ylim=0)
    axes.yaxis.set_major_formatter("{x:,.0f}")
    axes.spines[["top", "right"]].set_visible(False)
    axes.legend(frameon=False)
    figure.savefig(OUT / f"multispecies_{stock}.png", dpi=100)

# A sequence is one draw, and the draws are evenly spaced through the chains.
dead = simulated("series").group("draws").extinction_risk.sel(rule="no capelin fishing").values[0]
at = np.arange(len(dead)) * posterior.capelin_mortality.size // len(dead)
persistence = posterior.autocorrelation.values[..., 2].ravel()[at]
is_high = (
    posterior.capelin_mortality.values.ravel()[at] > posterior.capelin_mortality.median().item()
)
is_persistent = persistence > np.median(persistence)
for high in (False, True):
    for persistent in (False, True):
        among = dead[(is_high == high) & (is_persistent == persistent)]
        print(f"Mortality {high=}, {persistent=}: {among.sum():.0f} of {len(among)} die out")

for name, (_, options) in RUNS.items():
    simulation = simulated(name)
    draws = simulation.group("draws")
    print(f"\n{name} {options}")
    for what, given in (("escapement", "cod_f"), ("cod_f", "escapement_kt")):
        for value in draws[given].values if f"optimal_{what}" in draws else ():
            one = draws.sel({given: value})
            own, catch = (
                where_found(one[f"{of}_{what}"]) for of in ("optimal", "catch_at_optimal")
            )
            found = one[f"optimal_{what}"]
            spread = f"mean {found.mean():.3g} ± {found.std():.2g}"
            print_row(given, value, own, catch, spread, f"all: {one[f'best_{what}'].mean():.3g}")
    rules = simulation.rules().set_index("rule").query("cod_f in (0, 0.4)")
    print(rules.filter(regex="catch_kt|capelin_catch_v|^p_|risk|record").round(2).to_string())
