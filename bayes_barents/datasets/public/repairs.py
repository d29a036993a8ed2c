"""Everything that is changed in the public files, or read against their own description."""

from collections.abc import Callable
from typing import NamedTuple

import pandas as pd

from bayes_barents.datasets.part import ROW, STATED_BIOMASS

WORKBOOK = "Biological_capelin.xlsx"


class Repair(NamedTuple):
    file: str
    fault: str
    remedy: str
    # On each part of the file that has `column`.
    column: str = ""
    change: Callable[[pd.DataFrame], pd.DataFrame] | None = None


def _lengths_by_class(survey: pd.DataFrame) -> pd.DataFrame:
    """Each year has 32 rows, in half-centimetre classes from 5 cm."""
    by_class = 4.75 + survey.groupby("year")[ROW].rank(method="dense") / 2
    return survey.assign(length_cm=survey.length_cm.mask(survey.length_cm == 0, by_class))


def _realigned(survey: pd.DataFrame) -> pd.DataFrame:
    cells = survey.number_billions[(survey.year == 2018) & (survey.age == 2)]
    moved = cells.shift(-1, fill_value=0)
    return survey.assign(number_billions=moved.combine_first(survey.number_billions))


def _one_class_shorter(survey: pd.DataFrame) -> pd.DataFrame:
    return survey.assign(length_cm=survey.length_cm - 0.5 * (survey.year == 2014))


def _changed(column: str, rows: str, value: float) -> Callable[[pd.DataFrame], pd.DataFrame]:
    return lambda frame: frame.assign(**{column: frame[column].mask(frame.eval(rows), value)})


def _without(rows: str) -> Callable[[pd.DataFrame], pd.DataFrame]:
    return lambda frame: frame[~frame.eval(rows)]


def _first_27_years(eaten: pd.DataFrame) -> pd.DataFrame:
    return eaten[eaten[ROW] <= 27]


def _five_months_on(kola: pd.DataFrame) -> pd.DataFrame:
    kola = kola.dropna(subset="temperature_c")
    return kola.assign(month=kola.month + 5 * (kola.year == 2016))


REPAIRS = (
    Repair(
        "cap.dat",
        "Every length of 1982 is 0, as is the last class's in 2012–16.",
        "Those lengths are set from the class numbers.",
        "length_cm",
        _lengths_by_class,
    ),
    Repair(
        "cap.dat",
        "In 2018, age 2 stands one length class too long, so the ages do not add up to the sums.",
        "It is moved down one class. Biomass above 14 cm falls from 1,249 to 1,055 kt.",
        "number_billions",
        _realigned,
    ),
    Repair(
        "cap.dat",
        "All of 2014 stands one length class too long: its fish weigh 86% of the usual at length.",
        "It is moved down one class. Biomass above 14 cm falls from 1,015 to 873 kt, which is "
        "ICES's figure.",
        "length_cm",
        _one_class_shorter,
    ),
    Repair(
        "cap.dat",
        "2015 has 446 kt above 14 cm, where ICES gives 375.",
        "No shift of the classes explains that, so it is kept as it is.",
    ),
    Repair(
        "cap.dat",
        "In 2018, the biomass at 8.75 cm is a tenth of number × weight.",
        "Number and weight are used, as everywhere.",
        STATED_BIOMASS,
        _changed(STATED_BIOMASS, "year == 2018 and length_cm == 8.75", float("nan")),
    ),
    Repair(
        "cap.dat",
        "In 2004, the last class has 2 million fish of age 5, but no weight and a sum of 0.",
        "It is taken to have no fish. They would have weighed about 0.1 kt.",
        "number_billions",
        _changed("number_billions", "year == 2004 and weight_g == 0", 0),
    ),
    Repair(
        "catch.dat",
        "It is documented as million tonnes, but its sizes fit billions of fish. Its "
        "January–March figures are far too small for the winter fishery, and seem to be of "
        "immature fish only, as its authors' model takes them.",
        "It is read as billions, and October–April as immature fish. The catch in tonnes comes "
        "from ICES's series instead.",
    ),
    Repair(
        "catch.dat",
        "Age 5 in 2003 has 0.1, 0.5 and 0.4, which are the months' shares and not a catch.",
        "Those three cells are left out.",
        "number_billions",
        _without("year == 2003 and age == 5 and number_billions > 0"),
    ),
    Repair(
        "consumptionData.rda",
        "Cco has 29 rows for 27 years: 2010 is copied as 2011, and then again as 2010.",
        "The two copies are left out.",
        "capelin_kg",
        _first_27_years,
    ),
    Repair(
        "consumptionData.rda",
        "Cod of ages 1 and 2 eat impossible amounts; in 1993, cod of 17 g eat 0.65 kg.",
        "Those ages are left out.",
        "age",
        _without("age < 3"),
    ),
    Repair(
        "consumptionData.rda",
        "Cco does not state its period. Added up over three months, it exceeds the stock.",
        "It is read as the total for January–March. Its level is uncertain.",
    ),
    Repair(
        "consumptionData.rda",
        "Cco has zeros at ages 7–10 in seven years, which may stand for no stomachs.",
        "They are kept as zeros. Few cod of those ages are immature.",
    ),
    Repair(
        "consumptionData.rda",
        "The Svalbard shares (SV) of 2005–10 repeat those of 2004.",
        "They are left out.",
        "svalbard_fraction",
        _without("year > 2004"),
    ),
    Repair(
        "consumptionData.rda",
        "Nmc is the whole stock, not its maturing part, and of the autumn after that winter.",
        "It is not used. Nor are this file's cod numbers, for which there is a later assessment.",
    ),
    Repair(
        "data_Kola_temp_months.xlsx",
        "2016 has seven values, under January–July, that follow the course of June–December.",
        "They are moved five months on.",
        "temperature_c",
        _five_months_on,
    ),
    Repair(
        "SAG_summary.csv",
        "The capelin catch is by calendar year only.",
        "It is kept so, beside the October–May catches of Bogstad and Gjøsæter (1994). A model "
        "that needs the season gives the split a prior.",
    ),
    Repair(
        WORKBOOK,
        "It has whole billions and no lengths, and it revises the surveys of 2004–19. Its "
        "maturing biomass for 2005 repeats that of 2006, and may be a slip.",
        "Its surveys of 2020–23 are added to those by length. Its 2004–19 are kept apart, as "
        "revised_at_age and revised_maturing. Its earlier years and total biomass are not used.",
    ),
    Repair(
        WORKBOOK,
        "The survey of 2022 missed the Russian zone, and is not adjusted for that.",
        "Its coverage is entered as unknown.",
    ),
    Repair(
        "The catch of 2022",
        "We have no record of it.",
        "The TAC of 70 kt is assumed to have been caught. It stands in planned_catch.",
    ),
    Repair(
        "The cod of 2021–26",
        "They are from a later assessment than the series to 2020, at second hand, and could not "
        "be checked against its report. We lack their weights and maturity from age 9.",
        "Those weights and maturities are assumed to be the means of 2018–20, and age 3 is taken "
        "as immature.",
    ),
)
