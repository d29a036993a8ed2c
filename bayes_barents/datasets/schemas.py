"""What each tidy table holds."""

from dataclasses import replace
from typing import Any

from bayes_barents.datasets.columns import Column, Scale, Schema
from bayes_barents.errors import unknown_name

SEASONS = ("winter", "summer", "autumn", "summer+autumn", "autumn+winter", "all")
MATURING_LENGTH_CM = 14
FIRST_COD_AGE = 3


def _year(meaning: str) -> Column:
    aliases = ("yr", "år", "aar", "год", "year_age", "years")
    return Column("year", meaning, "integer", aliases=aliases, at_least=1900, at_most=2200)


def _age(oldest: int) -> Column:
    meaning, aliases = "in years; a plus group goes by its lowest age", ("alder", "возраст")
    return Column("age", meaning, "integer", aliases=aliases, at_least=0, at_most=oldest)


def _amount(name: str, meaning: str, scale: Scale, *aliases: str, **settings: Any) -> Column:
    """A column that is named for its unit, and cannot be negative."""
    limit: dict[str, Any] = {} if "above" in settings else {"at_least": 0}
    unit = name.rpartition("_")[2]
    return Column(name, meaning, unit=unit, aliases=aliases, scale=scale, **limit | settings)


def _share(name: str, meaning: str, unit: str, most: float, *aliases: str, **more: Any) -> Column:
    return Column(name, meaning, unit=unit, aliases=aliases, at_least=0, at_most=most, **more)


def _rate(name: str, meaning: str) -> Column:
    return Column(name, f"{meaning}, per year", optional=True, at_least=0, at_most=5)


def _temperature(name: str, meaning: str, **settings: Any) -> Column:
    return Column(name, meaning, unit="c", at_least=-2.5, at_most=20, **settings)


def _density(name: str, meaning: str) -> Column:
    return Column(name, meaning, optional=True, at_least=0)


_NUMBER = ("numbers", "n", "abundance", "antall", "численность")
_WEIGHT = ("mean_weight", "meanweight", "mean_w", "vekt", "вес", "масса")
_LENGTH = ("lengrp", "length_group", "length_class", "lengde", "длина")
_STOCK = Scale(5, 10_000)

_MONTH = Column("month", "1 to 12", "integer", at_least=1, at_most=12)
_CV = Column("cv", "coefficient of variation", unit="fraction", optional=True, above=0, at_most=2)
_CAPELIN_NUMBER = _amount(
    "number_billions", "on 1 October", Scale(1, 5000, summed=True), *_NUMBER, measured=True
)
_CAPELIN_WEIGHT = Column(
    "weight_g", "mean; empty if there are no fish", unit="g", aliases=_WEIGHT, above=0, at_most=100
)
_CAPELIN_LENGTH = Column(
    "length_cm", "midpoint of the class", unit="cm", aliases=_LENGTH, at_least=1, at_most=25
)
_CATCH = _amount(
    "catch_kt",
    "0 for a closed fishery",
    Scale(5, 5000, may_vanish=True),
    *("catches", "landings", "fangst", "вылов"),
)
_COD_WEIGHT = _amount(
    "weight_kg", "mean, in the stock", Scale(0.05, 60), *_WEIGHT, above=0, measured=True
)
_MATURE = _share("mature_fraction", "share that is mature", "fraction", 1, "maturity")

_CAPELIN = (
    Schema(
        "capelin_survey",
        "The autumn survey by age and length. In a surveyed year, a class with no row has no fish",
        ("year", "age", "length_cm", "sex", "area"),
        (
            _year("of the survey"),
            _age(10),
            _CAPELIN_LENGTH,
            _CAPELIN_NUMBER,
            _CAPELIN_WEIGHT,
            Column("sex", "if kept apart", "text", optional=True, choices=("female", "male")),
            Column("area", "any name; areas are added up", "text", optional=True),
            replace(_CV, meaning="coefficient of variation of that year's survey"),
        ),
        "number_billions",
    ),
    Schema(
        "capelin_at_age",
        "The autumn survey by age",
        ("year", "age"),
        (
            _year("of the survey"),
            _age(10),
            _CAPELIN_NUMBER,
            replace(_CAPELIN_WEIGHT, optional=True, scale=Scale(0.1, 100)),
            replace(
                _CAPELIN_LENGTH,
                name="mean_length_cm",
                meaning="of that age",
                aliases=("length", "meanlength"),
                optional=True,
            ),
            _CV,
        ),
        "number_billions",
    ),
    Schema(
        "capelin_maturing",
        "Capelin above 14 cm in the autumn survey",
        ("year",),
        (
            _year("of the survey"),
            _amount("biomass_kt", "on 1 October", _STOCK, "biomasse", above=0, measured=True),
            _CV,
        ),
    ),
    Schema(
        "capelin_catch",
        "Capelin caught. Winter is January–April, summer May–September, autumn October–December",
        ("year", "season"),
        (
            _year("of the catch; of its spring for `autumn+winter`"),
            Column(
                "season", "when it was taken", "text", aliases=("sesong", "сезон"), choices=SEASONS
            ),
            _CATCH,
        ),
        "catch_kt",
    ),
    Schema(
        "capelin_catch_at_age",
        "Capelin caught, by month and age",
        ("year", "month", "age"),
        (
            _year("of the catch"),
            _MONTH,
            _age(10),
            _amount(
                "number_billions",
                "0 for a closed fishery",
                Scale(0.3, 500, summed=True, may_vanish=True),
                *_NUMBER,
                measured=True,
            ),
        ),
        "number_billions",
    ),
    Schema(
        "planned_catch",
        "A catch that is assumed for a coming winter, not observed",
        ("year",),
        (_year("of the spring"), replace(_CATCH, meaning="beyond what `capelin_catch` records")),
    ),
    Schema(
        "stock_recruitment",
        "Spawners and the year class that they produced",
        ("year",),
        (
            _year("of spawning"),
            _amount("spawning_biomass_kt", "in spring", _STOCK, "ssb", above=0, measured=True),
            _amount(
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
            _year("of spawning"),
            _amount("biomass_kt", "on 1 April", _STOCK, "ssb"),
            _amount("low_kt", "lower end of its interval", Scale(0, 10_000), optional=True),
            _amount("high_kt", "upper end of its interval", _STOCK, optional=True),
        ),
    ),
)

_COD = (
    Schema(
        "cod_at_age",
        "The cod stock on 1 January",
        ("year", "age"),
        (
            _year("of the winter"),
            _age(30),
            _amount(
                "number_millions",
                "in the stock",
                Scale(30, 100_000, summed=True),
                *_NUMBER,
                measured=True,
            ),
            _COD_WEIGHT,
            _MATURE,
            _rate("f", "fishing mortality"),
            _rate("m", "natural mortality"),
            _share(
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
            _year("of the winter"),
            _amount(
                "biomass_kt", "on 1 January", Scale(30, 10_000), "biomasse", above=0, measured=True
            ),
            _CV,
        ),
    ),
    Schema(
        "cod_stomachs",
        "Mean content of cod stomachs in January–March, by area and length of cod",
        ("year", "area", "length_cm"),
        (
            _year("of the winter"),
            Column("area", "any name", "text"),
            replace(
                _CAPELIN_LENGTH,
                meaning="midpoint of the cod's length group",
                at_least=5,
                at_most=200,
            ),
            Column("n_stomachs", "stomachs in the mean", "integer", aliases=("n",), at_least=1),
            _share(
                "total_percent",
                "all food, % of body weight",
                "percent",
                30,
                scale=Scale(0.1, 30),
                measured=True,
            ),
            _share("capelin_percent", "capelin, % of body weight", "percent", 30),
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
            _year("of the winter"),
            _age(30),
            _amount("capelin_kg", "for each cod", Scale(0.01, 50, may_vanish=True), measured=True),
            replace(
                _COD_WEIGHT,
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

_SURROUNDINGS = (
    Schema(
        "herring_recruits",
        "Norwegian spring-spawning herring at age 2",
        ("year",),
        (
            _year("in which they are 2; the year class is two years earlier"),
            _amount(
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
        "Survey indices of herring",
        ("year", "fleet", "age"),
        (
            _year("of the survey"),
            Column("fleet", "the survey's name; `Bar` is the Barents Sea's in `public`", "text"),
            _age(30),
            Column("index", "per unit of effort, on any scale", at_least=0, measured=True),
        ),
        "index",
    ),
    Schema(
        "herring_at_age",
        "The biology of herring",
        ("year", "age"),
        (
            _year("of the assessment's table"),
            _age(30),
            replace(_COD_WEIGHT, optional=True, scale=Scale(0.005, 2), measured=False),
            replace(_MATURE, optional=True),
            _rate("m", "natural mortality"),
        ),
    ),
    Schema(
        "kola_temperature",
        "Sea temperature in the Kola section",
        ("year", "month"),
        (
            _year("of the measurement"),
            _MONTH,
            _temperature("temperature_c", "the month's mean", aliases=("temp",), measured=True),
        ),
        "temperature_c",
    ),
    Schema(
        "survey_stations",
        "Trawl stations, with temperature, cod and capelin",
        ("year", "month", "day", "lon", "lat"),
        (
            _year("of the haul"),
            _MONTH,
            Column("day", "of the month", "integer", at_least=1, at_most=31),
            Column("lon", "degrees east", aliases=("longitude",), at_least=-20, at_most=90),
            Column("lat", "degrees north", aliases=("latitude",), at_least=60, at_most=90),
            Column("depth_m", "of the bottom", unit="m", optional=True, above=0, at_most=5000),
            _temperature("bottom_temperature_c", "at the bottom", optional=True),
            _temperature("pelagic_temperature_c", "at 50–200 m", optional=True),
            _density("immature_cod_per_nmi2", "cod of 30–74 cm per square nautical mile"),
            _density("mature_cod_per_nmi2", "larger cod per square nautical mile"),
            _density("capelin_backscatter", "acoustic backscatter from capelin"),
        ),
    ),
)

SCHEMAS = {schema.name: schema for schema in (*_CAPELIN, *_COD, *_SURROUNDINGS)}


def schema_of(table: str, where: str = "") -> Schema:
    if table not in SCHEMAS:
        raise unknown_name("table", table, SCHEMAS, where)
    return SCHEMAS[table]
