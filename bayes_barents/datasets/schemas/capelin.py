"""The tables of capelin."""

from dataclasses import replace

from bayes_barents.datasets.columns import Column, Scale, Schema
from bayes_barents.datasets.schemas.common import (
    CAPELIN_LENGTH,
    CAPELIN_NUMBER,
    CAPELIN_WEIGHT,
    CATCH,
    CV,
    MONTH,
    NUMBER,
    SEASONS,
    SEX,
    STOCK,
    age,
    amount,
    year,
)
from bayes_barents.datasets.translations import words_for

_AT_AGE = Schema(
    "capelin_at_age",
    "The autumn survey by age",
    ("year", "age"),
    (
        year("of the survey"),
        age(10),
        CAPELIN_NUMBER,
        replace(CAPELIN_WEIGHT, optional=True, scale=Scale(0.1, 100)),
        replace(
            CAPELIN_LENGTH,
            name="mean_length_cm",
            meaning="of that age",
            aliases=("length",),
            optional=True,
        ),
        CV,
    ),
    "number_billions",
)
_MATURING = Schema(
    "capelin_maturing",
    "Capelin above 14 cm in the autumn survey",
    ("year",),
    (
        year("of the survey"),
        amount(
            "biomass_kt",
            "on 1 October",
            STOCK,
            *words_for("maturing_biomass"),
            above=0,
            measured=True,
        ),
        CV,
    ),
)
_COVERED = Column(
    "covered_fraction",
    "share of the stock that is judged to have been inside the area covered; empty if unknown",
    unit="fraction",
    aliases=("coverage",),
    optional=True,
    at_least=0.05,
    at_most=1,
)

CAPELIN = (
    Schema(
        "capelin_survey",
        "The autumn survey by age and length. In a surveyed year, a class with no row has no fish",
        ("year", "age", "length_cm", "sex", "area"),
        (
            year("of the survey"),
            age(10),
            CAPELIN_LENGTH,
            CAPELIN_NUMBER,
            CAPELIN_WEIGHT,
            replace(SEX, meaning="if kept apart", optional=True),
            Column(
                "area",
                "any name; `predation` uses 1 to 8, and other models add areas up",
                "text",
                optional=True,
            ),
            replace(CV, meaning="coefficient of variation of that year's survey"),
        ),
        "number_billions",
    ),
    _AT_AGE,
    _MATURING,
    Schema(
        "capelin_age_correlation",
        "How the errors of a survey's numbers at age go together, as its bootstrap gives them",
        ("year", "age", "other_age"),
        (
            year("of the survey"),
            age(10),
            replace(age(10), name="other_age", meaning="give each pair once"),
            Column("correlation", "from −1 to 1", at_least=-1, at_most=1),
        ),
    ),
    replace(
        _AT_AGE,
        name="revised_at_age",
        meaning="Another version of `capelin_at_age` for some years, for `check sensitivity`",
        needs_its_name=True,
    ),
    replace(
        _MATURING,
        name="revised_maturing",
        meaning="Another version of `capelin_maturing` for some years, which goes with it",
        needs_its_name=True,
    ),
    Schema(
        "survey_coverage",
        "Autumn surveys that missed part of the stock's area. Other years count as complete",
        ("year",),
        (
            year("of the survey"),
            _COVERED,
            replace(
                _COVERED,
                name="low_fraction",
                meaning="in its place, the least that the share may be",
                aliases=(),
            ),
            replace(_COVERED, name="high_fraction", meaning="and the most", aliases=()),
        ),
    ),
    Schema(
        "capelin_spawning_survey",
        "Maturing capelin in a winter survey, as they near the coast",
        ("year",),
        (
            year("of spawning"),
            amount(
                "biomass_kt",
                "about 1 March; it may be empty if both bounds are given",
                STOCK,
                above=0,
                measured=True,
                optional=True,
            ),
            CV,
            amount(
                "low_kt", "lower end of its 90% interval", Scale(0, 10_000), above=0, optional=True
            ),
            amount("high_kt", "upper end of its 90% interval", STOCK, above=0, optional=True),
        ),
        needs_its_name=True,
    ),
    Schema(
        "capelin_catch",
        "Capelin caught. Winter is January–April, summer May–September, autumn October–December",
        ("year", "season"),
        (
            year("of the catch; of its spring for `autumn+winter`"),
            Column("season", "when it was taken", "text", choices=SEASONS),
            CATCH,
        ),
        "catch_kt",
    ),
    Schema(
        "capelin_catch_at_age",
        "Capelin caught, by month and age",
        ("year", "month", "age"),
        (
            year("of the catch"),
            MONTH,
            age(10),
            amount(
                "number_billions",
                "0 for a closed fishery",
                Scale(0.3, 500, summed=True, may_vanish=True),
                *NUMBER,
                measured=True,
            ),
            Column(
                "fish",
                "which fish a row of October–April counts; `all` if empty",
                "text",
                optional=True,
                choices=("all", "immature"),
            ),
        ),
        "number_billions",
    ),
    Schema(
        "capelin_march_ages",
        "The spawners' ages in the March catch. A year needs ages 3, 4 and 5, with 0 for none",
        ("year", "age"),
        (
            year("of spawning"),
            age(10),
            Column(
                "abundance",
                "fish, shares or per cent; only the proportions within a year count",
                aliases=(*NUMBER, "n_fish", "count", "share", "percent"),
                at_least=0,
            ),
        ),
        "abundance",
    ),
    Schema(
        "planned_catch",
        "A catch that is assumed, not observed: for the coming winter, or one with no record",
        ("year",),
        (year("of the spring"), replace(CATCH, meaning="beyond what `capelin_catch` records")),
    ),
    Schema(
        "stock_recruitment",
        "The SSB and the recruitment that it produced",
        ("year",),
        (
            year("of spawning"),
            amount("spawning_biomass_kt", "in spring", STOCK, "ssb", above=0, measured=True),
            amount(
                "recruits_billions",
                "at age 2, surveyed two years later",
                Scale(1, 2000, may_vanish=True),
                "recruitment",
                measured=True,
            ),
        ),
    ),
    Schema(
        "official_spawning_biomass",
        "The official estimate of the spawning stock. It is for comparison, and never fitted to",
        ("year",),
        (
            year("of spawning"),
            amount("biomass_kt", "on 1 April", STOCK, "ssb"),
            amount("low_kt", "lower end of its interval", Scale(0, 10_000), optional=True),
            amount("high_kt", "upper end of its interval", STOCK, optional=True),
        ),
    ),
    Schema(
        "official_advice",
        "The official advice and its basis. It is for comparison, and no fit learns from it",
        ("year",),
        (
            year("of the winter fishery"),
            replace(CATCH, name="advice_kt", meaning="the advised catch", aliases=()),
            amount("maturing_kt", "on 1 October before", STOCK, optional=True),
            amount("consumption_kt", "by cod in January–March", STOCK, optional=True),
            amount("ssb_kt", "median on 1 April, with the advised catch", STOCK, optional=True),
            Column(
                "p_above_escapement",
                "probability that SSB reaches the escapement",
                optional=True,
                at_least=0,
                at_most=1,
            ),
            replace(CATCH, name="tac_kt", meaning="the agreed TAC", aliases=(), optional=True),
        ),
        needs_its_name=True,
    ),
)
