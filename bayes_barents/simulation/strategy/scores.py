"""How each rule did in each sequence, and which did best."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from bayes_barents.models.multispecies.groups import STOCKS
from bayes_barents.simulation.peak import Peak
from bayes_barents.simulation.result import as_draws
from bayes_barents.simulation.strategy.loop import Record
from bayes_barents.simulation.strategy.performance import ratio, risks_of
from bayes_barents.simulation.strategy.plan import Options
from bayes_barents.simulation.strategy.rules import Rule
from bayes_barents.specification.definition import Quantity

# An optimum needs a point on each side.
_FEWEST_TRIED = 3
# Capelin count as extinct if the SSB is under GONE_KT in each of the last GONE_YEARS.
GONE_KT, GONE_YEARS = 1, 10
NO_CATCH_KT = 10
# The largest yearly catch of capelin so far, that of 1977.
RECORD_CATCH_KT = 3000
QUANTITIES = {
    "optimal_cod_f": Quantity("Cod F with the highest cod catch", "per year", main=True),
    "catch_at_optimal_cod_f": Quantity("That catch of cod", "kt"),
    "optimal_escapement": Quantity("Escapement with the highest capelin catch", "kt", main=True),
    "catch_at_optimal_escapement": Quantity("That catch of capelin", "kt"),
    "best_cod_f": Quantity("Cod F with the highest catch over all sequences", "per year"),
    "best_escapement": Quantity("Escapement with the highest catch over all sequences", "kt"),
    "mean_catch": Quantity("Mean catch", "kt", main=True),
    "catch_variability": Quantity("Mean change between years, over the mean catch", "share"),
    "mean_spawning_biomass": Quantity("Mean spawning biomass", "kt"),
    "years_closed": Quantity("Years without a capelin quota", "share"),
    "years_below_limit": Quantity("Years with capelin SSB under the limit", "share"),
    "years_fished_below_limit": Quantity("Such years that had a quota", "share of all years"),
    "collapse_risk": Quantity("Chance of a long run of such years", "probability"),
    "extinction_risk": Quantity("Chance that capelin all but die out", "probability"),
}


class Scores(NamedTuple):
    """Of shape (sequence, rule), or (sequence, stock, rule)."""

    mean_catch: np.ndarray
    catch_variability: np.ndarray
    mean_spawning_biomass: np.ndarray
    years_closed: np.ndarray
    years_below_limit: np.ndarray
    years_fished_below_limit: np.ndarray
    collapse_risk: np.ndarray
    extinction_risk: np.ndarray
    catch_in_record_years: np.ndarray
    aimed_cod_f: np.ndarray


def scores_of(record: Record, options: Options) -> Scores:
    counted = Record(*(values[..., options.dropped_years :] for values in record))
    catch = np.stack([counted.cod_catch, counted.capelin_catch], axis=1)
    mean, change = catch.mean(axis=-1), np.abs(np.diff(catch)).mean(axis=-1)
    scores = (
        mean,
        ratio(change, mean, 0),
        np.stack([counted.cod_spawners, counted.capelin_spawners], axis=1).mean(axis=-1),
        *risks_of(counted.capelin_spawners, counted.quota, options.limit, options.collapse_years),
        (counted.capelin_spawners[..., -GONE_YEARS:] < GONE_KT).all(axis=-1).astype(float),
        (counted.capelin_catch * (counted.capelin_catch > RECORD_CATCH_KT)).mean(axis=-1),
        counted.aimed_cod_f.mean(axis=-1),
    )
    return Scores._make(scores)


def peak(tried: Sequence[float], values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Where `values` are highest along their last axis, and how high."""
    top = Peak.of(values, tried)
    return top.read(np.broadcast_to(tried, values.shape)), top.read(values)


def on_the_grid(by_rule: np.ndarray, options: dict[str, Any]) -> np.ndarray:
    """The target rules' values, with their last axis split into cod F and escapement."""
    shape = (len(options["cod_f"]), len(options["escapement"]))
    return by_rule[..., : np.prod(shape)].reshape(*by_rule.shape[:-1], *shape)


def draws_table(scores: Scores, rules: Sequence[Rule], options: Options) -> xr.Dataset:
    """One draw for each sequence. As in the paper, each has an optimum of its own."""
    arrays: dict[str, Any] = {
        name: (("stock", "rule")[3 - values.ndim :], values)
        for name, values in scores._asdict().items()
    }
    cod, capelin = on_the_grid(scores.mean_catch, options.model_dump()).swapaxes(0, 1)
    searches = (
        ("cod_f", options.cod_f, cod.swapaxes(1, 2), "escapement_kt"),
        ("escapement", options.escapement, capelin, "cod_f"),
    )
    for name, tried, catches, given in searches:
        if len(tried) >= _FEWEST_TRIED and catches.size:
            best, catch = peak(tried, catches)
            # A stock that gives nothing under any rule has no best one.
            arrays[f"optimal_{name}"] = (given,), np.where(catch < NO_CATCH_KT, np.nan, best)
            arrays[f"catch_at_optimal_{name}"] = (given,), catch
            for_all = peak(tried, catches.mean(axis=0))[0]
            arrays[f"best_{name}"] = (given,), np.broadcast_to(for_all, best.shape)
    coords = {
        "stock": [*STOCKS],
        "rule": [rule.name for rule in rules],
        "cod_f": np.array(options.cod_f, float),
        "escapement_kt": np.array(options.escapement, float),
    }
    return as_draws(arrays, coords, QUANTITIES)


def rules_table(scores: Scores, rules: Sequence[Rule]) -> xr.Dataset:
    """Means over the sequences."""
    columns: dict[str, Any] = {
        name: [getattr(rule, name) for rule in rules]
        for name in ("kind", "cod_f", "escapement_kt", "minimum_quota_kt")
    }
    is_own = [rule.kind == "own" for rule in rules]
    columns["cod_f"] = np.where(is_own, scores.aimed_cod_f.mean(axis=0).round(6), columns["cod_f"])
    for stock in STOCKS[::-1]:
        catch, variability, ssb = (values[:, STOCKS.index(stock)] for values in scores[:3])
        columns |= {
            f"{stock}_catch_kt": catch.mean(axis=0),
            f"{stock}_catch_q05": np.quantile(catch, 0.05, axis=0),
            f"{stock}_catch_q50": np.median(catch, axis=0),
            f"{stock}_catch_q95": np.quantile(catch, 0.95, axis=0),
            f"{stock}_catch_variability": ratio(
                (variability * catch).sum(axis=0), catch.sum(axis=0)
            ),
            f"{stock}_spawners_kt": ssb.mean(axis=0),
        }
    columns |= {
        "p_closed": scores.years_closed.mean(axis=0),
        "p_below_limit": scores.years_below_limit.mean(axis=0),
        "p_below_limit_when_open": ratio(
            scores.years_fished_below_limit.sum(axis=0), (1 - scores.years_closed).sum(axis=0)
        ),
        "collapse_risk": scores.collapse_risk.mean(axis=0),
        "extinction_risk": scores.extinction_risk.mean(axis=0),
        "catch_share_in_record_years": ratio(
            scores.catch_in_record_years.mean(axis=0), columns["capelin_catch_kt"]
        ),
    }
    names = {"rule": [rule.name for rule in rules]}
    return xr.Dataset({name: ("rule", values) for name, values in columns.items()}, names)
