"""What the yield's report says in words."""

from collections.abc import Iterator, Sequence

import numpy as np
import xarray as xr

from bayes_barents.formatting import as_printed, counted, estimate, listing, number, percent
from bayes_barents.inference.result import Fit
from bayes_barents.simulation.result import Simulation
from bayes_barents.simulation.sustainable_yield.population import LEAST_LEFT
from bayes_barents.simulation.sustainable_yield.runs import AVERAGED_YEARS, NOISY_YEARS
from bayes_barents.simulation.sustainable_yield.tables import BASE

CASE_TITLES = {
    "survey_scale": "Surveys × 1.5",
    "spawner_mortality": "Spawners' mortality 0.1",
    "spawning_survival": "Half survive spawning",
}
ACCEPTED_RISK = 0.05
# With more of the draws in doubt than an interval's tail holds, they can set its end.
_TOLERATED = 0.05
_DOUBTS = {
    "unsettled": "did not settle to an equilibrium (more options.years may help, unless it cycles)",
    "collapsed": "died out even without fishing",
    "unbounded": "had the highest yield at the hardest fishing tried",
}


def summary(simulation: Simulation) -> list[str]:
    draws, record = simulation.group("draws"), simulation.record
    winter, autumn, equal = (draws.sel(pattern=p) for p in ("winter", "autumn", "equal"))
    lacking = "herring" if record.get("cod_kt") else "cod or herring"
    sentences = [
        f"If all years were alike, the maximum sustainable yield would be "
        f"{estimate(equal.msy, 'kt')} with equal catches in autumn and winter, from an SSB of "
        f"{estimate(equal.spawning_biomass_at_msy, 'kt')}. A winter fishery gives "
        f"{estimate(winter.msy, 'kt')}, and an autumn fishery {estimate(autumn.msy, 'kt')}.",
        f"As years vary and surveys err, a winter fishery yields most by aiming to leave "
        f"{number(float(winter.best_escapement[0, 0]))} kt: "
        f"{number(float(winter.yield_at_best_escapement.mean()))} kt a year on average. The "
        f"SSB then falls below {limit_of(simulation)} in "
        f"{percent(float(winter.risk_at_best_escapement.mean()))} of years, against "
        f"{percent(float(draws.unfished_risk.mean()))} without fishing. The model has no "
        f"{lacking}, so this is not a target for the catch rule.",
        doubts(draws, BASE) or f"All {draws.msy[..., 0].size:,} draws settled to an equilibrium.",
    ]
    changes = [
        change for fit in record["fits"] if fit["case"] == BASE for change in fit["departures"]
    ]
    if survival := record["options"]["spawning_survival"]:
        changes.append(f"spawning_survival = {survival}")
    if record["options"]["parameters"] == "paper":
        changes.append("growth is set to give the sizes at age that the paper prints for its MSY")
    if changes:
        sentences.append(
            f"This yield departs from the default: {'; '.join(dict.fromkeys(changes))}."
        )
    return sentences


def limit_of(simulation: Simulation) -> str:
    return f"{as_printed(simulation.record['options']['limit'])} kt"


def doubts(draws: xr.Dataset, run: str) -> str:
    """How many draws are in doubt in any fishing pattern, and why; empty if none is."""
    counts = {name: int(draws[name].sel(run=run).any("pattern").sum()) for name in _DOUBTS}
    found = [f"{count:,} {_DOUBTS[name]}" for name, count in counts.items() if count]
    opening = "Of" if run == BASE else f"{CASE_TITLES[run]}: of"
    return bool(found) * (
        f"{opening} the yield's {counted(draws.msy[..., 0].size, 'draw')}, {listing(found)}. "
        f"Such draws are kept, with the means of their last {AVERAGED_YEARS} years."
    )


def alerts(simulation: Simulation, beside: Sequence[Fit]) -> Iterator[str]:
    """`beside` are the fits that share its report."""
    draws, fits = simulation.group("draws"), simulation.record["fits"]
    if failed := [fit["use"] for fit in fits if not fit["converged"]]:
        yield f"NOT CONVERGED: the fit for {listing(failed)}. The yield cannot be trusted."
    yield from simulation.record["cautions"]
    if len({fit["data"] for fit in fits}) > 1:
        origins = listing(f"{fit['use']} from '{fit['data']}'" for fit in fits)
        yield f"The yield mixes fits to different data, and may be biased: {origins}."
    in_doubt = draws[[*_DOUBTS]].to_dataarray().any(("variable", "pattern")).mean(("chain", "draw"))
    for run in in_doubt.run.values[in_doubt > _TOLERATED]:
        yield f"Too many draws are in doubt for the intervals to be trusted. {doubts(draws, run)}"
    shown = {fit.fingerprint for fit in beside if fit.model == "stock"}
    if shown and not shown & {fit["fingerprint"] for fit in fits}:
        yield "The yield was simulated from another stock fit than the one in this report."


def safe_escapement(outcomes: xr.Dataset) -> xr.Dataset | None:
    """Of one pattern: the lowest target with an accepted risk."""
    safe = np.flatnonzero(outcomes.p_below_limit <= ACCEPTED_RISK)
    return outcomes.isel(escapement_kt=safe[0]) if len(safe) else None


def assumptions(simulation: Simulation) -> list[str]:
    record = simulation.record
    options = record["options"]
    recruits = {
        "gamma": "Recruitment varies as fitted, with autocorrelation.",
        "lognormal": "Recruitment varies as fitted, independently.",
        "least_squares": "Recruitment varies independently, as gamma with the fitted CV.",
    }
    after_spawning = (
        f"{percent(options['spawning_survival'])} of the spawners live on, at their autumn size"
        if options["spawning_survival"]
        else "All spawners die"
    )
    predators = (
        "Cod and herring are not modelled, so predators take the same share of a small stock as of "
        "a large one. That favours a low escapement, and this SSB is not that of the catch rule."
    )
    if cod := record.get("cod_kt"):
        predators = (
            f"The equilibria have those years' mean of {cod:,.0f} kt of immature cod, and the "
            "stochastic runs go through those years' cod stocks in order. Cod take a larger share "
            "of a small maturing stock, but do not depend on capelin themselves. Herring are not "
            "modelled."
        )
    statements = [
        f"Each of {options['draws']:,} draws is run for {options['years']:,} years, and the next "
        f"{AVERAGED_YEARS} are averaged. Recruitment is the curve's mean, and mortality the "
        f"{options.get('typical_year', 'median')} of its years. Lengths are normal within an age.",
        "The autumn fishery is on 1 October and takes mature and immature fish, of age 2 at half "
        f"the rate. The winter fishery is on 1 March and takes mature fish. {after_spawning}.",
        "What is left to predators is all natural deaths from age 2, except those of spawning.",
        f"The stochastic runs count {NOISY_YEARS} years. {recruits[record['likelihood']]} "
        f"Mortality {'varies as fitted' if record['mortality_varies'] else 'is constant'}, and "
        f"growth varies only with the stock. The catch is set from a survey with a CV of "
        f"{record['survey_cv']:g}, to leave the target in a usual year, and is taken unless "
        f"that would leave under {100 * LEAST_LEFT:.1f}% of the SSB.",
        "Recruits are two-year-olds as surveyed, after the catch of August and September. The "
        "autumn fishery takes them again, so its yield is somewhat too low.",
        f"Conditions stay as in the fitted years. {predators}",
    ]
    if record["mortality_varies"]:
        statements.append(
            "The fitted mortality of a year includes any error that all ages of its surveys share. "
            "That error is also drawn for the catch, so the risks are, if anything, too high."
        )
    if not record["is_joint"]:
        statements.append(
            "The parameters come from several fits, so any correlation between them is lost. "
            "Where those fits differ in their ogive or their data, the yield may be biased too."
        )
    return statements
