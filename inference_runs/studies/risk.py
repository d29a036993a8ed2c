"""The true risk of both methods' advice, on simulated stocks that neither describes."""

from functools import partial
from typing import Any

import pandas as pd

import bayes_barents as bb
from studies.beside_paper import fixed
from studies.toolkit import Results, bold, figure, fitted, kept, study, table

MOST_RISK, GOOD_COVERAGE = 0.08, (0.8, 0.97)
SATURATING, FEEDING = "Saturating predation", "Mature cod feed"
ONLY_IMMATURE_COD = {"mature_cod_feeding": 0, "other_predation": 0}
# A winter that is no evidence would otherwise get a wider error on its catch too.
NO_EVIDENCE = {"survival_evidence_from": "never", "early_catch_error": 0.05}
CAUSES = [
    (
        SATURATING,
        "It knows the true functional response and predators",
        fixed(predation_shape=2, predation_half_biomass=90, **ONLY_IMMATURE_COD),
    ),
    (FEEDING, "It knows how much mature cod eat", fixed(mature_cod_feeding=1)),
    (
        FEEDING,
        "It knows that, and has no refuge from cod",
        fixed(mature_cod_feeding=1, refuge_share=0),
    ),
    (
        FEEDING,
        "It knows that, and survival is no evidence",
        fixed(mature_cod_feeding=1) | {"options": NO_EVIDENCE},
    ),
]
# The check takes only a fit's specification and data, so a short one will do.
SHORT = {"tune": 100, "draws": 100, "max_extensions": 0}
HEADINGS = ["Risk (%)", "Coverage (%)", "Estimated over true SSB", "Mean catch (kt)"]


def percent(share: float, error: float, decimals: int = 1) -> str:
    return f"{100 * share:.{decimals}f} ± {100 * error:.{decimals}f}"


def scores(row: Any) -> list[str]:
    is_covered = GOOD_COVERAGE[0] <= row.coverage <= GOOD_COVERAGE[1]
    is_safe = row.realised_risk <= MOST_RISK
    return [
        bold(percent(row.realised_risk, row.risk_error), row.judged and not is_safe),
        bold(percent(row.coverage, row.coverage_error, 0), row.judged and not is_covered),
        figure(row.ssb_ratio, 2),
        figure(row.mean_catch_kt),
    ]


def checked(models: list[str] | None = None, **settings: Any) -> pd.DataFrame:
    fit = fitted("assessment", "public", **settings, **SHORT)
    return bb.check("risk", fit, operating_models=models).table


@study("assessment", "captool")
def risk_of_both_methods() -> Results:
    found = kept("risk of both methods", checked)
    judged = found[found.judged]
    of_captool = (
        (
            row.operating_model,
            percent(row.captool_realised_risk, row.captool_risk_error, 0),
            figure(100 * (row.captool_realised_risk - row.realised_risk), signed=True),
            figure(row.captool_mean_catch_kt),
            figure(row.captool_mean_catch_kt - row.mean_catch_kt, signed=True),
        )
        for row in found.itertuples()
    )
    ours, theirs = judged.mean_catch_kt.mean(), judged.captool_mean_catch_kt.mean()
    return {
        "assessment": table(
            ["Operating model", *HEADINGS],
            ([row.operating_model, *scores(row)] for row in found.itertuples()),
        ),
        "diverged": f"Of the {found.histories.sum()} short fits, {found.diverged.sum()} diverged.",
        "captool": table(
            ["Operating model", "Risk (%)", "Above ours", "Mean catch (kt)", "Above ours"],
            of_captool,
        ),
        "catch": (
            f"Over the operating models with an unbiased survey, the assessment's mean catch is "
            f"{ours:.0f} kt, which is {1 - ours / theirs:.0%} less\nthan the {theirs:.0f} kt of "
            "`captool`."
        ),
    }


@study("assessment")
def risk_causes() -> Results:
    """The two operating models that fail, fitted with one suspected cause at a time removed."""
    rows = []
    for model, change, settings in CAUSES:
        found = kept(f"risk under {model}: {settings}", partial(checked, [model], **settings))
        rows.append([model, change, *scores(found.iloc[0])])
    return {"refits": table(["Operating model", "Change to the fit", *HEADINGS], rows, labels=2)}
