"""The assessment of the public data: its advice, what that rests on, and its SSB beside ICES's."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

import bayes_barents as bb
from studies.beside_paper import NOT_APPLICABLE, beside_ices, converged
from studies.toolkit import Results, bold, figure, kept, loaded, study, table

WINTER, SEEDS = 2024, (2, 3, 4, 5)
FIRST_QUOTED = 1988
PARAMETERS = (
    *("typical_mortality", "maturing_length", "maturing_length_sd", "maturing_length_crowding"),
    *("returning_share", "predation_half_biomass", "predation_shape", "survey_cv"),
    "spawning_survey_catchability",
)


def official(winter: int) -> pd.Series:
    return loaded("public")["official_advice"].set_index("year").loc[winter]


@study("assessment")
def assessment_advice() -> Results:
    fit, theirs = converged("assessment", "public"), official(WINTER)
    advice, caught = bb.advise(fit, catches=[theirs.advice_kt]), figure(theirs.advice_kt)
    unfished, fished = (bb.project(fit, kt).sel(month="April") for kt in (0, theirs.advice_kt))
    last = fit.group("posterior").sel(year=WINTER, survey_year=WINTER - 1)
    chance = advice.table.set_index("basis").p_above_escapement["option"]
    rows = [
        ("Maturing stock on 1 October", last.maturing_biomass, figure(theirs.maturing_kt)),
        ("Consumption by cod with no catch", last.consumption, NOT_APPLICABLE),
        ("SSB with no catch", unfished, NOT_APPLICABLE),
        (f"SSB with {caught} kt caught", fished, figure(theirs.ssb_kt)),
    ]
    others = [converged("assessment", "public", seed=seed) for seed in SEEDS]
    catches = [bb.advise(one).catch_kt for one in (fit, *others)]
    extended = sum(bool(one.extensions) for one in (fit, *others))
    return {
        "beside_official": table(
            ["", "This assessment", "The official one"],
            [
                *((label, bb.estimate(ours), value) for label, ours, value in rows),
                (f"Probability of 200 kt with {caught} kt caught", f"{chance:.0%}", "95%"),
                map(bold, ("Advice", figure(advice.catch_kt), caught)),
            ],
        ),
        "error": (
            f"The advice has a Monte Carlo error of {advice.catch_error_kt:.0f} kt. With the seeds "
            f"1 to {SEEDS[-1]} it was between {min(catches):.0f} and {max(catches):.0f} kt.\nAll "
            f"of those fits converged, and {extended or 'none'} of them needed extra draws."
        ),
    }


@study("assessment")
def assessment_history() -> Results:
    fit = converged("assessment", "public")
    both, draws = beside_ices(fit).query("year < @WINTER"), fit.group("posterior")
    years = f"{both.year.min():.0f}–{both.year.max():.0f}"
    measures = {
        f"Years of {years} in which ICES's SSB lies inside our 90% interval": (
            f"{both.inside.sum()} of {len(both)}"
        ),
        "Our median divided by ICES's, in the median year": figure(
            (both.q50 / both.biomass_kt).median(), 2
        ),
        "Correlation of the two series, on the log scale": figure(
            np.corrcoef(np.log(both.q50), np.log(both.biomass_kt))[0, 1], 2
        ),
        "Our upper bound divided by our lower, in the median year": figure(
            (both.q95 / both.q05).median(), 1
        ),
    }
    parameters = (
        (
            f"`{name}`",
            draws[name].attrs["units"],
            *(bb.estimate(fit.group(group)[name]) for group in ("prior", "posterior")),
        )
        for name in PARAMETERS
    )
    return {
        "ices": table(["Measure", "Result"], measures.items()),
        "parameters": table(["Parameter", "Unit", "Prior", "Posterior"], parameters, labels=2),
        "ssb": ssb_figure(fit),
    }


def ssb_figure(fit: bb.Fit) -> Figure:
    ours = fit.summary().query("variable == 'spawning_biomass' and year >= @FIRST_QUOTED")
    ours, ices = ours.astype({"year": int}), loaded("public")["official_spawning_biomass"]
    ices, blue = ices[ices.year <= ours.year.max()], "#0072b2"
    axes = (drawn := Figure((8, 3.2), layout="constrained")).subplots()
    axes.fill_between(ours.year, ours.q05, ours.q95, color=blue, alpha=0.2, linewidth=0)
    axes.plot(ours.year, ours.q50, color=blue, label="bayes-barents, with its 90% interval")
    axes.plot(ices.year, ices.biomass_kt, "k.", label="ICES")
    axes.axhline(200, color="#d55e00", linestyle="--", linewidth=1, label="200 kt")
    axes.set_title("Spawning-stock biomass of Barents Sea capelin", loc="left", weight="bold")
    axes.set(
        ylabel="Thousand tonnes (kt)",
        ylim=(0, 1.15 * ours.q95.max()),
        xlim=(ours.year.min(), ours.year.max() + 0.5),
    )
    axes.yaxis.set_major_formatter("{x:,.0f}")
    axes.spines[["top", "right"]].set_visible(False)
    axes.legend(frameon=False, loc="upper center", ncols=3)
    return drawn


@study("assessment")
def assessment_sensitivity() -> Results:
    fit = converged("assessment", "public")
    found = kept("sensitivity of the assessment", lambda: bb.check("sensitivity", fit).table)
    advice = bb.advise(fit)
    # Two advices with the same error differ by less than this in 19 cases of 20.
    noise = 2 * 2**0.5 * advice.catch_error_kt
    forms, priors = (found[found.kind == kind] for kind in ("option", "prior"))

    if len(untried := priors.change[priors.catch_kt.isna()]):
        raise SystemExit(f"These priors could not be reweighted: {'; '.join(untried)}.")

    def row(change: str, catch: float) -> list[str]:
        shown = "Not converged" if np.isnan(catch) else figure(catch)
        return [bold(cell, abs(catch - advice.catch_kt) > 2 * noise) for cell in (change, shown)]

    span = f"{figure(priors.catch_kt.min())}–{figure(priors.catch_kt.max())}"
    rows = [row("None", advice.catch_kt), *map(row, forms.change, forms.catch_kt)]
    return {
        "changes": table(
            ["Change", "Advice (kt)"], [*rows, ("Any one prior a tenth narrower or wider", span)]
        ),
        "noise": (
            f"Differences of up to about {noise:.0f} kt can be Monte Carlo error. Those of more "
            "than twice that are in bold."
        ),
    }
