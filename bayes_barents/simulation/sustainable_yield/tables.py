"""The runs of `simulate yield`, as labelled results."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr

from bayes_barents.inference.result import Fit
from bayes_barents.models.recruitment.data import series_of
from bayes_barents.models.recruitment.observations import CURVES
from bayes_barents.simulation.peak import Peak
from bayes_barents.simulation.result import as_draws
from bayes_barents.simulation.sustainable_yield.population import AGES, PATTERNS
from bayes_barents.simulation.sustainable_yield.reference_points import (
    QUANTILES,
    bands,
    doubts_of,
    near_msy,
)
from bayes_barents.simulation.sustainable_yield.runs import (
    FISHING_MORTALITIES,
    Equilibria,
    Outcomes,
)
from bayes_barents.simulation.thinning import drawn
from bayes_barents.specification.definition import Quantity

BASE = "base"
# The paper runs its other cases with equal catches in both seasons.
CASE_PATTERN = "equal"
_SHOWN_AGES = 3
_QUANTILE_NAMES = ["q05", "q50", "q95"]

QUANTITIES = {
    "msy": Quantity("Maximum sustainable yield", "kt"),
    "spawning_biomass_at_msy": Quantity("SSB at MSY", "kt"),
    "lowest_escapement_near_msy": Quantity("Lowest SSB for 95% of MSY", "kt"),
    "highest_escapement_near_msy": Quantity("Highest SSB for 95% of MSY", "kt"),
    "autumn_stock_at_msy": Quantity("Autumn stock at MSY", "kt"),
    "natural_deaths_at_msy": Quantity("Left to predators at MSY", "kt"),
    "fishing_mortality_at_msy": Quantity("Fishing mortality of spawners at MSY", "per year"),
    "unfished_spawning_biomass": Quantity("SSB without fishing", "kt"),
    "unfished_autumn_stock": Quantity("Autumn stock without fishing", "kt"),
    "unfished_natural_deaths": Quantity("Left to predators without fishing", "kt"),
    "length_at_msy": Quantity("Mean length in autumn at MSY", "cm"),
    "weight_at_msy": Quantity("Mean weight in autumn at MSY", "g"),
    "best_escapement": Quantity("Escapement with the highest expected yield", "kt"),
    "best_escapement_by_draw": Quantity("Best escapement, were the parameters known", "kt"),
    "yield_at_best_escapement": Quantity("Mean yield at that escapement", "kt"),
    "risk_at_best_escapement": Quantity("Years below the limit at that escapement", "share"),
    "unfished_risk": Quantity("Years below the limit without fishing", "share"),
    "case_msy": Quantity("MSY in another case", "kt"),
    "case_spawning_biomass_at_msy": Quantity("SSB at MSY in another case", "kt"),
    "case_autumn_stock_at_msy": Quantity("Autumn stock at MSY in another case", "kt"),
    "case_natural_deaths_at_msy": Quantity("Left to predators at MSY in another case", "kt"),
}


def escapement_targets(base: Equilibria) -> np.ndarray:
    """Round targets up to about the unfished stock, the lower ones closer; and then no fishing."""
    rough = max(np.median(base.ssb[:, 0, 0]), 1) / 60
    steps = np.outer(10 ** np.floor(np.log10(rough)), [1, 2, 2.5, 5, 10]).ravel()
    step = steps[np.abs(np.log(steps / rough)).argmin()]
    return np.append(step * np.concatenate([np.arange(20), np.arange(20, 60, 2)]), np.inf)


def draws_table(
    runs: Mapping[str, Equilibria], noisy: Outcomes, targets: np.ndarray, chains: int
) -> xr.Dataset:
    base, equal = runs[BASE], [*PATTERNS].index(CASE_PATTERN)
    at_msy = {case: _at_msy(equilibria) for case, equilibria in runs.items()}
    peak, best = Peak.of(base.catch), Peak.of(noisy.catch[..., :-1].mean(axis=0))
    low, high = near_msy(base, at_msy[BASE]["msy"])
    tried = np.broadcast_to(targets[:-1], noisy.catch[..., :-1].shape)
    by_pattern = at_msy[BASE] | {
        "lowest_escapement_near_msy": low,
        "highest_escapement_near_msy": high,
        "fishing_mortality_at_msy": peak.read(
            np.broadcast_to(FISHING_MORTALITIES, base.catch.shape)
        ),
        "best_escapement": best.read(tried),
        "best_escapement_by_draw": Peak.of(noisy.catch[..., :-1]).read(tried),
        "yield_at_best_escapement": best.read(noisy.catch[..., :-1]),
        "risk_at_best_escapement": best.read(noisy.risk[..., :-1]).clip(0, 1),
    }
    values: dict[str, tuple[Any, ...]] = {name: (v, "pattern") for name, v in by_pattern.items()}
    values |= {
        "unfished_spawning_biomass": (base.ssb[:, 0, 0],),
        "unfished_autumn_stock": (base.stock[:, 0, 0],),
        "unfished_natural_deaths": (base.natural_deaths[:, 0, 0],),
        "unfished_risk": (noisy.risk[:, 0, -1],),
    }
    for name, sizes in (("length_at_msy", base.length), ("weight_at_msy", base.weight)):
        by_age = [peak.read(sizes[..., age])[:, equal] for age in range(_SHOWN_AGES)]
        values[name] = (np.stack(by_age, axis=1), "age")
    if cases := [case for case in runs if case != BASE]:
        for name in at_msy[BASE]:
            by_case = np.stack([at_msy[case][name][:, equal] for case in cases], axis=1)
            values[f"case_{name}"] = (by_case, "case")
    doubts = [doubts_of(equilibria)._asdict() for equilibria in runs.values()]
    for name in doubts[0]:
        flags = np.stack([of_run[name] for of_run in doubts], axis=1)
        values[name] = (flags.astype("int8"), "run", "pattern")

    ages = [f"age {age}" for age in AGES[:_SHOWN_AGES]]
    return as_draws(
        {name: (tuple(dims), array) for name, (array, *dims) in values.items()},
        {"pattern": [*PATTERNS], "age": ages, "run": [*runs]} | ({"case": cases} if cases else {}),
        {name: quantity._replace(main=True) for name, quantity in QUANTITIES.items()},
        chains,
    )


def _at_msy(runs: Equilibria) -> dict[str, np.ndarray]:
    peak = Peak.of(runs.catch)
    return {
        "msy": peak.read(runs.catch),
        "spawning_biomass_at_msy": peak.read(runs.ssb),
        "autumn_stock_at_msy": peak.read(runs.stock),
        "natural_deaths_at_msy": peak.read(runs.natural_deaths),
    }


def equilibria_table(runs: Mapping[str, Equilibria]) -> xr.Dataset:
    widest = max(np.median(equilibria.ssb[:, 0, 0]) for equilibria in runs.values())
    grid = max(widest, 1) * np.linspace(0, 1, 81) ** 2
    fields = {
        "yield_kt": "catch",
        "natural_deaths_kt": "natural_deaths",
        "autumn_stock_kt": "stock",
    }
    return xr.Dataset(
        {
            name: (
                ("case", "quantile", "pattern", "spawning_biomass_kt"),
                [bands(run.ssb, getattr(run, field), grid) for run in runs.values()],
            )
            for name, field in fields.items()
        },
        {
            "case": [*runs],
            "quantile": _QUANTILE_NAMES,
            "pattern": [*PATTERNS],
            "spawning_biomass_kt": grid,
        },
    )


def escapement_table(noisy: Outcomes, targets: np.ndarray) -> xr.Dataset:
    """Means are over draws and years. The interval is of the long-run mean, across draws."""
    low, high = np.quantile(noisy.catch, [0.05, 0.95], axis=0)
    columns = {
        "expected_yield_kt": noisy.catch.mean(axis=0),
        "yield_q05": low,
        "yield_q95": high,
        "expected_spawning_biomass_kt": noisy.ssb.mean(axis=0),
        "p_below_limit": noisy.risk.mean(axis=0),
        "p_closed": noisy.closed.mean(axis=0),
    }
    return xr.Dataset(
        {name: (("pattern", "escapement_kt"), column[:, :-1]) for name, column in columns.items()},
        {"pattern": [*PATTERNS], "escapement_kt": targets[:-1]},
    )


def recruitment_table(fit: Fit, max_recruitment: Any, half_biomass: Any) -> xr.Dataset:
    """The curve with these draws, and the year classes that it was fitted to."""
    series = series_of(fit.data, fit.spec.options)
    years = series.recruits.index.to_numpy()
    if series.from_surveys:
        places = np.isin(fit.group("posterior").spawning_year, years)
        ssb = drawn(fit, "spawning_biomass", len(half_biomass))[:, places]
    else:
        ssb = fit.data["stock_recruitment"].spawning_biomass_kt.to_numpy()[None]
    ssb = np.quantile(ssb, QUANTILES, axis=0)
    grid = max(1.4 * ssb[1].max(), ssb.max()) * np.linspace(0, 1, 81) ** 2
    curves = CURVES[fit.spec.options.curve](
        grid[None], max_recruitment[:, None], half_biomass[:, None]
    )
    return xr.Dataset(
        {
            "curve": (("quantile", "spawning_biomass_kt"), np.quantile(curves, QUANTILES, axis=0)),
            "parents_kt": (("quantile", "year"), ssb),
            "recruits_billions": ("year", series.recruits.number_billions.to_numpy()),
        },
        {"quantile": _QUANTILE_NAMES, "spawning_biomass_kt": grid, "year": years},
    )
