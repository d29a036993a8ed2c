"""MULTSPEC, of Bogstad and Tjelmeland (1990): its ogives, and its migration and predation."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import xarray as xr

import bayes_barents as bb
from studies.beside_paper import (
    NOT_APPLICABLE,
    converged,
    fixed,
    judged,
    marked,
    misses,
    posterior_of,
    printed,
)
from studies.toolkit import Results, fitted, study, table

AS_IN_THE_PAPER = fixed(exposed_immature_share=0) | {
    "options": {"likelihood": "t", "maturation": "otolith"}
}
COLUMNS = ["The paper's assumptions", "Default, `papers`", "Default, `public`"]
# The paper's runs, by their ogive. The first is the one to compare with.
RUNS = ["otolith", "double_otolith", "working_group"]
YEARS = range(1984, 1989)
WINTER_MONTHS = 3
SMALLER_AREAS = [round(float(np.log(size / 4)), 2) for size in (20e3, 30e3, 45e3, 70e3)]
CASES = {
    "Default": {},
    "Cod eat only mature capelin": fixed(exposed_immature_share=0),
    "The paper's t likelihood": {"options": {"likelihood": "t"}},
    "The ogive of the paper's Table 5": {"options": {"maturation": "otolith"}},
    "The working group's knife edge": {"options": {"maturation": "working_group"}},
    "The scaling's prior is twice as wide": {"priors": {"acoustic_scaling": {"sigma": 1.0}}},
    "The areas are a quarter the size": {"priors": {"area_size": {"mu": SMALLER_AREAS}}},
    "The water is 1 °C colder": {"priors": {"temperature": {"mu": 2}}},
    "The cod stock has a CV of 0.6": {"options": {"cod_cv": 0.6}},
    "A sample without capelin counts as one stomach": {"options": {"stomachs_per_haul": 1000}},
}


class Compared(NamedTuple):
    label: str
    paper: list[float]  # the first is judged
    draws: list[xr.DataArray]  # for each fit

    @property
    def row(self) -> list[str]:
        cells = (judged(draws, self.paper[0]) for draws in self.draws)
        return [self.label, ", ".join(map(printed, self.paper)), *cells]


@study("maturation")
def maturation_against_paper() -> Results:
    fits = [posterior_of("maturation", data) for data in ("papers", "public")]
    rows = [
        Compared(f"{label}, {sex}s", [*paper[column]], [fit[name].sel(sex=sex) for fit in fits]).row
        for label, name, column in (
            ("Length at maturity P2 (cm)", "length_at_maturity", "length_at_maturity_cm"),
            ("Slope P1 (per cm)", "maturation_intensity", "intensity_per_cm"),
        )
        for sex, paper in bb.paper_table("published/1990_maturation").groupby("sex")
    ]
    rows.append(Compared("Change in spread", [1], [fit.spread_change for fit in fits]).row)
    ranges = []
    for sex, paper in bb.paper_table("published/1990_admissible_maturing_length").groupby("sex"):
        low = paper[["min_length_age3_cm", "min_length_age4_cm"]].max().max()
        high = paper.max_length_cm.min()
        lengths = (fit.length_at_maturity.sel(sex=sex) for fit in fits)
        shares = (f"{((low < cm) & (cm < high)).mean():.0%}" for cm in lengths)
        ranges.append([f"{sex.capitalize()}s", f"{low:.1f}–{high:.1f}", *shares])
    return {
        "ogives": table(["Parameter", "The paper", "`papers`", "`public`"], rows),
        "admissible": table(["Sex", "The paper's range (cm)", "`papers`", "`public`"], ranges),
    }


def by_year(
    fits: list[xr.Dataset], name: str, source: str, column: str, factor: int = 1
) -> Iterator[Compared]:
    paper = bb.paper_table(f"published/1990_{source}").pivot(index="year", columns="case")[column]
    for year, values in paper[RUNS].iterrows():
        draws = [factor * fit[name].sel({fit[name].dims[-1]: year}) for fit in fits]
        yield Compared(str(year), [*values], draws)


def other_food(fits: list[xr.Dataset]) -> Iterator[Compared]:
    for area, food in bb.paper_table("published/1990_other_food").itertuples(index=False):
        yield Compared(f"area {area}", [food], [f.other_food.sel(feeding_area=area) for f in fits])


def swapped_routes(fits: list[bb.Fit]) -> Iterator[Compared]:
    """The paper's Table 18, as changes in SSB."""
    paper = bb.paper_table("published/1990_migration_pattern_sensitivity")
    paper = paper.set_index(["year", "pattern_year"]).spawning_biomass_kt
    for (year, like), kt in paper.items():
        if like != year:
            routes = (fit.group("posterior")[["x1", "x2", "x3"]].sel(year=like) for fit in fits)
            changes = [
                bb.replay(fit, year, **route) - bb.replay(fit, year)
                for fit, route in zip(fits, routes, strict=True)
            ]
            yield Compared(f"{year} as {like}", [kt - paper[year, year]], changes)


def shifted_routes(fits: list[bb.Fit]) -> Iterator[Compared]:
    """The paper's Table 19, as changes in the SSB of 1985."""
    paper = bb.paper_table("published/1990_migration_parameter_sensitivity")
    baseline, reference = (
        {"x1": 0, "x2": 0, "x3": 0},
        paper.query("change_percent == 0").iloc[0, -1],
    )
    for name, change, kt in paper.query("change_percent != 0").itertuples(index=False):
        moved = baseline | {name: change / (100 if name == "x1" else 200)}
        changes = [bb.replay(fit, 1985, **moved) - bb.replay(fit, 1985, **baseline) for fit in fits]
        yield Compared(f"{name} = {printed(moved[name])}", [kt - reference], changes)


def headline(fits: list[xr.Dataset]) -> str:
    paper = bb.paper_table("published/1990_predation").set_index("case").loc[RUNS]
    rows = [
        Compared(label, [*paper[column].unique()], [fit[name] for fit in fits]).row
        for label, name, column in (
            ("Acoustic scaling", "acoustic_scaling", "scaling"),
            ("Lowest scaling", "lowest_scaling", "scaling"),
            ("Half value (kt per square nautical mile)", "half_value", "half_value_kt_per_nmi2"),
            ("Maximum consumption (kg a month)", "max_consumption", "max_consumption_kg_per_month"),
        )
    ]
    for year in by_year(fits, "spawning_biomass", "spawning_biomass", "spawning_biomass_kt"):
        rows.append(year._replace(label=f"SSB, {year.label} (kt)").row)
    for label, draws in (
        ("Immature capelin among the cod (%)", [100 * f.exposed_immature_share for f in fits[1:]]),
        ("Extra error of a stomach mean (factor)", [np.exp(f.cell_scatter) for f in fits[1:]]),
    ):
        rows.append([label, NOT_APPLICABLE, NOT_APPLICABLE, *map(bb.estimate, draws)])
    return table(["Quantity", "The paper", *COLUMNS], rows)


@study("predation")
def predation_against_paper() -> Results:
    whole = [
        converged("predation", "public", **AS_IN_THE_PAPER),
        converged("predation"),
        converged("predation", "public"),
    ]
    fits = [fit.group("posterior") for fit in whole]
    west = [
        [year, *(bb.estimate(100 * fit.western_share.sel(year=year)) for fit in fits)]
        for year in YEARS
    ]
    priors = (bb.estimate(100 * fit.group("prior").western_share) for fit in whole)
    others = {
        "Other food, by area": other_food(fits),
        **{f"{x}, by year": by_year(fits, x, "migration", x) for x in ("x1", "x2", "x3")},
        **{
            f"{kind.capitalize()} mortality, by year": by_year(
                fits, f"{kind}_mortality", "spawning_biomass", f"{kind}_mortality", WINTER_MONTHS
            )
            for kind in ("total", "natural")
        },
        "Natural mortality on the survey's scale, by year": by_year(
            fits,
            "natural_mortality_survey_scale",
            "rescaled_spawning_biomass",
            "natural_mortality",
            WINTER_MONTHS,
        ),
        "Change in SSB with another year's migration": swapped_routes(whole),
        "Change in the SSB of 1985 with one parameter moved": shifted_routes(whole),
    }
    missed = []
    for label, found in others.items():
        values = [*found]
        cells = (
            ", ".join(one.label for one in values if misses(one.draws[at], one.paper[0])) or "none"
            for at in range(len(fits))
        )
        missed.append([f"{label} ({len(values)})", *cells])
    january = [*by_year(fits, "x1", "migration", "x1")]
    return {
        "estimates": headline(fits),
        "west": table(["Winter", *COLUMNS], [["Prior", *priors], *west]),
        "january": table(["x1", "The paper", *COLUMNS], (year.row for year in january)),
        "misses": table(["The paper's figures (how many)", *COLUMNS], missed, labels=4),
    }


@study("predation")
def predation_assumptions() -> Results:
    rows = []
    for case, settings in CASES.items():
        fit = fitted("predation", "public", **settings)
        draws = fit.group("posterior").sel(year=[*YEARS])
        quantities = {
            "Acoustic scaling": draws.acoustic_scaling,
            "Lowest scaling": draws.lowest_scaling,
            "Stock ratio": draws.acoustic_scaling * draws.mature_ratio.mean("year"),
            "Half value": draws.half_value,
            "Consumption, 1985 (kt)": draws.consumption.sel(year=1985),
            "SSB, 1985 (kt)": draws.spawning_biomass.sel(year=1985),
        }
        rows.append([marked(case, fit), *map(bb.estimate, quantities.values())])
    return {"refits": table(["Assumption", *quantities], rows)}
