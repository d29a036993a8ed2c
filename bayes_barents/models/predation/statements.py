"""What a fit takes from priors for want of data, and what it leaves out, in sentences."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from bayes_barents.datasets.dataset import Dataset
from bayes_barents.formatting import counted, listing, number, year_ranges
from bayes_barents.models.maturation import march_assumptions, survey_assumptions
from bayes_barents.models.predation.data.capelin import (
    exposes_immature,
    survey_years,
    surveys_by_area,
    unrecorded_catch,
)
from bayes_barents.models.predation.data.cod import cod_of
from bayes_barents.models.predation.data.covariates import recorded_temperature, total_contents
from bayes_barents.models.predation.data.winters import Winters, winters_of
from bayes_barents.specification.definition import Specification


def assumptions(data: Dataset, spec: Specification) -> list[str]:
    winters = winters_of(data, spec.options)
    ogive = [
        f"The ogive is fixed at the paper's setting '{spec.options.maturation}', with no error."
    ]
    if spec.options.maturation == "estimated":
        ogive = march_assumptions(data, spec)
    prey = "eat only mature capelin"
    if exposes_immature(spec):
        prey = (
            "also eat the immature capelin from 11 cm that winter in areas 4 and 5 "
            "(exposed_immature_share). The consumption counts only mature ones"
        )
    return [
        f"Cod stay where they are from January to March, and {prey}. Capelin do "
        "not grow in weight, and the catch is spread over the areas as they are.",
        "Cod eat a share of what is left, so they never quite empty an area, though they can in "
        "the paper. A past stock must have been large enough for the catch as a whole, but not for "
        "the catch in each area.",
        "The cod stock and the evacuation rates are taken as right on average. Any persistent "
        "error in them ends up in the acoustic scaling.",
        *(
            f"For {year_ranges(winters.where(chosen))}, {statement}"
            for chosen, statement in _gaps(data, spec, winters)
            if np.any(chosen)
        ),
        *_stomachs(data, spec, winters),
        *ogive,
        *survey_assumptions(data, survey_years(data, spec, winters)),
    ]


def _gaps(data: Dataset, spec: Specification, winters: Winters) -> Iterator[tuple[Any, str]]:
    """Each is the winters that lack an input, and what stands in for it."""
    table, cod = winters.table, cod_of(data, winters.years, spec.options.cod_cv).years
    yield (
        ~table.is_surveyed,
        "the stock on 1 January is assumed, not surveyed (assumed_capelin). The built-in values "
        "come from the paper's Table 17, so with them neither the scaling nor the spawning "
        "biomass is independent of the paper.",
    )
    yield (
        ~table.index.isin(surveys_by_area(data, winters.years)),
        "there is no survey by area. The capelin start from areas 6–8 (capelin_crowding).",
    )
    yield unrecorded_catch(winters), "the winter's catch is unknown (unrecorded_catch_ratio)."
    yield table.whole_year_kt > 0, "only the whole year's catch is known (winter_catch_share)."
    yield (
        table.is_surveyed & ~table.has_autumn,
        "no catch is on record for the autumn before, and none is taken off.",
    )
    yield (
        winters.catch_by_month.notna().all(axis=1),
        "the monthly catch takes the place of any by season or year. April's counts as March's.",
    )
    yield table.is_joint, "the catch of autumn and winter together is all taken in January–March."
    yield table.planned_kt > 0, f"a catch of {number(table.planned_kt.sum())} kt is assumed."
    yield cod.immature_kt.isna(), "the cod stock is unknown (unrecorded_cod)."
    yield ~cod.has_ages, "the cod are not known by age, and are given one size (cod_weight)."
    yield ~cod.has_areas, "the cod are not known by area (cod_crowding, svalbard_share)."
    yield (
        np.isnan(recorded_temperature(data, winters.years)).any(axis=(1, 2)),
        "temperatures are lacking (temperature, area_warmth).",
    )


def _stomachs(data: Dataset, spec: Specification, winters: Winters) -> Iterator[str]:
    cells = winters.stomachs.cells
    for lacking, what in (
        (cells.borrowed_sizes, "the size of their cod. They borrow it from cod_stomachs"),
        (cells.sd_g.isna(), "their spread. It has a prior (stomach_cv)"),
    ):
        if lacking.any():
            yield f"{lacking.sum()} of the {len(cells)} stomach means come without {what}."
    if "cod_single_stomachs" in data:
        yield (
            "Single stomachs count as one mean for each month and area, with their cod's sizes, "
            "unless cod_stomach_means has a larger sample there."
        )
    if totals := total_contents(data, spec, winters):
        areas = listing(sorted({*totals.cells.area}))
        yield (
            f"The {len(totals.cells)} of {len(cells)} means with total contents for all their "
            f"stomachs give the other food (areas: {areas}), and a lower bound of "
            f"{number(totals.lower_bound)} kg a month on the maximum consumption. As in the paper, "
            "their sampling error is ignored, so one lucky haul can set that bound too high. An "
            "unrecorded temperature is taken at its prior's median. An area's other food holds "
            "for all its months, where the paper prefers each month's own stomachs."
        )
    else:
        yield "Other food and the maximum consumption follow priors, not total stomach contents."
    for reason, count in winters.stomachs.left_out.items():
        yield f"Left out: {counted(count, 'stomach mean')} {reason}."
    if winters.without_stock:
        years = year_ranges(winters.without_stock)
        yield f"Left out: the stomachs of {years}, with no capelin stock for that winter."
