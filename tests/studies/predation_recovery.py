"""MULTSPEC fitted to one stock that was simulated without the package."""

import simulated_sea as sea
from studies.beside_paper import judged
from studies.toolkit import Results, figure, kept, study, table

import bayes_barents as bb


def recovered() -> list[list[str]]:
    tables, winters = sea.simulate(1)
    fit = bb.fit("predation", bb.load_data(tables), priors=sea.KNOWN_AREAS)
    fit.require_converged("it shows nothing about recovery")
    draws = fit.group("posterior")
    values = [
        ("Acoustic scaling", sea.SCALING, 1, draws.acoustic_scaling),
        ("Half value", sea.SEA.half_value, 3, draws.half_value),
    ]
    values += [
        (f"Length at maturity, {sex}s (cm)", cm, 1, draws.length_at_maturity.sel(sex=sex))
        for sex, (_, cm) in sea.OGIVE.items()
    ]
    values += [
        (
            f"SSB, winter {at} (kt)",
            winters[year]["spawners"],
            0,
            draws.spawning_biomass.sel(year=year),
        )
        for at, year in enumerate(sea.YEARS, start=1)
    ]
    return [
        [label, figure(true, decimals), judged(ours, true), figure(float(ours.median() / true), 2)]
        for label, true, decimals, ours in values
    ]


@study("predation")
def predation_recovery() -> Results:
    headings = ["Quantity", "True value", "Estimate", "Median over true value"]
    return {"estimates": table(headings, kept("predation on simulated data", recovered))}
