"""What a reader of a `captool` fit must be told of its inputs."""

import numpy as np

from bayes_barents.datasets.consistency.calendar import has_one_survey
from bayes_barents.datasets.dataset import Dataset
from bayes_barents.formatting import counted, listing, number, percent, year_ranges
from bayes_barents.models.captool.data.inputs import Inputs, inputs_of
from bayes_barents.models.captool.options import CALIBRATION_YEARS
from bayes_barents.models.common.recent_cod import second_hand_sentence
from bayes_barents.specification.definition import Specification

_APPROXIMATION = (
    "APPROXIMATION. The working group's replicates were not supplied, so predation is calibrated "
    f"to its published medians for {listing(CALIBRATION_YEARS)}. This only approximates its "
    "method, and agreement with the official advice for those years is no test of it."
)


def approximation(data: Dataset) -> str:
    return "" if "captool_replicates" in data else _APPROXIMATION


def stand_ins(inputs: Inputs) -> list[str]:
    """Beside the group's replicates: which of the two inputs that matter most are not its own."""
    lacking = [
        *["list of autumn mortalities"] * ("captool_mortality" not in inputs.data),
        *["survey CVs"] * inputs.survey.has_default_cv,
    ]
    return [
        f"The working group's replicates were supplied, but not its {listing(lacking)}, so the "
        "result need not be its own."
    ] * bool(lacking and len(inputs.replicates))


def cautions(data: Dataset, spec: Specification) -> list[str]:
    """Reasons to distrust the advice from these data."""
    inputs = inputs_of(data, spec.options)
    year, found = inputs.year, [approximation(data), *stand_ins(inputs), inputs.area_ratios.source]
    if spec.options.last_year != "auto":
        found.append(
            f"This is a rerun of the autumn of {year}. Its cod are a later revision, and not the "
            "forecast that was at hand then."
        )
    if inputs.cod.year <= year:
        found.append(
            f"The data have no cod for {year + 1}, so those of {inputs.cod.year} stand in, with no "
            "added error. Add the cod assessment's forecast to cod_at_age."
        )
    if inputs.survey.has_idle_ogives:
        found.append(
            f"The survey of {year} has no lengths, so the replicates' ogives are not used, and the "
            "fish above 14 cm mature."
        )
    if spec.options.last_year == "auto":
        if (latest := data.rows("capelin_catch").year.max()) > year + 1:
            found.append(
                f"The last survey is of {year}, so the advice is for {year + 1}, though the "
                f"catches go on to {latest}. Add the later surveys."
            )
        ratios = data.rows("captool_area_ratios").year
        if len(later := ratios[ratios > year]):
            found.append(
                f"The ratios for a missed area in {year_ranges(later)} are not used, since the "
                f"last survey is of {year}."
            )
    return [*filter(None, found)]


def assumptions(data: Dataset, spec: Specification) -> list[str]:
    """What the method takes for granted, and where each of its inputs comes from."""
    inputs = inputs_of(data, spec.options)
    replicates, mortalities = inputs.replicates, inputs.mortalities
    ogive = "The fish above 14 cm mature."
    if (
        len(inputs.survey.maturing) > 1
        or (inputs.survey.maturing != inputs.survey.above_14_cm).any()
    ):
        ogive = "Each replicate's own ogive decides which fish mature."
    parameters = (
        f"Predation is calibrated to the official figures for {listing(CALIBRATION_YEARS)}."
    )
    if len(replicates):
        parameters = (
            f"Predation is that of one of the {counted(len(replicates), 'replicate')} supplied for "
            f"{replicates.year.iloc[0]}."
        )
    caught = inputs.autumn_catch_kt
    return [
        " ".join([*inputs.survey.sources, ogive, "The survey is taken as absolute."])
        + " The data have no earlier survey to check it against." * has_one_survey(inputs.data),
        f"{mortalities.source}. Its median is {number(np.median(mortalities.values))} a month."
        + f" The autumn's catch of {number(caught)} kt is taken off too." * bool(caught),
        " ".join(
            [
                f"The immature cod are those of {inputs.cod.year}.",
                *second_hand_sentence(inputs.data, [inputs.cod.year]),
                *inputs.cod.sources,
            ]
        ),
        f"{parameters} It is of type III, and there is no other mortality from January to March.",
        f"The catch is split {listing(map(percent, inputs.catch_split))} over January, February "
        "and March. It is the whole winter's, including any already taken.",
    ]


def idle(data: Dataset, spec: Specification) -> list[str]:
    """The options that these data overrule."""
    inputs = inputs_of(data, spec.options)
    is_assumed = inputs.mortalities.is_assumed
    return [
        *["options.survey_cv"] * (not inputs.survey.has_default_cv),
        *["options.mortality_mean", "options.mortality_sd"] * (not is_assumed),
        *["options.cod_cv"] * inputs.cod.has_stated_cv,
        *["options.mortality_from"] * ("captool_mortality" in data),
        *["options.coming_cod"] * (spec.options.last_year == "auto"),
    ]
