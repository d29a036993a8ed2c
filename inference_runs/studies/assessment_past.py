"""The assessment on years that it had not seen: its forecasts of surveys, and its advice."""

import numpy as np
import pandas as pd
from scipy.stats import norm

import bayes_barents as bb
from studies.beside_paper import NOT_APPLICABLE, converged, listing
from studies.toolkit import Results, figure, kept, loaded, study, table

# The working group had a forecast of the coming winter's cod.
AS_THEN = {"coming_cod": True}
PEELS, FIRST_SHOWN = 24, 2009
CLOSED_WINTER = 2011
WITHOUT_ONE_DOUBT = {
    "As fitted": {},
    "Predation does not vary between winters": {"predation_sd": 0},
    "What mature cod eat is known": {"mature_cod_feeding": "median"},
    "The maturing stock of October is known": {"maturing_biomass": "median"},
}


@study("assessment")
def assessment_hindcast() -> Results:
    fit = converged("assessment", "public", options=AS_THEN)
    past = kept(f"hindcast, {PEELS} peels", lambda: bb.check("hindcast", fit, peels=PEELS).table)
    if not past.converged.all():
        raise SystemExit(f"The reruns for {listing([*past.year[~past.converged]])} failed.")
    scored = past.dropna(subset="naive_log_error")
    error, naive = scored[["log_error", "naive_log_error"]].abs().mean()
    scores = [
        (
            f"Surveys of {scored.year.min()}–{scored.year.max()} inside the 90% interval",
            f"{scored.inside.sum()} of {len(scored)}",
            NOT_APPLICABLE,
        ),
        (
            "Continuous ranked probability score (CRPS), on the log scale",
            f"{scored.crps.mean():.2f} ± {scored.crps.sem():.2f}",
            figure(naive, 2),
        ),
        ("Mean absolute error of the median, on the log scale", figure(error, 2), figure(naive, 2)),
    ]
    missed = scored.year[~scored.inside.astype(bool)]
    return {
        "scores": table(["Score", "The assessment", "“Same as last year”"], scores),
        "misses": f"The surveys outside their intervals are those of {listing([*missed])}.",
        **_advice_tables(past.set_index("year")),
    }


def _advice_tables(past: pd.DataFrame) -> Results:
    """The last winter's advice is the whole fit's, so that the manual has one figure for it."""
    advice = bb.advise(converged("assessment", "public"))
    ours = pd.concat([past.advice_kt, pd.Series({advice.year: advice.catch_kt})])
    official = loaded("public")["official_advice"].set_index("year").advice_kt
    recent = ours.index.intersection(official.index)
    earlier = past.loc[FIRST_SHOWN : recent.min() - 1]
    return {
        "advice": table(
            ["Advice (kt) for the winter of", *map(str, recent)],
            [
                ("This assessment, from the surveys up to then", *map(figure, ours[recent])),
                ("Official", *map(figure, official[recent])),
            ],
        ),
        "caught": table(
            ["Winter", *map(str, earlier.index)],
            [
                ("Rerun advice (kt)", *map(figure, earlier.advice_kt)),
                ("Caught (kt)", *map(figure, earlier.catch_taken_kt)),
            ],
        ),
    }


@study("assessment")
def assessment_caution() -> Results:
    """Why the rerun closes the fishery on a large stock: its draws, with one doubt taken out."""
    fit = converged("assessment", "public", options=AS_THEN, last_year=CLOSED_WINTER - 1)
    last = fit.group("posterior").sel(year=CLOSED_WINTER, survey_year=CLOSED_WINTER - 1)
    rows = (
        (label, *map(figure, bb.project(fit, given=given).sel(month="April").quantile([0.5, 0.05])))
        for label, given in WITHOUT_ONE_DOUBT.items()
    )
    return {
        "stock": (
            f"For {CLOSED_WINTER}, the maturing stock was "
            f"{bb.estimate(last.maturing_biomass, 'kt')}, and a large cod stock was expected to "
            f"eat\n{bb.estimate(last.consumption, 'kt')}."
        ),
        "doubts": table(["Assumption", "Median SSB with no catch", "Its 5% point"], rows),
    }


@study("assessment")
def assessment_march() -> Results:
    """Neither spawning survey is in these fits, so their catchability is drawn from its prior."""
    data, rng, rows = loaded("public"), np.random.default_rng(1), []
    options = AS_THEN | {"spawning_survey": False}
    catches = pd.concat([data["planned_catch"], data["capelin_catch"]])
    for survey in data["capelin_spawning_survey"].itertuples():
        fit = converged("assessment", "public", options=options, last_year=survey.year - 1)
        caught = catches.catch_kt[catches.year == survey.year].sum()
        stock = bb.project(fit, caught).sel(month="March").to_numpy().ravel()
        catchability, unstated = (
            fit.spec.priors[f"spawning_survey_{name}"].quantile(rng.uniform(size=stock.size))
            for name in ("catchability", "sd")
        )
        # As in the model, the stated error is the larger of the CV's and the 90% interval's.
        by_bounds = np.log(survey.high_kt / survey.low_kt) / (2 * norm.ppf(0.95))
        sd = np.hypot(unstated, max(np.sqrt(np.log1p(survey.cv**2)), by_bounds))
        found = stock * catchability * rng.lognormal(0, sd)
        seen = f"{figure(survey.biomass_kt)} ({figure(survey.low_kt)}–{figure(survey.high_kt)})"
        below = f"{(found < survey.biomass_kt).mean():.0%}"
        rows.append((survey.year, bb.estimate(stock), bb.estimate(found), seen, below))
    headings = ["March", "Maturing stock on 1 March", "What the survey should find"]
    return {"forecasts": table([*headings, "What it found", "Probability of finding less"], rows)}


@study("assessment")
def assessment_retrospective() -> Results:
    result = bb.check("retro", converged("assessment", "public"))
    result.require_converged()
    return {"verdict": result.sentence}
