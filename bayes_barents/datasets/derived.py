"""Tables that follow from more detailed ones."""

from collections.abc import Callable
from typing import NamedTuple

import pandas as pd

from bayes_barents.datasets.schemas import FIRST_COD_AGE, MATURING_LENGTH_CM


class Derivation(NamedTuple):
    source: str
    column: str  # the main one of the derived table
    source_column: str
    derive: Callable[[pd.DataFrame], pd.DataFrame]
    lacks: str = ""  # why a year of the source may give nothing


def survey_biomass(survey: pd.DataFrame) -> pd.Series:
    """kt by year: billions × grams."""
    return (survey.number_billions * survey.weight_g).groupby(survey.year).sum()


def _weighted_mean(values: pd.Series, weights: pd.Series, groups: list[pd.Series]) -> pd.Series:
    """Missing for a group in which anything that has weight lacks a value."""
    counted = (values * weights).where(weights > 0, 0)
    return counted.groupby(groups).sum(skipna=False) / weights.groupby(groups).sum()


def _maturing(survey: pd.DataFrame) -> pd.DataFrame:
    biomass = (survey.number_billions * survey.weight_g).fillna(0)
    biomass = biomass.where(survey.length_cm >= MATURING_LENGTH_CM, 0)
    table = pd.DataFrame(
        {
            "biomass_kt": biomass.groupby(survey.year).sum(),
            # As if the classes' errors all went the same way, which is the cautious reading.
            "cv": _weighted_mean(survey.cv, biomass, [survey.year]),
        }
    )
    return table[table.biomass_kt > 0].reset_index()


def _at_age(survey: pd.DataFrame) -> pd.DataFrame:
    groups, fish = [survey.year, survey.age], survey.number_billions
    means = {"weight_g": survey.weight_g, "mean_length_cm": survey.length_cm, "cv": survey.cv}
    return pd.DataFrame(
        {
            "number_billions": fish.groupby(groups).sum(),
            **{name: _weighted_mean(values, fish, groups) for name, values in means.items()},
        }
    ).reset_index()


def _immature_cod(cod: pd.DataFrame) -> pd.DataFrame:
    cod = cod[cod.age >= FIRST_COD_AGE].sort_values("age")
    years = cod.assign(kt=cod.number_millions * cod.weight_kg * (1 - cod.mature_fraction))
    years = years.groupby("year").agg(
        biomass_kt=("kt", "sum"),
        ages=("age", "size"),
        oldest=("age", "last"),
        mature=("mature_fraction", "last"),
    )
    # A missing age would pass for a smaller stock.
    whole = (years.ages == years.oldest - FIRST_COD_AGE + 1) & (years.mature >= 0.5)
    return years.loc[whole & (years.biomass_kt > 0), ["biomass_kt"]].reset_index()


DERIVATIONS = {
    "capelin_at_age": Derivation("capelin_survey", "number_billions", "number_billions", _at_age),
    "capelin_maturing": Derivation(
        "capelin_survey",
        "biomass_kt",
        "number_billions",
        _maturing,
        f"it has no fish above {MATURING_LENGTH_CM} cm",
    ),
    "cod_immature": Derivation(
        "cod_at_age",
        "biomass_kt",
        "number_millions",
        _immature_cod,
        f"it lacks some age between {FIRST_COD_AGE} and one at which most cod are mature",
    ),
}
