"""How 1993's forecast and advice change with the assumptions that the data cannot test."""

import numpy as np

import bayes_barents as bb


def fixed(value: float) -> dict:
    return {"dist": "DiracDelta", "c": value}


CASES = {
    "Default": {},
    "Overlap unrelated to the stock": {"priors": {"overlap_stock_slope": fixed(0)}},
    "Unsurveyed stocks of 200 kt": {"priors": {"unsurveyed_stock": fixed(200)}},
    "Unsurveyed stocks of 1,200 kt": {"priors": {"unsurveyed_stock": fixed(1200)}},
    "Samples represent the season": {
        "priors": {"sampling_bias": fixed(0), "sampling_sd": fixed(0.05)}
    },
    "Autumn mortality 0.057": {"priors": {"autumn_mortality": fixed(0.057)}},
    "Autumn mortality 0.16": {"priors": {"autumn_mortality": fixed(0.16)}},
    "Fish gain 10% in winter": {"priors": {"winter_growth": fixed(1.1)}},
    "Survey CV 0.1": {"options": {"survey_cv": 0.1}},
    "Cod CV 0.15": {"options": {"cod_cv": 0.15}},
    "Half-life of herring": {"options": {"half_life_hours": 452}},
    "Cod of 20–29 cm included": {"options": {"min_cod_length_cm": 20}},
}

print("| Case | Consumption (kt) | Chance of 200 kt, unfished | Advice (kt) |\n|---|--:|--:|--:|")
for name, changes in CASES.items():
    fit = bb.fit("consumption", **changes)
    eaten = fit.idata.posterior["consumption"].sel(year=1993)
    low, median, high = np.quantile(eaten, [0.05, 0.5, 0.95])
    advice = bb.advise(fit)
    chance = advice.table.set_index("basis").p_above_escapement["no_fishing"]
    print(
        f"| {name} | {median:,.0f} ({low:,.0f}–{high:,.0f}) | {chance:.1%} | "
        f"{advice.catch_kt:.0f} |"
    )

print("\nOn the public data, with and without overlap by age:")
public = bb.load_data("public")
for by_age in (True, False):
    fit = bb.fit("consumption", public, options={"overlap_by_age": by_age})
    draws = fit.group("posterior")
    eaten = (bb.estimate(draws.consumption.sel(year=year)) for year in (1991, 1992, 1993))
    both = fit.summary().query("variable == 'spawning_biomass'")
    both = both.merge(public["official_spawning_biomass"], on="year")
    inside = both.biomass_kt.between(both.q05, both.q95).sum()
    print(by_age, *eaten, f"{inside} of {len(both)}", f"r = {both.q50.corr(both.biomass_kt):.2f}")
    if by_age:
        days = draws.overlap_days_at_age.sel(aged_year=1991)
        print([bb.estimate(days.sel(cod_age=age)) for age in days.cod_age], fit.converged)
