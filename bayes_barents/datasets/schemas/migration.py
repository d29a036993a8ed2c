"""The tables of the spawning migration, as Bogstad and Tjelmeland (1990) divide it."""

from dataclasses import replace
from typing import Any

from bayes_barents.datasets.columns import Column, Scale, Schema
from bayes_barents.datasets.schemas.common import (
    CAPELIN_LENGTH,
    CATCH,
    COD_WEIGHT,
    MONTH,
    NUMBER,
    SEX,
    STOCK,
    age,
    amount,
    temperature,
    year,
)

_AREA = Column(
    "area", "model area, 1 to 8", "integer", aliases=("område", "район"), at_least=1, at_most=8
)
_COAST = Column(
    "coast",
    "where they were sampled; the model areas 2 and 3 are read as these",
    "text",
    aliases=("area",),
    choices=("west", "east"),
)
_FISH = Column("n_fish", "fish measured", "integer", aliases=("n", "count", *NUMBER), at_least=0)


def _grams(name: str, meaning: str, **settings: Any) -> Column:
    return Column(name, meaning, unit="g", at_least=0, at_most=10_000, **settings)


MIGRATION = (
    Schema(
        "capelin_march_summary",
        "Mean length of mature capelin in March, with its spread",
        ("year", "sex", "coast"),
        (
            year("of spawning"),
            SEX,
            _COAST,
            _FISH,
            Column("mean_length_cm", "of those fish", unit="cm", at_least=10, at_most=22),
            Column("sd_length_cm", "their standard deviation", unit="cm", above=0, at_most=4),
        ),
    ),
    Schema(
        "capelin_march_lengths",
        "Length frequencies of mature capelin in March",
        ("year", "sex", "coast", "length_cm", "sample"),
        (
            year("of spawning"),
            SEX,
            _COAST,
            CAPELIN_LENGTH,
            _FISH,
            Column(
                "sample",
                "any label that tells rows apart, such as a haul, an age or one fish",
                "text",
                optional=True,
            ),
            Column(
                "otolith_edge_mm",
                "growth of the otolith's radius since the winter ring; the mean of the row's fish",
                unit="mm",
                optional=True,
                at_least=0,
                at_most=0.25,
            ),
        ),
    ),
    Schema(
        "capelin_monthly_catch",
        "Capelin caught, by month. Give October–December or January–March whole",
        ("year", "month"),
        (year("of the catch"), MONTH, replace(CATCH, scale=Scale(1, 3000, may_vanish=True))),
        "catch_kt",
    ),
    Schema(
        "assumed_capelin",
        "A maturing stock that is assumed, not observed, for a winter with no survey before it",
        ("year",),
        (
            year("of the winter"),
            amount("biomass_kt", "above 14 cm on 1 January, on the survey's scale", STOCK, above=0),
        ),
    ),
    Schema(
        "cod_stomach_means",
        "Mean content of cod stomachs, by month and model area",
        ("year", "month", "area"),
        (
            year("of the winter"),
            MONTH,
            _AREA,
            Column("n_stomachs", "stomachs in the mean", "integer", aliases=("n",), at_least=1),
            _grams("capelin_g", "capelin of 11 cm and more, in the mean stomach"),
            _grams("sd_g", "its standard deviation between stomachs", optional=True),
            _grams("total_g", "all food, in the mean stomach", optional=True),
            replace(
                COD_WEIGHT,
                name="cod_weight_kg",
                meaning="mean, of the sampled cod",
                optional=True,
                measured=False,
            ),
        ),
    ),
    Schema(
        "cod_single_stomachs",
        "Cod stomachs one by one, the empty ones too",
        ("year", "month", "area", "stomach"),
        (
            year("of the winter"),
            MONTH,
            _AREA,
            Column("stomach", "any label that tells them apart", "text", aliases=("id",)),
            Column(
                "cod_length_cm",
                "of the cod",
                unit="cm",
                aliases=("length",),
                at_least=5,
                at_most=200,
            ),
            _grams("capelin_g", "capelin of 11 cm and more"),
            _grams("total_g", "all food", optional=True),
            Column(
                "cod_weight_kg",
                "of the cod; otherwise it follows from the length",
                unit="kg",
                aliases=("weight",),
                optional=True,
                above=0,
                at_most=60,
            ),
        ),
    ),
    Schema(
        "cod_by_area",
        "Where the cod are in winter. An area with no row has none",
        ("year", "age", "area"),
        (
            year("of the winter"),
            replace(age(30), meaning="its rows hold up to the next age given"),
            _AREA,
            Column(
                "abundance",
                "numbers or shares; only the proportions among an age's areas are used",
                aliases=("share", "index", "number"),
                at_least=0,
            ),
        ),
    ),
    Schema(
        "area_temperature",
        "Sea temperature where the cod are, by month and model area",
        ("year", "month", "area"),
        (
            year("of the winter"),
            MONTH,
            _AREA,
            temperature("temperature_c", "the month's mean", aliases=("temp",)),
        ),
        "temperature_c",
    ),
)
