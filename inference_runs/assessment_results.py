"""The tables of docs/assessment-results.md. It needs the public data, and about three hours.

Name some of the studies as arguments to run only those. Fits that are already in out/ are reused.
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

import bayes_barents as bb

OUT = Path(__file__).parent / "out"
DATA = bb.load_data("public")
pd.set_option("display.width", 200, "display.max_columns", None, "display.max_rows", None)


def fitted(name: str = "assessment", **settings: object) -> bb.Fit:
    if not (OUT / name / "posterior.nc").exists():
        bb.fit("assessment", DATA, **settings).save(OUT / name)
    return bb.load_fit(OUT / name)


def ssb(fit: bb.Fit) -> pd.DataFrame:
    rows = fit.summary().query("variable == 'spawning_biomass'")
    return rows.astype({"year": int}).set_index("year")


def checked(kind: str, fit: bb.Fit, name: str = "", **settings: int) -> pd.DataFrame:
    result = bb.check(kind, fit, **settings)
    bb.report(result, result.save(OUT / f"assessment_{name or kind}") / "report.html")
    print(result.sentence, result.table.round(3), sep="\n", flush=True)
    return result.table


def level() -> None:
    """The default and revision 1, beside ICES's series."""
    official = DATA["official_spawning_biomass"].set_index("year").biomass_kt
    for fit in (fitted(), fitted("assessment_revision_1", revision=1)):
        ours, summary = ssb(fit).loc[official.index], fit.summary()
        print(fit.spec.revision, fit.extensions, bb.advise(fit, catches=[196]))
        print(summary.query("year.isna() and sd > 0 or year >= 2022").iloc[:, :11].round(3))
        print("Inside:", official.between(ours.q05, ours.q95).sum(), "of", len(official))
        print("Correlation:", np.corrcoef(np.log(official), np.log(ours.q50))[0, 1])
        print("Ratio:", (ours.q50 / official).median(), "Width:", (ours.q95 / ours.q05).median())
        print(summary.query("variable == 'natural_mortality'").q50.describe(), flush=True)


def start() -> None:
    whole, later = fitted(), fitted("assessment_from_1987", options={"first_year": 1987})
    first, second = (ssb(fit).q50.loc[1990:2023] for fit in (whole, later))
    print("Median SSB:", first.median(), second.median())
    print("Yearly ratios:", (second / first).describe())
    print("Advice:", *(bb.advise(fit).catch_kt for fit in (whole, later)), flush=True)


def seeds() -> None:
    for seed in range(1, 6):
        fit = fitted() if seed == 1 else bb.fit("assessment", DATA, seed=seed)
        advice, findings = bb.advise(fit), [criterion.finding for criterion in fit.convergence]
        print(seed, fit.extensions, findings, advice.catch_kt, advice.catch_error_kt, flush=True)


def risk_causes() -> None:
    """The two operating models that fail, fitted with one suspected cause at a time removed."""
    saturating = {"predation_shape": 2, "predation_half_biomass": 90}
    only_immature_cod = {"mature_cod_feeding": 0, "other_predation": 0}
    feeding = {"mature_cod_feeding": 1}
    for name, known, options in (
        ("Saturating predation", saturating | only_immature_cod, {}),
        ("Mature cod feed", feeding, {}),
        ("Mature cod feed", feeding | {"refuge_share": 0}, {}),
        ("Mature cod feed", feeding, {"survival_evidence_from": "never"}),
    ):
        priors = {prior: {"dist": "DiracDelta", "c": value} for prior, value in known.items()}
        # The check takes only a fit's specification and data, so a short one will do.
        short = {"tune": 100, "draws": 100, "max_extensions": 0}
        fit = bb.fit("assessment", DATA, priors=priors, options=options, **short)
        table = bb.check("risk", fit, operating_models=[name]).table
        print(known, options, table.round(3), sep="\n", flush=True)


def hindcast() -> None:
    fit = fitted("assessment_coming_cod", options={"coming_cod": True})
    table = checked("hindcast", fit, peels=24).query("year <= 2019")
    errors = table[["log_error", "naive_log_error"]].abs().mean()
    print("2000–19:", table.inside.sum(), errors, table.crps.mean(), table.crps.sem(), flush=True)


def caution() -> None:
    """Why the rerun closes the fishery of 2011: its draws, with one doubt at a time taken out."""
    fit = fitted("assessment_2010", options={"coming_cod": True}, last_year=2010)
    last = fit.group("posterior").sel(year=2011, survey_year=2010)
    print("Maturing:", bb.estimate(last.maturing_biomass), "Eaten:", bb.estimate(last.consumption))
    changes = {
        "As fitted": {},
        "No process error of predation": {"predation_sd": 0},
        "Mature cod eat none": {"mature_cod_feeding": 0},
        "The maturing stock is known": {"maturing_biomass": "median"},
    }
    for label, given in changes.items():
        draws = bb.project(fit, given=given).sel(month="April")
        print(label, "SSB with no catch:", bb.estimate(draws), flush=True)


def march() -> None:
    """Neither spawning survey is in these fits, so their catchability is drawn from its prior."""
    rng, options = np.random.default_rng(1), {"coming_cod": True, "spawning_survey": False}
    caught = (
        pd.concat([DATA["planned_catch"], DATA["capelin_catch"]]).groupby("year").catch_kt.sum()
    )
    for survey in DATA["capelin_spawning_survey"].itertuples():
        fit = fitted(f"assessment_march_{survey.year}", options=options, last_year=survey.year - 1)
        stock = bb.project(fit, caught[survey.year]).sel(month="March").to_numpy().ravel()
        catchability, unstated = (
            fit.spec.priors[f"spawning_survey_{name}"].quantile(rng.uniform(size=stock.size))
            for name in ("catchability", "sd")
        )
        sd = np.hypot(unstated, np.sqrt(np.log1p(survey.cv**2)))
        found = stock * catchability * rng.lognormal(0, sd)
        below = (found < survey.biomass_kt).mean()
        print(
            survey.year,
            bb.estimate(stock),
            bb.estimate(found),
            below,
            bb.advise(fit).catch_kt,
            flush=True,
        )


STUDIES = {
    "level": level,
    "start": start,
    "seeds": seeds,
    "sensitivity": lambda: checked("sensitivity", fitted()),
    "risk": lambda: checked("risk", fitted()),
    "old_risk": lambda: checked("risk", fitted("assessment_revision_1", revision=1), "old_risk"),
    "risk_causes": risk_causes,
    "hindcast": hindcast,
    "caution": caution,
    "march": march,
}
for study in sys.argv[1:] or STUDIES:
    print(f"\n== {study}", flush=True)
    STUDIES[study]()
