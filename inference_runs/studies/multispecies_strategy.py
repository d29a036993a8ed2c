"""Harvest control rules on the multispecies model: Tables 2–5 of its paper, and today's rule."""

from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

import bayes_barents as bb
from studies.toolkit import Results, figure, fitted, kept, study, table

COD_F = [0.1, 0.2, 0.3, 0.4, 0.5]
# The best cod F hardly depends on the capelin escapement, so one of the paper's stands for all.
ESCAPEMENT_KT = 200

UNTIED = {"half_value_power": {"dist": "DiracDelta", "c": 0}}
HALF_AREA = {"area": {"dist": "DiracDelta", "c": 125}}
SAME_GROWTH = {"cod_weight_growth": {"dist": "DiracDelta", "c": 130}}
ALL_YEAR, FIVE = {"mature_cod_eat_forage": "all_year"}, {"plankton_scaling": 5.0}
PAPERS_FIT = {
    2: {"priors": UNTIED, "options": ALL_YEAR},
    5: {"priors": UNTIED, "options": ALL_YEAR | FIVE},
}
NEW_YEARS = {"sequences": 300, "precautionary_escapement": []}
RESAMPLED = NEW_YEARS | {"scenario_years": True}
ONLY_COD = {"escapement": [ESCAPEMENT_KT]}
ONLY_ENDS = {"cod_f": [COD_F[0], COD_F[-1]]}
UNFISHED = "no capelin fishing"


def evaluated(
    settings: dict[str, Any], options: dict[str, Any], data: str = "papers"
) -> tuple[xr.Dataset, pd.DataFrame]:
    """Each sequence's scores and each rule's means, on a fit with these `settings`."""

    def work() -> tuple[xr.Dataset, pd.DataFrame]:
        run = bb.simulate(
            "strategy", fits=fitted("multispecies", data, **settings), options=options
        )
        run.require_converged("the manual cannot quote it")
        return run.group("draws"), run.rules().set_index("rule")

    return kept(f"strategy on multispecies, {data}, {settings}, {options}", work)


def scores(settings: dict[str, Any], options: dict[str, Any]) -> xr.Dataset:
    return evaluated(settings, options)[0]


def spread(mean: float, sd: float, decimals: int = 0) -> str:
    return f"{figure(mean, decimals)} ± {figure(sd, decimals)}"


def best_escapement(draws: xr.Dataset, cod_f: float) -> str:
    """A sequence with next to no catch has no optimum, and is left out."""
    found = draws.optimal_escapement.sel(cod_f=cod_f)
    return spread(float(found.mean()), float(found.std()))


def capelin_catch(draws: xr.Dataset, cod_f: float) -> str:
    return figure(float(draws.catch_at_optimal_escapement.sel(cod_f=cod_f).median()))


def cod_optimum(draws: xr.Dataset) -> tuple[str, str]:
    one = draws.sel(escapement_kt=ESCAPEMENT_KT)
    best = spread(float(one.optimal_cod_f.mean()), float(one.optimal_cod_f.std()), 2)
    return best, figure(float(one.catch_at_optimal_cod_f.median()))


def capelin_table() -> str:
    rows = []
    for printed in bb.paper_table("published/1995_capelin_strategy").itertuples():
        ours = scores(PAPERS_FIT[int(printed.plankton_scaling)], RESAMPLED)
        escapement = printed.escapement_million_t, printed.escapement_spread_million_t
        rows.append(
            (
                f"{printed.plankton_scaling:g}",
                printed.cod_f,
                spread(*1000 * np.array(escapement)),
                best_escapement(ours, printed.cod_f),
                figure(1000 * printed.capelin_catch_million_t),
                capelin_catch(ours, printed.cod_f),
            )
        )
    compared = [
        f"{what}, {of}" for what in ("Best escapement", "Catch") for of in ("paper", "here")
    ]
    return table(["Plankton scaling", "Cod F", *compared], rows, labels=2)


def cod_table() -> str:
    printed = bb.paper_table("published/1995_cod_strategy").set_index("plankton_scaling")
    printed, rows = printed[printed.escapement_million_t == ESCAPEMENT_KT / 1000], []
    for scaling, its in printed.iterrows():
        best, catch = spread(its.cod_f, its.cod_f_spread, 2), figure(1000 * its.cod_catch_million_t)
        rows += [
            ("The paper", f"{scaling:g}", best, catch),
            (
                "Its assumptions",
                f"{scaling:g}",
                *cod_optimum(scores(PAPERS_FIT[scaling], RESAMPLED)),
            ),
        ]
    others = [
        (
            "Its assumptions, with half of the cod selected at age 3",
            2,
            scores(PAPERS_FIT[2], RESAMPLED | ONLY_COD | {"cod_selection_age": 3}),
        ),
        ("The default", 2, scores({}, NEW_YEARS)),
        *(
            (
                "The default, with cod's usual growth in weight fixed",
                scaling,
                scores({"priors": SAME_GROWTH, "options": options}, NEW_YEARS | ONLY_COD),
            )
            for scaling, options in ((2, {}), (5, FIVE))
        ),
    ]
    rows += [(label, scaling, *cod_optimum(draws)) for label, scaling, draws in others]
    return table(["Case", "Plankton scaling", "Best cod F", "Cod catch (kt)"], rows)


def steps_table() -> str:
    ends, text = RESAMPLED | ONLY_ENDS, {"priors": UNTIED}
    small = PAPERS_FIT[5] | {"priors": UNTIED | HALF_AREA}
    cases = {
        "1. The paper's assumptions, at scaling 2": scores(PAPERS_FIT[2], RESAMPLED),
        "2. As 1, but mature cod eat capelin in autumn only": scores(text, ends),
        "3. As 2, but the TAC is taken in tonnes": scores(text, ends | {"target_sets": "quota"}),
        "4. As 2, but half values rise with the SSB": scores({}, ends),
        "5. As 4, but with new years: the default": scores({}, NEW_YEARS),
        "6. The paper's assumptions, at scaling 5": scores(PAPERS_FIT[5], RESAMPLED),
        "7. As 6, but with half the area": scores(small, ends),
    }
    both = ONLY_ENDS["cod_f"]
    rows = [
        (
            label,
            *(figure(float(draws.optimal_escapement.sel(cod_f=f).mean())) for f in both),
            *(capelin_catch(draws, f) for f in both),
        )
        for label, draws in cases.items()
    ]
    headings = [f"{what}, F = {f}" for what in ("Best escapement", "Catch") for f in both]
    return table(["Case", *headings], rows)


@study("multispecies")
def strategy_against_paper() -> Results:
    extinct = evaluated({}, NEW_YEARS)[1].extinction_risk[UNFISHED]
    return {
        "capelin": capelin_table(),
        "steps": steps_table(),
        "cod": cod_table(),
        "extinction": f"With the default fit to the appendix, unfished capelin die out in "
        f"{extinct:.0%} of the sequences.",
    }


def rules_table(usual: pd.DataFrame, from_last_year: pd.DataFrame) -> str:
    todays = "95% rule at 200 kt"
    shown = {
        "No capelin fishing": usual.loc[UNFISHED],
        **{
            name: usual.loc[name]
            for name in (f"95% rule at {kt} kt" for kt in (100, 150, 200, 400))
        },
        f"{todays}, forecast from last year's conditions": from_last_year.loc[todays],
        f"{todays}, minimum quota of 50 kt": usual.loc[f"{todays}, at least 50 kt"],
        "Target escapement of 400 kt": usual.loc["cod F 0.4, escapement 400 kt"],
    }
    shares = {
        "p_closed": "Years closed",
        "p_below_limit": "Lean years",
        "p_below_limit_when_open": "Lean, of the open years",
        "collapse_risk": "Collapse",
        "extinction_risk": "Extinction",
    }
    rows = [
        (
            label,
            figure(rule.capelin_catch_kt),
            *("" if np.isnan(rule[name]) else f"{rule[name]:.0%}" for name in shares),
        )
        for label, rule in shown.items()
    ]
    return (
        f"{table(['Rule', 'Catch (kt)', *shares.values()], rows)}\n\n"
        f"Under the {todays}, {usual.catch_share_in_record_years[todays]:.0%} of the catch comes "
        "from years with a catch of over 3,000 kt, which is more than has ever been taken."
    )


def optima_table(draws: xr.Dataset) -> str:
    lowest = draws.escapement_kt.min().item()
    found = [draws.optimal_escapement.sel(cod_f=f) for f in COD_F]
    rows = [
        ("Best escapement (kt)", *(best_escapement(draws, f) for f in COD_F)),
        (
            f"Sequences that do best at {lowest:g} kt, the lowest tried",
            *(f"{float(np.isclose(one, lowest).sum() / one.count()):.0%}" for one in found),
        ),
        ("Capelin catch (kt)", *(capelin_catch(draws, f) for f in COD_F)),
    ]
    best, catch = cod_optimum(draws)
    return (
        f"{table(['Cod F', *map(str, COD_F)], rows)}\n\n"
        f"The best cod F is {best}, and it gives a cod catch of {catch} kt."
    )


def extinction_table(draws: xr.Dataset, resampled: pd.DataFrame) -> str:
    posterior = fitted("multispecies", "public").group("posterior")
    persistence = posterior.autocorrelation.sel(series="capelin mortality").to_numpy().ravel()
    dead, all_unfished = (
        draws.extinction_risk.sel(rule=rule).to_numpy().ravel() for rule in (UNFISHED, "no fishing")
    )
    # A sequence is one draw, and the draws are evenly spaced through the chains.
    own = persistence[np.arange(len(dead)) * len(persistence) // len(dead)]
    is_high = own > np.median(persistence)
    cases = {
        "All sequences": dead.mean(),
        "Those whose autocorrelation of mortality is above its median": dead[is_high].mean(),
        "Those in which it is below its median": dead[~is_high].mean(),
        "Resampled years, which have no autocorrelation": resampled.extinction_risk[UNFISHED],
        "All sequences, with no cod fishing either": all_unfished.mean(),
    }
    return table(["No capelin fishing", "Extinction"], ((k, f"{v:.0%}") for k, v in cases.items()))


@study("multispecies")
def strategy_on_series() -> Results:
    draws, rules = evaluated({}, {}, "public")
    from_last_year, resampled = (
        evaluated({}, {"cod_f": []} | options, "public")[1]
        for options in ({"forecast_from": "last_year"}, {"scenario_years": True})
    )
    return {
        "rules": rules_table(rules, from_last_year),
        "extinction": extinction_table(draws, resampled),
        "optima": optima_table(draws),
    }
