"""What a report says that a fit assumes."""

import numpy as np

from bayes_barents.datasets.dataset import Dataset
from bayes_barents.formatting import listing, percent, year_ranges
from bayes_barents.models.multispecies.data import Records
from bayes_barents.models.multispecies.form import Form, form_of
from bayes_barents.models.multispecies.options import PRINTED_SCALINGS
from bayes_barents.models.multispecies.printed import printed_years
from bayes_barents.specification.definition import Specification

# The latest year classes have not been counted yet.
_UNCOUNTED_HERRING = 2


def cautions(data: Dataset, spec: Specification) -> list[str]:
    if form_of(data, spec.options).source == "series":
        assumed = Records(data, spec.options).assumed_herring_years
        return [
            f"herring_recruits lacks the year classes of {year_ranges(assumed)}. The multispecies "
            "fit gives each the size of the nearest known one."
        ] * (len(assumed) > _UNCOUNTED_HERRING)
    if data.name == "papers":
        return []
    return [
        f"The multispecies fit uses nothing of the data '{data.name}', but the appendix of "
        "Tjelmeland (1995), for 1973–90. A fit to the series needs cod_at_age."
    ]


def assumptions(data: Dataset, spec: Specification) -> list[str]:
    form = form_of(data, spec.options)
    own = (
        _of_appendix(form) if form.source == "appendix" else _of_series(Records(data, spec.options))
    )
    return [
        *own,
        "Each series of yearly values is autoregressive, and the series' shocks are correlated.",
        *_of_simulator(form),
    ]


def _of_appendix(form: Form) -> list[str]:
    table = printed_years(form)
    return [
        f"The data are the paper's own estimates for {year_ranges(table.index)}, at a plankton "
        f"scaling of {form.printed_scaling:g}. They are not observations, and their errors count "
        "as variation between years. Everything else is fixed at the paper's Table 6.",
        f"Cod's growth in weight is printed for {year_ranges(table.iloc[:, -1].dropna().index)} "
        "only. Its growth in length hardly changes before 1981, which suggests that the paper had "
        "no lengths for those years either. Capelin's growth in weight is rounded away, and is "
        "assumed to vary as their growth in length does.",
        *[
            "At this scaling, cod's growth in weight is printed as 0.091 for all of 1983–86, and "
            "at the other as 0.10–0.17. That looks like a failed estimate, but is used as printed."
        ]
        * (form.printed_scaling == PRINTED_SCALINGS[0]),
        "Predictive checks and leave-one-out cross-validation (LOO) score each value given the "
        "year before, and given the same year's values of the series listed before it.",
    ]


def _of_series(records: Records) -> list[str]:
    options = records.options
    gaps = {
        "Cod's F is worked out from the fall in numbers for": records.derived_f_years,
        "Herring are taken from the nearest known year class for": records.assumed_herring_years,
        "The temperature is taken as average for": records.years[records.temperature.isna()],
        "Weights and a complete catch record are lacking, so the fit leaves out the surveys of": (
            np.setdiff1d(records.unsized_years, records.years)
        ),
    }
    return [
        f"The simulator runs unbroken through {year_ranges(records.years)}. Each year has its own "
        "year classes, capelin mortality and growth. Catches, cod's F and herring are taken as "
        "known; herring are the assessment's two-year-olds, and before those the paper's.",
        _of_stomachs(records),
        "Cod's assessment is treated as data, though it is a model's output: two ages of each "
        "year class, the weights of two ages, and the mature share.",
        "Observation errors are taken as independent, though they are correlated within years and "
        "year classes, so the intervals of growth are too narrow. Capelin's weight is fitted given "
        "its observed length.",
        f"A yearly catch up to {options.last_autumn_fishery} that is not split by season is "
        f"assumed to be {percent(options.winter_catch_share)} winter's. A season without any "
        "record had no catch. A catch of over two thirds of a stock is taken only in part.",
        *(f"{text} {year_ranges(years)}." for text, years in gaps.items() if len(years)),
    ]


def _of_stomachs(records: Records) -> str:
    if not len(winters := records.consumption_kt.dropna().index):
        return (
            "No stomachs are used. What cod eat is learned only from how the stocks move against "
            "each other, and residual mortality takes up the rest."
        )
    return (
        f"The consumption series of {year_ranges(winters)} is taken as the capelin that an "
        "immature cod outside the Svalbard area eats in January–March, with a heavy-tailed error. "
        "It sets how readily cod take capelin, in the other seasons too. Its level is taken as "
        "unbiased, so the intervals leave out any error in that level."
    )


def _of_simulator(form: Form) -> list[str]:
    options = form.options
    fry, older = options.cod_eat_forage_from
    when = "all year" if options.mature_cod_eat_forage == "all_year" else "in October–December only"
    young = listing(
        f"age {prey} from age {age}" for prey, age in enumerate(options.cod_eat_cod_from)
    )
    return [
        f"The paper's suitabilities by size are lost. Assumed: cod eat capelin and herring of age "
        f"0 from age {fry} and older ones from age {older}, and "
        f"{f'cod of {young}' if young else 'no cod'}. Mature cod eat capelin and herring {when}.",
        f"Cod {'live on as a plus group' if form.has_plus_group else 'die'} after age 10. Herring "
        "leave on 1 July at age 3, and grow and die as in Table 6. All capelin die after spawning.",
    ]
