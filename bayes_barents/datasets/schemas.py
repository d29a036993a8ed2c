"""What each tidy table holds."""

from dataclasses import dataclass
from typing import Literal

from bayes_barents.errors import unknown_name


@dataclass(frozen=True)
class Column:
    name: str
    meaning: str
    kind: Literal["integer", "number", "text"] = "number"
    optional: bool = False
    at_least: float | None = None
    above: float | None = None
    at_most: float | None = None
    choices: tuple[str, ...] = ()

    @property
    def dtype(self) -> str:
        return {"integer": "int64", "number": "float64", "text": "str"}[self.kind]


@dataclass(frozen=True)
class Schema:
    name: str
    meaning: str
    key: tuple[str, ...]
    columns: tuple[Column, ...]

    def layout(self) -> str:
        """The header of the table, with its optional columns in brackets."""
        return ", ".join(f"[{c.name}]" if c.optional else c.name for c in self.columns)


def _year(meaning: str) -> Column:
    return Column("year", meaning, "integer", at_least=1900, at_most=2200)


SEASONS = ("winter", "summer", "autumn", "summer+autumn", "autumn+winter", "all")

_CV = Column("cv", "coefficient of variation, as a fraction", optional=True, above=0, at_most=2)

_TABLES = (
    Schema(
        "capelin_maturing",
        "Capelin above 14 cm in the autumn survey",
        ("year",),
        (_year("of the survey"), Column("biomass_kt", "on 1 October", above=0), _CV),
    ),
    Schema(
        "capelin_catch",
        "Capelin caught, by season",
        ("year", "season"),
        (
            _year("of the catch; of its spring for `autumn+winter`"),
            Column("season", "when it was taken", "text", choices=SEASONS),
            Column("catch_kt", "0 for a closed fishery", at_least=0),
        ),
    ),
    Schema(
        "planned_catch",
        "A catch that is assumed for a coming winter, not observed",
        ("year",),
        (
            _year("of the spring"),
            Column("catch_kt", "beyond what `capelin_catch` records", at_least=0),
        ),
    ),
    Schema(
        "cod_immature",
        "Immature cod of age 3 and more",
        ("year",),
        (_year("of the winter"), Column("biomass_kt", "on 1 January", above=0), _CV),
    ),
    Schema(
        "cod_stomachs",
        "Mean content of cod stomachs in January–March, by area and length of cod",
        ("year", "area", "length_cm"),
        (
            _year("of the winter"),
            Column("area", "any name", "text"),
            Column("length_cm", "midpoint of the cod's length group", at_least=5, at_most=200),
            Column("n_stomachs", "stomachs in the mean", "integer", at_least=1),
            Column("total_percent", "all food, % of body weight", at_least=0, at_most=30),
            Column("capelin_percent", "capelin, % of body weight", at_least=0, at_most=30),
            Column(
                "capelin_below_percent",
                "for a trace, the limit that it is under; `capelin_percent` is then 0",
                optional=True,
                above=0,
                at_most=30,
            ),
        ),
    ),
    Schema(
        "stock_recruitment",
        "Spawners and the year class that they produced",
        ("year",),
        (
            _year("of spawning"),
            Column("spawning_biomass_kt", "in spring", above=0),
            Column("recruits_billions", "at age 2, surveyed two years later", at_least=0),
        ),
    ),
)

SCHEMAS = {schema.name: schema for schema in _TABLES}


def schema_of(table: str, where: str = "") -> Schema:
    if table not in SCHEMAS:
        raise unknown_name("table", table, SCHEMAS, where)
    return SCHEMAS[table]
