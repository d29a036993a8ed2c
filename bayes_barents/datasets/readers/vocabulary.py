"""The words that tables use, as `plain_name` leaves them."""

from collections.abc import Sequence

TOTALS = frozenset(
    {"total", "totals", "totalt", "sum", "grand_total", "i_alt", "tsn", "итого", "всего"}
)
OTHER_SUMMARIES = frozenset({"tsb", "mean", "average", "snitt", "gjennomsnitt", "среднее"})
PLUS_GROUPS = frozenset({"plusgroup", "plus_group", "plusgp", "plus", "gp", "pg"})
REMARKS = frozenset(
    {"note", "notes", "comment", "comments", "remark", "remarks", "source", "kilde", "merknad"}
    | {"kommentar", "примечание", "примечания", "источник"}
)
UNKNOWN = frozenset({"unknown", "na", "unaged", "ukjent", "неизвестно"})

_COUNTRIES = (
    "norway norge noreg норвегия",
    "russia russland russian_federation россия рф",
    "ussr sovjet ссср",
    "faroes faroe_islands færøyene фареры фарерские_острова",
    "iceland island исландия",
    "greenland grønland гренландия",
    "eu ес",
    "others other other_countries third_countries andre andre_land другие прочие другие_страны",
)
COUNTRIES = {name: names.split()[0] for names in _COUNTRIES for name in names.split()}

_MONTH_NAMES = (
    "jan january januar i январь",
    "feb february februar ii февраль",
    "mar march mars iii март",
    "apr april iv апрель",
    "may mai v май",
    "jun june juni vi июнь",
    "jul july juli vii июль",
    "aug august viii август",
    "sep sept september ix сентябрь",
    "oct october okt oktober x октябрь",
    "nov november xi ноябрь",
    "dec december des desember xii декабрь",
)
MONTHS = {
    name: month
    for month, names in enumerate(_MONTH_NAMES, start=1)
    for name in (*names.split(), str(month), f"{month:02}")
}

_SEASONS = {
    "winter": "winter vinter зима",
    "summer": "summer sommer лето",
    "autumn": "autumn fall høst осень",
    "summer+autumn": "summer_autumn summer_and_autumn sommer_høst лето_осень",
    "autumn+winter": "autumn_winter autumn_and_winter høst_vinter осень_зима",
    "all": "all total totalt sum annual whole_year hele_året всего итого весь_год",
}
_SEXES = {"female": "female females f hunn самка самки", "male": "male males m hann самец самцы"}
_COASTS = {"west": "west w vest 2 area_2", "east": "east e øst 3 area_3"}
_FISH = {"all": "all alle все", "immature": "immature umoden неполовозрелые"}
_CHOICES = {
    column: {name: choice for choice, names in choices.items() for name in names.split()}
    for column, choices in {
        "season": _SEASONS,
        "sex": _SEXES,
        "coast": _COASTS,
        "fish": _FISH,
    }.items()
}

# Layouts with headings of their own. One is taken only if a header has all of its headings.
_LAYOUTS = {
    # bifrost's survey. Its 10e9 means 10⁹.
    "capelin_survey": {
        "length_group": "note",
        "sum_10e9": "total",
        "biomass_10e3t": "biomass_kt",
        "meanweight_g": "weight_g",
        "meanlength_cm": "length_cm",
    },
    # bifrost's catch: the months of one calendar year, October first.
    "capelin_catch_at_age": {
        "winter05": "oct",
        "winter03": "nov",
        "winter02": "dec",
        "spring01": "jan",
        "spring05": "feb",
        "spring04": "mar",
        "fill0": "apr",
        "fill1": "may",
        "fill2": "jun",
        "fill3": "jul",
        "autumn08": "aug",
        "autumn02": "sep",
    },
    # Fall, Ciannelli, Skaret and Johannesen (2018).
    "survey_stations": {
        "b_depth": "depth_m",
        "b_temp": "bottom_temperature_c",
        "p_temp": "pelagic_temperature_c",
        "cod_imm": "immature_cod_per_nmi2",
        "cod_mat": "mature_cod_per_nmi2",
        "capelina": "capelin_backscatter",
    },
}


def choice_of(name: str, column: str = "season") -> str | None:
    return _CHOICES[column].get(name)


def implied_by(names: Sequence[str]) -> dict[str, str]:
    """The constant columns that a known layout stands for."""
    is_bifrost_catch = _LAYOUTS["capelin_catch_at_age"].keys() <= {*names}
    return {"fish": "immature"} if is_bifrost_catch else {}


def in_common_words(names: Sequence[str]) -> list[str]:
    for layout in _LAYOUTS.values():
        if layout.keys() <= {*names}:
            return [layout.get(name, name) for name in names]
    return list(names)
