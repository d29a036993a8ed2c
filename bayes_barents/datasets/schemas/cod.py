"""The tables of cod."""

from dataclasses import replace

from bayes_barents.datasets.columns import Column, Scale, Schema
from bayes_barents.datasets.schemas.common import (
    CAPELIN_LENGTH,
    COD_WEIGHT,
    CV,
    MATURE,
    NUMBER,
    age,
    amount,
    rate,
    share,
    year,
)
from bayes_barents.datasets.translations import words_for

COD = (
    Schema(
        "cod_at_age",
        "The cod stock on 1 January",
        ("year", "age"),
        (
            year("of the winter"),
            age(30),
            amount(
                "number_millions",
                "in the stock",
                Scale(30, 100_000, summed=True),
                *NUMBER,
                measured=True,
            ),
            COD_WEIGHT,
            MATURE,
            rate("f", "fishing mortality"),
            rate("m", "natural mortality"),
            share(
                "svalbard_fraction",
                "share in the Svalbard area, away from maturing capelin",
                "fraction",
                1,
                optional=True,
                measured=True,
            ),
        ),
        "number_millions",
    ),
    Schema(
        "cod_immature",
        "Immature cod of age 3 and more",
        ("year",),
        (
            year("of the winter"),
            amount(
                "biomass_kt",
                "on 1 January",
                Scale(30, 10_000),
                *words_for("immature_biomass"),
                above=0,
                measured=True,
            ),
            CV,
        ),
    ),
    Schema(
        "cod_stomachs",
        "Mean content of cod stomachs in January–March, by area and length of cod",
        ("year", "area", "length_cm"),
        (
            year("of the winter"),
            Column("area", "any name", "text"),
            replace(
                CAPELIN_LENGTH,
                meaning="midpoint of the cod's length group",
                at_least=5,
                at_most=200,
            ),
            Column("n_stomachs", "stomachs in the mean", "integer", aliases=("n",), at_least=1),
            share(
                "total_percent",
                "all food, % of body weight",
                "percent",
                30,
                scale=Scale(0.1, 30),
                measured=True,
            ),
            share("capelin_percent", "capelin, % of body weight", "percent", 30),
            Column(
                "capelin_below_percent",
                "for a trace, the limit that it is under; `capelin_percent` is then 0",
                unit="percent",
                optional=True,
                above=0,
                at_most=30,
            ),
        ),
    ),
    Schema(
        "cod_consumption",
        "Capelin eaten by one cod in January–March",
        ("year", "age"),
        (
            year("of the winter"),
            age(30),
            amount("capelin_kg", "for each cod", Scale(0.01, 50, may_vanish=True), measured=True),
            replace(
                COD_WEIGHT,
                name="cod_weight_kg",
                meaning="the weight that it was worked out for",
                aliases=(),
                optional=True,
                measured=False,
            ),
        ),
        "capelin_kg",
    ),
)
