"""What a reader of a `maturation` fit must be told of its inputs."""

from bayes_barents.datasets.dataset import Dataset
from bayes_barents.equations.maturation import CM_PER_MM_OF_OTOLITH
from bayes_barents.formatting import year_ranges
from bayes_barents.models.maturation.data.march import FEWEST_FISH, POOLED_CM, march_samples
from bayes_barents.models.maturation.data.september import surveys_by_length, unsexed_years
from bayes_barents.specification.definition import Specification


def survey_assumptions(data: Dataset, years: list[int]) -> list[str]:
    statements = []
    if unmeasured := {*years} - {*surveys_by_length(data)}:
        statements.append(
            f"The data have no length distribution for September {year_ranges(unmeasured)}. It is "
            "assumed to be normal (september_mean_length, september_sd_length)."
        )
    if unsexed := unsexed_years(data, years):
        statements.append(
            f"The surveys of {year_ranges(unsexed)} do not tell the sexes apart. Males are "
            "assumed to be distributed as females are, but longer (sex_length_gap, male_excess)."
        )
    return statements


def march_assumptions(data: Dataset, spec: Specification) -> list[str]:
    march = march_samples(data, spec.options.use_otoliths)
    statements = [
        "Each sex matures by length alone, in the same way at all ages and in all years. Neither "
        "cod nor the fishery picks fish by length."
    ]
    if len(march.summaries):
        statements.append(
            f"For {year_ranges(march.summaries.year)}, {len(march.summaries)} March samples are "
            "known by their mean and standard deviation only. The means count through an assumed "
            "winter growth (length_growth)."
        )
    if march.frequencies:
        samples = march.frequencies.samples
        statements.append(
            f"For {year_ranges(samples.year)}, only the shape of the March length frequencies "
            f"counts, in classes of {POOLED_CM:g} cm. The likelihood is averaged over the unknown "
            "weights of the western and eastern samples."
        )
        if samples.back_calculated.any():
            statements.append(
                f"Lengths of {year_ranges(samples.year[samples.back_calculated])} are "
                f"back-calculated to the winter ring, by {CM_PER_MM_OF_OTOLITH} cm for each mm of "
                "otolith edge."
            )
    if march.too_few:
        statements.append(
            f"Some samples from {year_ranges(march.too_few)} are left out. A summary needs "
            f"{FEWEST_FISH} fish, and frequencies need as many on both coasts."
        )
    return statements


def assumptions(data: Dataset, spec: Specification) -> list[str]:
    years = [year - 1 for year in march_samples(data, spec.options.use_otoliths).years]
    return [*march_assumptions(data, spec), *survey_assumptions(data, years)]
