"""The models of Hamre and Tjelmeland (1982): cohorts, recruitment and sustainable yield."""

from typing import Any

import xarray as xr

import bayes_barents as bb
from studies.beside_paper import (
    NOT_APPLICABLE,
    beside_ices,
    converged,
    fixed,
    judged,
    marked,
    posterior_of,
    printed,
)
from studies.toolkit import Results, figure, fitted, kept, loaded, study, table

LEAST_SQUARES = {"likelihood": "least_squares"}
PAPERS_YEARS = {"first_year": 1973, "last_year": 1980}
CURVES = {
    "Beverton–Holt, normal errors (default)": {},
    "Beverton–Holt, lognormal errors": {"options": {"likelihood": "lognormal"}},
    "Ricker, normal errors": {"options": {"curve": "ricker"}},
    "Ricker, lognormal errors": {"options": {"curve": "ricker", "likelihood": "lognormal"}},
}
WITHOUT_AN_ADDITION = {
    "Default": {},
    "No large fish return": fixed(returning_share=0),
    "Cod do not eat the parents": {"options": {"cod_predation": False}},
    "The early surveys have today's scale": {"options": {"last_early_survey": 0}},
    "Spawning is not used as evidence": {"options": {"spawning_is_evidence": False}},
}
# By fishing pattern and by case: the row of the paper's equilibria.
PATTERNS = {"winter": "winter_only", "autumn": "autumn_only", "equal": "equal_shares"}
CASES = {
    "survey_scale": "MSY if the stock is 1.5 times the survey",
    "spawner_mortality": "MSY if spawners die at 0.1 a month",
    "spawning_survival": "MSY if half survive spawning",
}
# The paper gives two of its cases in words: no change in the MSY, and 10% more.
PAPERS_FACTORS = {"spawner_mortality": 1.0, "spawning_survival": 1.1}
COLUMNS = ["The paper's assumptions", "Default, `papers`", "Default, `public`"]


def estimate_of(draws: xr.Dataset, name: str) -> str:
    """Nothing where a fit lacks the parameter, or holds it fixed."""
    is_fitted = name in draws and draws[name].min() < draws[name].max()
    return bb.estimate(draws[name]) if is_fitted else NOT_APPLICABLE


@study("cohort")
def cohort_against_paper() -> Results:
    fits = [
        posterior_of("cohort", "public", options=LEAST_SQUARES | PAPERS_YEARS),
        posterior_of("cohort"),
        posterior_of("cohort", "public"),
    ]
    paper = bb.paper_table("published/1982_overall_fit").iloc[0]
    values = [
        (label, paper[column], [fit[name] for fit in fits])
        for label, name, column in (
            ("Maturing length (cm)", "maturing_length", "maturing_length_cm"),
            ("Natural mortality (per month)", "natural_mortality", "mortality_per_month"),
        )
    ]
    parents = bb.paper_table("published/1982_stock_recruitment").set_index("year")
    values += [
        (f"Parent stock, {year} (kt)", kt, [fit.spawning_biomass.sel(year=year) for fit in fits])
        for year, kt in (100 * parents.parent_stock_1e5_t).items()
    ]
    rows = (
        [label, printed(value), *(judged(one, value) for one in draws)]
        for label, value, draws in values
    )
    by_ratios = posterior_of("cohort", options=LEAST_SQUARES).natural_mortality
    return {
        "estimates": table(["Quantity", "The paper", *COLUMNS], rows),
        "likelihood": (
            "On the `papers` data, the paper's least squares gives a natural mortality of "
            f"{bb.estimate(by_ratios)}."
        ),
    }


@study("cohort")
def cohort_additions() -> Results:
    names = {
        "Maturing length (cm)": "maturing_length",
        "Slope of the ogive (per cm)": "maturation_intensity",
        "Natural mortality (per month)": "natural_mortality",
        "Scale of the early surveys": "early_survey_scale",
    }
    rows = []
    for case, settings in WITHOUT_AN_ADDITION.items():
        fit = fitted("cohort", "public", **settings)
        draws, both = fit.group("posterior"), beside_ices(fit)
        rows.append(
            [
                marked(case, fit),
                *(estimate_of(draws, name) for name in names.values()),
                figure((both.q50 / both.biomass_kt).median(), 2),
                f"{both.inside.sum()} of {len(both)}",
            ]
        )
    returning = 100 * posterior_of("cohort", "public").returning_share
    return {
        "refits": table(["Fit", *names, "Ratio to ICES", "Years inside"], rows),
        "returning": f"In the default fit, {bb.estimate(returning, '%')} of the large fish return.",
    }


@study("recruitment")
def recruitment_against_paper() -> Results:
    fits = {label: converged("recruitment", **settings) for label, settings in CURVES.items()}
    scores = bb.compare(fits).table.set_index("fit")
    paper = bb.paper_table("published/1982_recruitment_parameters").set_index("case").loc["base"]
    values = {
        "max_recruitment": 10 * paper.max_recruitment_1e10,
        "half_biomass": 1000 * paper.half_biomass_million_t,
    }
    rows = [["The paper", *map(printed, values.values()), NOT_APPLICABLE, NOT_APPLICABLE]]
    for label, fit in fits.items():
        cells = (judged(fit.group("posterior")[name], value) for name, value in values.items())
        rows.append([label, *cells, figure(scores.elpd[label], 1), scores.high_pareto_k[label]])
    public = posterior_of("recruitment", "public")
    most, half, cv = (bb.estimate(public[name]) for name in (*values, "recruitment_cv"))
    headings = ["Fit", "Maximum recruitment (billions)", "SSB for half of it (kt)", "ELPD"]
    return {
        "curves": table([*headings, "Year classes with Pareto k > 0.7"], rows),
        "public": (
            f"On the `public` data, the maximum recruitment is {most} billion, and an SSB of {half}"
            f" kt\ngives half of it. Recruitment varies about the curve with a CV of {cv}."
        ),
    }


def draws_of(simulation: bb.Simulation) -> xr.Dataset:
    if not simulation.converged:
        raise SystemExit("A fit behind the yield did not converge.")
    return simulation.group("draws").load()


def yield_from(data: str, settings: dict[str, Any], **options: Any) -> xr.Dataset:
    def simulated() -> xr.Dataset:
        fit = converged("stock", data, **settings)
        return draws_of(bb.simulate("yield", fits=fit, options={"cases": []} | options))

    return kept(f"yield on {data}: {settings}, {options}", simulated)


def with_papers_parameters() -> tuple[xr.Dataset, xr.Dataset]:
    """With the sizes at age that the paper prints, and with growth as fitted to its surveys."""
    simulation = bb.simulate("yield", loaded("papers"), options={"parameters": "paper"})
    fitted_growth = bb.simulate("yield", fits=simulation.fits["stock"], options={"cases": []})
    return draws_of(simulation), draws_of(fitted_growth)


def equilibria(runs: list[xr.Dataset]) -> str:
    paper = 1000 * bb.paper_table("published/1982_equilibria").set_index("case")
    msy, ssb = paper.msy_million_t, paper.spawning_stock_million_t
    in_cases = {case: factor * msy.equal_shares for case, factor in PAPERS_FACTORS.items()}
    in_cases["survey_scale"] = msy["survey_x1.5"]

    def row(label: str, value: float, name: str, **place: str) -> list[str]:
        # With the paper's parameters fixed, an interval would show only the doubt about growth.
        as_paper, *others = (run[name].sel(place) for run in runs)
        median = figure(float(f"{as_paper.median():.3g}"))
        return [label, printed(value), median, *(judged(draws, value) for draws in others)]

    rows = [
        row(f"{label}, {pattern}", values[case], name, pattern=pattern)
        for label, values, name in (
            ("MSY", msy, "msy"),
            ("SSB at MSY", ssb, "spawning_biomass_at_msy"),
        )
        for pattern, case in PATTERNS.items()
    ]
    deaths, stock = paper.natural_deaths_million_t, paper.autumn_stock_million_t
    rows += [
        row("Natural deaths at MSY", deaths.equal_shares, "natural_deaths_at_msy", pattern="equal"),
        row("SSB with no fishing", ssb.no_fishing, "unfished_spawning_biomass"),
        row("Autumn stock with no fishing", stock.no_fishing, "unfished_autumn_stock"),
        *(row(label, in_cases[case], "case_msy", case=case) for case, label in CASES.items()),
    ]
    return table(["Quantity (kt)", "The paper", *COLUMNS], rows)


def targets(runs: list[xr.Dataset]) -> str:
    def near_msy(run: xr.Dataset) -> str:
        ends = (run[f"{end}_escapement_near_msy"].median() for end in ("lowest", "highest"))
        return " to ".join(figure(float(kt)) for kt in ends)

    winter = [run.sel(pattern="winter") for run in runs]
    rows = [["SSB that gives 95% of MSY at equilibrium (kt)", *map(near_msy, winter)]]
    for label, name, form in (
        ("Best target escapement (kt)", "best_escapement", ",.0f"),
        ("Mean yield at that target (kt)", "yield_at_best_escapement", ",.0f"),
        ("Years with SSB under 200 kt, at that target", "risk_at_best_escapement", ".0%"),
        ("Years with SSB under 200 kt, with no fishing", "unfished_risk", ".0%"),
    ):
        rows.append([label, *(format(float(run[name].mean()), form) for run in winter)])
    return table(["Winter fishery", *COLUMNS], rows)


@study("stock")
def yield_against_paper() -> Results:
    as_paper, fitted_growth = kept("yield with the paper's parameters", with_papers_parameters)
    runs = [as_paper, *(yield_from(data, {}, cases=[*CASES]) for data in ("papers", "public"))]
    variants = {
        "The paper's assumptions, with growth as fitted to its surveys": fitted_growth,
        "`papers`, with the paper's natural mortality of 0.057": yield_from(
            "papers", fixed(natural_mortality=0.057)
        ),
        "`public`, with no predation by cod": yield_from(
            "public", {"options": {"cod_predation": False}}
        ),
        "`public`, with the median mortality in place of the mean": yield_from(
            "public", {}, typical_year="median"
        ),
    }
    fits = [posterior_of("stock", data) for data in ("papers", "public")]
    parameters = {
        "Maximum recruitment (billions)": "max_recruitment",
        "SSB for half of it (kt)": "half_biomass",
        "CV of recruitment": "recruitment_cv",
        "Effect of crowding on length at age 2, $b_1$ (cm)": "recruit_crowding",
        "Effect of crowding on later growth, $b_2$": "increment_crowding",
        "Effect of crowding on weight at length, $b_3$": "condition_crowding",
    }
    return {
        "equilibria": equilibria(runs),
        "targets": targets(runs),
        "variants": table(
            ["Run", *(f"MSY, {pattern}" for pattern in PATTERNS)],
            (
                [
                    label,
                    *(figure(float(f"{run.msy.sel(pattern=p).median():.3g}")) for p in PATTERNS),
                ]
                for label, run in variants.items()
            ),
        ),
        "parameters": table(
            ["Parameter of `stock`", "`papers`", "`public`"],
            ([label, *(bb.estimate(f[name]) for f in fits)] for label, name in parameters.items()),
        ),
    }
