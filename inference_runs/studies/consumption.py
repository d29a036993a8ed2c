"""The model of Bogstad and Gjøsæter (1994): against the paper, ICES and other assumptions."""

import bayes_barents as bb
from studies.beside_paper import (
    beside_ices,
    converged,
    fixed,
    judged,
    listing,
    printed,
)
from studies.toolkit import Results, figure, study, table

YEARS = [1991, 1992, 1993]
PAPERS_RATIO = 0.03
CASES = {
    "Default": {},
    "Overlap does not depend on the stock": fixed(overlap_stock_slope=0),
    "Unsurveyed stocks have a median of 200 kt": fixed(unsurveyed_stock=200),
    "Unsurveyed stocks have a median of 1,200 kt": fixed(unsurveyed_stock=1200),
    "The stomach samples represent the whole season": fixed(sampling_bias=0, sampling_sd=0.05),
    "Autumn mortality is 0.057 a month": fixed(autumn_mortality=0.057),
    "Autumn mortality is 0.16 a month": fixed(autumn_mortality=0.16),
    "Capelin gain 10% in weight before spawning": fixed(winter_growth=1.1),
    "The survey has a CV of 0.1": {"options": {"survey_cv": 0.1}},
    "The cod biomass has a CV of 0.15": {"options": {"cod_cv": 0.15}},
    "Capelin are digested as slowly as herring": {"options": {"half_life_hours": 452}},
    "Stomachs of cod of 20–29 cm are included": {"options": {"min_cod_length_cm": 20}},
}


def unfished_chance(advice: bb.Advice) -> str:
    return f"{advice.table.set_index('basis').p_above_escapement['no_fishing']:.1%}"


@study("consumption")
def consumption_against_paper() -> Results:
    fit = converged("consumption")
    draws = fit.group("posterior").sel(year=YEARS, feeding_year=YEARS)
    paper = bb.paper_table("published/1994_consumption").query(f"stomach_ratio == {PAPERS_RATIO}")
    paper = paper.merge(bb.paper_table("published/1994_settings")).set_index("year").loc[YEARS]
    rows = []
    for label, name, column in (
        ("Consumption (kt)", "consumption", "consumption_kt"),
        ("Overlap (days)", "overlap_days", "overlap_days"),
        ("Stomach ratio", "stomach_ratio", "stomach_ratio"),
    ):
        rows.append([label, "The paper", *map(printed, paper[column])])
        rows.append(["", "This model", *map(judged, draws[name].T, paper[column])])
    rows.append(["SSB (kt)", "This model", *map(bb.estimate, draws.spawning_biomass.T)])
    rules = {
        "Today's rule: a 95% chance of 200 kt": bb.advise(fit),
        "The paper's target: a 50% chance of 450 kt": bb.advise(fit, escapement=450, risk=0.5),
    }
    return {
        "estimates": table(["Quantity", "Source", "1991", "1992", "1993 (forecast)"], rows, 2),
        "advice": table(
            ["Rule", "Chance of that SSB with no catch", "Advice (kt)"],
            ([rule, unfished_chance(a), figure(a.catch_kt)] for rule, a in rules.items()),
        ),
    }


@study("consumption")
def consumption_on_public_data() -> Results:
    fit = converged("consumption", "public")
    draws, both = fit.group("posterior"), beside_ices(fit)
    chance = draws.chance_of_lasting.mean(("chain", "draw")).to_series()
    # Consumption is in proportion to the days of overlap.
    shares = fit.group("constant_data").cod_age_shares.sel(year=YEARS).to_numpy()
    by_age = (draws.overlap_days_at_age.sel(aged_year=YEARS).to_numpy() * shares).sum(axis=-1)
    change = (by_age / draws.overlap_days.sel(feeding_year=YEARS)).median(("chain", "draw")) - 1
    days = draws.overlap_days_at_age.sel(aged_year=1991).median(("chain", "draw")).to_numpy()
    return {
        "ices": (
            f"ICES's SSB lies inside the model's 90% interval in {both.inside.sum()} of the "
            f"{len(both)} years {both.year.min():.0f}–{both.year.max():.0f}, and its correlation\n"
            f"with the model's medians is {both.q50.corr(both.biomass_kt):.2f}. The winters in "
            "which the inputs give the stock less than a 5% chance\nof surviving, although it did "
            f"survive, are {listing([*chance.index[chance < 0.05]])}."
        ),
        "ages": (
            f"In 1991 the median overlap is {days[0]:.0f} days for the youngest cod and "
            f"{days[-1]:.0f} days for the oldest. Allowing for such\ndifferences changes the "
            f"consumption of 1991–93 by at most {float(abs(change).max()):.0%}."
        ),
    }


@study("consumption")
def consumption_assumptions() -> Results:
    rows = []
    for case, settings in CASES.items():
        fit = converged("consumption", **settings)
        eaten, advice = fit.group("posterior").consumption.sel(year=1993), bb.advise(fit)
        rows.append([case, bb.estimate(eaten), unfished_chance(advice), figure(advice.catch_kt)])
    headings = ["Assumption", "Consumption (kt)", "Chance of 200 kt with no catch", "Advice (kt)"]
    return {"refits": table(headings, rows)}
