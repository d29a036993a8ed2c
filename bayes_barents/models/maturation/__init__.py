"""The length at which capelin mature, by sex (Bogstad and Tjelmeland 1990)."""

from bayes_barents.datasets.dataset import Dataset
from bayes_barents.datasets.papers import paper_table
from bayes_barents.datasets.schemas.common import SEXES
from bayes_barents.formatting import year_ranges
from bayes_barents.models.maturation.march import FEWEST_FISH, march_samples
from bayes_barents.models.maturation.model import Options, build
from bayes_barents.models.maturation.september import surveys_by_length, unsexed_years
from bayes_barents.specification.definition import (
    ModelDefinition,
    Published,
    Quantity,
    Specification,
)

QUANTITIES = {
    "length_at_maturity": Quantity("Length at maturity", "cm", main=True),
    "maturation_intensity": Quantity("Maturation intensity", "per cm", main=True),
    "length_growth": Quantity("Growth from September to March", "cm"),
    "length_growth_sd": Quantity("Spread of that growth between years", "cm"),
    "spread_change": Quantity("Spread of length in March against September", "factor"),
    "spread_change_to_ring": Quantity("Spread at the winter ring against September", "factor"),
    "sex_length_gap": Quantity("Males' lead in length in September", "cm"),
    "male_excess": Quantity("Excess of males in September", "logit"),
    "september_mean_length": Quantity("Assumed mean length in September", "cm"),
    "september_sd_length": Quantity("Assumed spread of length in September", "cm"),
    "west_weight": Quantity("Weight a of the western samples", "share"),
    "coast_gap_sd": Quantity("Typical gap in length between west and east", "cm"),
    "mean_scatter": Quantity("Scatter of March means", "cm"),
    "sd_scatter": Quantity("Scatter of March spreads", "log scale"),
    "frequency_scatter": Quantity("Scatter of length frequencies", "1 / √fish"),
}


def printed_ogive(case: str) -> list[Published]:
    rows = paper_table("published/1990_maturation").set_index("case").loc[case]
    columns = {
        "maturation_intensity": "intensity_per_cm",
        "length_at_maturity": "length_at_maturity_cm",
    }
    return [
        Published(variable, None, float(value), group=sex)
        for variable, column in columns.items()
        for sex, value in zip(rows.sex, rows[column], strict=True)
    ]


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
            "counts, in classes of 1.5 cm, and averaged over the unknown weight of west and east."
        )
        if samples.back_calculated.any():
            statements.append(
                f"Lengths of {year_ranges(samples.year[samples.back_calculated])} are taken back "
                "to the winter ring, by 16 cm for each mm of otolith edge."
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


DEFINITION = ModelDefinition(
    title="Maturation",
    paper="Bogstad and Tjelmeland (1990)",
    tables=(
        *("capelin_march_summary", "capelin_march_lengths", "capelin_survey"),
        # These serve the admissible range only.
        *("capelin_at_age", "capelin_catch", "capelin_catch_at_age"),
    ),
    options=Options,
    signed_priors=frozenset({"male_excess"}),
    groups=dict.fromkeys(("maturation_intensity", "length_at_maturity", "length_growth"), SEXES),
    share_priors=("west_weight",),
    build=build,
    quantities=lambda options: QUANTITIES,
    observations={
        "march_mean": Quantity("Mean length in March", "cm"),
        "march_sd": Quantity("Spread of length in March", "cm"),
        "march_frequencies": Quantity("Fish in a length class", "count"),
    },
    # Without otoliths, which nobody has printed, Table 3 is the like for like.
    published=lambda options: printed_ogive("unadjusted"),
    assumptions=assumptions,
)
