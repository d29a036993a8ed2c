"""What a working group supplies to its own method, `captool`, beside the survey and the cod."""

from dataclasses import replace

from bayes_barents.datasets.columns import Column, Scale, Schema
from bayes_barents.datasets.schemas.common import CV, age, amount, share, year

_FROM = year("of the first autumn survey that these rows are for")
_REPLICATE = Column("replicate", "any name or number", "text")
_LABEL = Column(
    "label", "any name, such as the year that it was measured in", "text", aliases=("past_year",)
)

CAPTOOL = (
    Schema(
        "captool_replicates",
        "Replicates of the parameters of `captool`. Each projection draws one row",
        ("year", "replicate"),
        (
            _FROM,
            _REPLICATE,
            amount(
                "max_consumption_kt",
                "Cmax, in a month and for a billion cod of 1 kg",
                Scale(5, 5000),
                "cmax",
            ),
            amount(
                "half_saturation_kt",
                "h, the square root of Chalf",
                Scale(5, 20_000),
                above=0,
            ),
            Column(
                "maturation_intensity",
                "P1, per cm; empty for a knife edge",
                aliases=("p1",),
                optional=True,
                above=0,
            ),
            Column(
                "maturing_length_cm",
                "P2; empty for 14 cm",
                unit="cm",
                aliases=("p2",),
                optional=True,
                at_least=8,
                at_most=22,
            ),
        ),
        needs_its_name=True,
    ),
    Schema(
        "captool_mortality",
        "Natural mortalities for October–December. Each projection draws one",
        ("year", "label", "replicate"),
        (
            _FROM,
            _LABEL,
            Column("mortality", "per month", aliases=("m",), at_least=-0.5, at_most=1),
            replace(_REPLICATE, meaning="if each replicate has a list of its own", optional=True),
        ),
        needs_its_name=True,
    ),
    Schema(
        "captool_survey_cv",
        "The error of each age's maturing biomass",
        ("year", "age"),
        (_FROM, age(5), replace(CV, optional=False, above=None, at_least=0)),
        "cv",
        needs_its_name=True,
    ),
    Schema(
        "captool_suitability",
        "The suitability of capelin as prey, by the cod's age. Without a row it is 1 from age 3",
        ("year", "age"),
        (_FROM, age(30), share("suitability", "from 0 to 1", "fraction", 1, "suit")),
        "suitability",
        needs_its_name=True,
    ),
    Schema(
        "captool_svalbard",
        "Past shares of the cod in the Svalbard area. Each projection draws one label's",
        ("year", "label", "age"),
        (_FROM, _LABEL, age(30), share("svalbard_fraction", "of that age", "fraction", 1)),
        "svalbard_fraction",
        needs_its_name=True,
    ),
    Schema(
        "captool_area_ratios",
        "For a survey that missed an area: past ratios of the whole stock to the part covered",
        ("year", "label"),
        (
            year("of the survey that missed the area"),
            _LABEL,
            Column("ratio", "1 or more", at_least=1, at_most=20),
        ),
        needs_its_name=True,
    ),
)
CAPTOOL_TABLES = tuple(schema.name for schema in CAPTOOL)
