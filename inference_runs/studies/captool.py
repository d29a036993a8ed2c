"""The working group's method on the public data, beside the official advice and the assessment."""

import pandas as pd

import bayes_barents as bb
from studies.assessment_past import AS_THEN
from studies.beside_paper import NOT_APPLICABLE, converged
from studies.toolkit import Results, figure, loaded, study, table

B_LIM_KT, YEARS_OF_ICES = 68, (1989, 2022)
WINTERS = {
    2021: "The official figures are from the method before the benchmark.",
    2022: "The same",
    2023: "The same, and the survey missed the Russian zone.",
    2024: "**This year calibrated `captool`, so it is no test.**",
    2026: "**The same**",
}
SOURCES = {
    "survey": "Survey",
    "maturation": "Maturation",
    "mortality": "Autumn mortality",
    "cod": "Cod",
    "predation": "Predation",
    "all": "All five",
}


def with_table(name: str, **columns: object) -> bb.Dataset:
    return bb.load_data({name: pd.DataFrame(columns)}, base="public")


def advice_for(winter: int, data: bb.Dataset | None = None, **options: float) -> bb.Advice:
    """With the official catch as its option. Of the last survey, only one figure is public."""
    official = loaded("public")["official_advice"].set_index("year").loc[winter]
    if winter == max(WINTERS):
        data = with_table("capelin_maturing", year=[winter - 1], biomass_kt=official.maturing_kt)
    fit = bb.fit("captool", data or loaded("public"), last_year=winter - 1, options=options)
    return bb.advise(fit, catches=[official.advice_kt])


@study("captool")
def captool_beside_official() -> Results:
    official, rows = loaded("public")["official_advice"].set_index("year"), []
    for winter, remark in WINTERS.items():
        advice, theirs = advice_for(winter), official.loc[winter]
        ssb = advice.table.ssb_q50[advice.table.catch_kt == theirs.advice_kt].iloc[0]
        their_ssb = NOT_APPLICABLE if pd.isna(theirs.ssb_kt) else figure(theirs.ssb_kt)
        catches = map(figure, (theirs.advice_kt, advice.catch_kt))
        rows.append((winter, remark, *catches, their_ssb, figure(ssb)))
    inputs = [
        (winter, f"The survey's CV is {cv} for each age", advice_for(winter, survey_cv=cv))
        for winter in (2022, 2024)
        for cv in (0.1, 0.3)
    ]
    for share in (0.8, 0.7):
        covered = with_table("survey_coverage", year=[2022], covered_fraction=share)
        inputs.append(
            (2023, f"The survey covered {share:.0%} of the stock", advice_for(2023, covered))
        )
    draws = converged("captool", "public").group("posterior")
    headings = ["Official advice", "`captool`", "Official SSB", "`captool`'s SSB"]
    return {
        "winters": table(["Winter", "Remark", *headings], rows, labels=2),
        "inputs": table(
            ["Winter", "If", "`captool` advises"],
            sorted((winter, case, figure(advice.catch_kt)) for winter, case, advice in inputs),
            labels=2,
        ),
        "calibration": (
            "The calibration gives a maximum consumption rate of "
            f"{bb.estimate(draws.max_consumption, 'kt')} a month for a billion cod of 1 kg,\nand a "
            f"half-saturation biomass of {bb.estimate(draws.predation_half_biomass, 'kt')}."
        ),
    }


@study("captool", "assessment")
def captool_bridges() -> Results:
    theirs, ours = converged("captool", "public"), converged("assessment", "public")
    before = converged("assessment", "public", options=AS_THEN, last_year=2022)
    both = [bb.bridge(one, ours) for one in (theirs, before)]
    steps = [
        ("First advice", *(figure(one.table.catch_kt.iloc[0]) for one in both)),
        *(
            (step[0].upper() + step[1:], *(figure(one.steps[step], signed=True) for one in both))
            for step in both[0].steps.index
        ),
        ("Second advice", *(figure(one.table.catch_kt.iloc[-1]) for one in both)),
    ]
    gains = [
        bb.uncertainty_costs(fit).set_index("source").gain_kt for fit in (theirs, ours, before)
    ]
    then, now = (
        fit.group("posterior").maturing_biomass.median(("chain", "draw")) for fit in (before, ours)
    )
    return {
        "steps": table(
            ["Step", "From `captool` to ours, for 2024", "From our 2023 to our 2024"], steps
        ),
        "revision": (
            f"The fit for 2023 put the stock of October 2022 at {then.sel(survey_year=2022):,.0f} "
            "kt, from a survey that had missed an area. The next\nsurvey lowered that to "
            f"{now.sel(survey_year=2022):,.0f} kt, and the stock of October 2023 is put at "
            f"{now.sel(survey_year=2023):,.0f} kt."
        ),
        "costs": table(
            ["Source", "`captool`, 2024", "Ours, 2024", "Ours, 2023"],
            ((label, *(figure(one[source]) for one in gains)) for source, label in SOURCES.items()),
        ),
    }


@study("captool", "assessment")
def captool_harvest_rules() -> Results:
    fit = converged("assessment", "public")
    rules = bb.simulate("strategy", fits=fit).rules()
    unfished, rules = rules.iloc[0], rules.iloc[1:]
    rules = rules.set_index(
        ["minimum_quota_kt", "survey_bias", "assumed_cv_factor", "escapement_kt"]
    )
    rules = rules.sort_index()
    surveys = {
        "Unbiased, and its CV is known": (1, 1),
        "Its CV is taken as half the true one": (1, 0.5),
        "It reads 20% high": (1.2, 1),
        "Both faults": (1.2, 0.5),
    }

    def scores(row: pd.Series) -> list[str]:
        risks = (row.p_below_blim, row.p_below_blim_when_open)
        shares = (figure(100 * share) for share in (row.collapse_risk, row.p_closed))
        return [*(figure(100 * risk, 1) for risk in risks), *shares, figure(row.capelin_catch_kt)]

    headings = ["Risk (%)", "Risk when open (%)", "Collapse (%)", "Closed (%)", "Mean catch (kt)"]
    past = fit.group("posterior").spawning_biomass.sel(year=slice(*YEARS_OF_ICES))
    ices = loaded("public")["official_spawning_biomass"].set_index("year").biomass_kt
    return {
        "escapements": table(
            ["The survey", "Escapement (kt)", *headings],
            (
                [label * (kt == 100), figure(kt), *scores(row)]
                for label, faults in surveys.items()
                for kt, row in rules.loc[0, *faults].iterrows()
            ),
        ),
        "quotas": table(
            ["Minimum quota (kt)", *headings],
            ([figure(kt), *scores(row)] for kt, row in rules.loc[:, 1, 1, 200].iterrows()),
        ),
        "unfished": (
            f"**With no fishing at all, the risk is {unfished.p_below_blim:.1%}.** That is in line "
            f"with the stock's history: in {YEARS_OF_ICES[0]}–{YEARS_OF_ICES[1]} the\nfit has the "
            f"SSB under B_lim in {float((past < B_LIM_KT).mean()):.0%} of the springs, and ICES in "
            f"{(ices.loc[slice(*YEARS_OF_ICES)] < B_LIM_KT).mean():.0%}. The risks have Monte "
            f"Carlo errors of up to {100 * rules.p_below_blim_error.max():.1f} points."
        ),
    }
