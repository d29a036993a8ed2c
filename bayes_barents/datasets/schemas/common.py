"""The columns that several tables have."""

from typing import Any

from bayes_barents.datasets.columns import Column, Scale

SEASONS = ("winter", "summer", "autumn", "summer+autumn", "autumn+winter", "all")
SEXES = ("female", "male")


def year(meaning: str) -> Column:
    aliases = ("yr", "year_age", "years")
    return Column("year", meaning, "integer", aliases=aliases, at_least=1900, at_most=2200)


def age(oldest: int) -> Column:
    meaning = "in years; a plus group goes by its lowest age"
    return Column("age", meaning, "integer", at_least=0, at_most=oldest)


def amount(name: str, meaning: str, scale: Scale, *aliases: str, **settings: Any) -> Column:
    """A column that is named for its unit, and cannot be negative."""
    limit: dict[str, Any] = {} if "above" in settings else {"at_least": 0}
    unit = name.rpartition("_")[2]
    return Column(name, meaning, unit=unit, aliases=aliases, scale=scale, **limit | settings)


def share(name: str, meaning: str, unit: str, most: float, *aliases: str, **more: Any) -> Column:
    return Column(name, meaning, unit=unit, aliases=aliases, at_least=0, at_most=most, **more)


def rate(name: str, meaning: str) -> Column:
    return Column(name, f"{meaning}, per year", optional=True, at_least=0, at_most=5)


def temperature(name: str, meaning: str, **settings: Any) -> Column:
    return Column(name, meaning, unit="c", at_least=-2.5, at_most=20, **settings)


def density(name: str, meaning: str) -> Column:
    return Column(name, meaning, optional=True, at_least=0)


NUMBER = ("numbers", "n", "abundance")
WEIGHT = ("mean_weight", "mean_w")
LENGTH = ("lengrp", "length_group", "length_class")
STOCK = Scale(5, 10_000)

MONTH = Column("month", "1 to 12", "integer", at_least=1, at_most=12)
CV = Column("cv", "coefficient of variation", unit="fraction", optional=True, above=0, at_most=2)
CAPELIN_NUMBER = amount(
    "number_billions", "on 1 October", Scale(1, 5000, summed=True), *NUMBER, measured=True
)
CAPELIN_WEIGHT = Column(
    "weight_g", "mean; empty if there are no fish", unit="g", aliases=WEIGHT, above=0, at_most=100
)
CAPELIN_LENGTH = Column(
    "length_cm", "midpoint of the class", unit="cm", aliases=LENGTH, at_least=1, at_most=25
)
CATCH = amount(
    "catch_kt",
    "0 for a closed fishery",
    Scale(5, 5000, may_vanish=True),
    *("catches", "landings"),
)
COD_WEIGHT = amount(
    "weight_kg", "mean, in the stock", Scale(0.05, 60), *WEIGHT, above=0, measured=True
)
MATURE = share("mature_fraction", "share that is mature", "fraction", 1, "maturity")
SEX = Column("sex", "of the capelin", "text", choices=SEXES)
