"""The tables of herring, the sea, and the user's own series."""

from dataclasses import replace

from bayes_barents.datasets.columns import Column, Scale, Schema
from bayes_barents.datasets.schemas.common import (
    COD_WEIGHT,
    CV,
    MATURE,
    MONTH,
    age,
    amount,
    density,
    rate,
    temperature,
    year,
)

COVARIATES = (
    Schema(
        "herring_recruits",
        "Norwegian spring-spawning herring at age 2",
        ("year",),
        (
            year("in which they are 2; the year class is two years earlier"),
            amount(
                "recruits_billions",
                "from the assessment",
                Scale(0.2, 300, may_vanish=True),
                "recruitment",
                measured=True,
            ),
        ),
    ),
    Schema(
        "herring_survey",
        "Survey indices of herring, which are checked and plotted but not fitted",
        ("year", "fleet", "age"),
        (
            year("of the survey"),
            Column("fleet", "the survey's name; `Bar` is the Barents Sea's in `public`", "text"),
            age(30),
            Column("index", "per unit of effort, on any scale", at_least=0, measured=True),
        ),
        "index",
    ),
    Schema(
        "herring_at_age",
        "The biology of herring, which is checked and plotted but not fitted",
        ("year", "age"),
        (
            year("of the assessment's table"),
            age(30),
            replace(COD_WEIGHT, optional=True, scale=Scale(0.005, 2), measured=False),
            replace(MATURE, optional=True),
            rate("m", "natural mortality"),
        ),
    ),
    Schema(
        "kola_temperature",
        "Sea temperature in the Kola section",
        ("year", "month"),
        (
            year("of the measurement"),
            MONTH,
            temperature("temperature_c", "the month's mean", aliases=("temp",), measured=True),
        ),
        "temperature_c",
    ),
    Schema(
        "covariates",
        "Your own yearly series, which the assessment's options can name as covariates",
        ("year", "series"),
        (
            year("that it describes"),
            Column("series", "the covariate's name, such as `zooplankton`", "text"),
            Column("value", "on any scale; it is standardised", measured=True),
        ),
    ),
    Schema(
        "survey_indices",
        "Your own indices of capelin, which the assessment's option `indices` can name",
        ("year", "series"),
        (
            year("in which it was observed"),
            Column("series", "the index's name, such as `winter_trawl`", "text"),
            Column(
                "value", "on any scale that is proportional to the stock", above=0, measured=True
            ),
            CV,
        ),
    ),
    Schema(
        "survey_stations",
        "Trawl stations, with temperature, cod and capelin",
        ("year", "month", "day", "lon", "lat"),
        (
            year("of the haul"),
            MONTH,
            Column("day", "of the month", "integer", at_least=1, at_most=31),
            Column("lon", "degrees east", aliases=("longitude",), at_least=-20, at_most=90),
            Column("lat", "degrees north", aliases=("latitude",), at_least=60, at_most=90),
            Column("depth_m", "of the bottom", unit="m", optional=True, above=0, at_most=5000),
            temperature("bottom_temperature_c", "at the bottom", optional=True),
            temperature("pelagic_temperature_c", "at 50–200 m", optional=True),
            density("immature_cod_per_nmi2", "cod of 30–74 cm per square nautical mile"),
            density("mature_cod_per_nmi2", "larger cod per square nautical mile"),
            density("capelin_backscatter", "acoustic backscatter from capelin"),
        ),
    ),
)
