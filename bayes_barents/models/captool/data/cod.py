"""The cod of the coming winter, as their ability to eat capelin."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from bayes_barents.datasets.dataset import Dataset
from bayes_barents.datasets.derived import DERIVATIONS
from bayes_barents.datasets.public.recent import printed_cod
from bayes_barents.datasets.schemas import FIRST_COD_AGE
from bayes_barents.equations.winter import predation_ability
from bayes_barents.errors import InputError
from bayes_barents.formatting import counted, year_ranges
from bayes_barents.models.captool.data.lists import in_force
from bayes_barents.models.captool.options import MODEL

# A stated biomass this near to what the ages give is the same figure, rounded.
_SAME_BIOMASS = 0.005


class Cod(NamedTuple):
    ability: np.ndarray  # billions of cod of 1 kg, by set of Svalbard shares and by age
    cv: np.ndarray  # by age
    has_stated_cv: bool
    year: int  # of the record, which is earlier than the winter if it is carried forward
    sources: list[str]


def cod_of(data: Dataset, survey_year: int, cod_cv: float) -> Cod:
    """A stated biomass of immature cod overrules the ages, which then only share it out."""
    immature = data.require("cod_immature", MODEL).set_index("year").biomass_kt
    if immature.loc[: survey_year + 1].empty:
        raise InputError(
            f"{MODEL} needs the cod of {survey_year + 1}, and the data '{data.name}' have them "
            f"only for {year_ranges(immature.index)}."
        )
    year = int(immature.loc[: survey_year + 1].index[-1])
    by_age = data.rows("cod_at_age")
    whole = DERIVATIONS["cod_immature"].derive(by_age).year if len(by_age) else []
    by_age = by_age[by_age.year.isin(whole) & (by_age.year <= year)]
    cod, sources = by_age[by_age.year == by_age.year.max()], []
    if cod.empty:
        usual = printed_cod()
        cod = usual.groupby("age", as_index=False).mean()
        years = year_ranges(usual.year)
        sources.append(f"The data have no cod by age, so they are given the mean ages of {years}.")
    elif (aged := cod.year.iloc[0]) != year:
        sources.append(f"The cod of {year} have no ages, so they are given those of {aged}.")
    cod = cod[_suitability(cod, data, survey_year).astype(bool) | (cod.age >= FIRST_COD_AGE)]
    kt = cod.number_millions * cod.weight_kg * (1 - cod.mature_fraction)
    added_up = kt[cod.age >= FIRST_COD_AGE].sum()
    ability = ability_of(cod, data, survey_year) * immature[year] / added_up
    if not sources and abs(immature[year] / added_up - 1) > _SAME_BIOMASS:
        sources.append(
            f"Their ages add up to {added_up:,.0f} kt, and are scaled to the stated biomass of "
            f"{immature[year]:,.0f} kt."
        )
    cv, error = cod_cv * (cod.age.to_numpy() >= FIRST_COD_AGE), f"Each age has a CV of {cod_cv:g}."
    stated = data["cod_immature"].set_index("year").cv[year]
    if pd.notna(stated):
        ability, cv = ability.sum(axis=1, keepdims=True), np.array([stated])
        error = f"They have one error, with their stated CV of {stated:g}."
    return Cod(
        ability, cv, pd.notna(stated), year, [*sources, error, *_in_words(data, survey_year)]
    )


def ability_of(cod: pd.DataFrame, data: Dataset, survey_year: int) -> np.ndarray:
    """Of these cod at age, with the suitabilities and each set of Svalbard shares of `data`."""
    ages = cod.age.to_numpy(int)
    billions = (cod.number_millions / 1000 * (1 - cod.mature_fraction)).to_numpy(float)
    billions = billions * _suitability(cod, data, survey_year)
    whole = np.asarray(predation_ability(billions, cod.weight_kg.to_numpy(float)))
    away = _svalbard_shares(data, survey_year)
    if away.empty:
        return whole[None]
    # An age without a share has that of the nearest younger one, or else of the youngest.
    away = away.reindex(columns=np.union1d(away.columns, ages)).ffill(axis=1).bfill(axis=1)
    return whole * (1 - away[ages].to_numpy(float))


def _suitability(cod: pd.DataFrame, data: Dataset, survey_year: int) -> np.ndarray:
    given = in_force(data, "captool_suitability", survey_year).set_index("age").suitability
    stated = given.reindex(cod.age).to_numpy(float)
    return np.where(np.isnan(stated), cod.age >= FIRST_COD_AGE, stated)


def _svalbard_shares(data: Dataset, survey_year: int) -> pd.DataFrame:
    """With a row for each past year, and a column for each age."""
    rows = in_force(data, "captool_svalbard", survey_year)
    if rows.empty:
        rows = data.rows("cod_at_age").dropna(subset="svalbard_fraction")
        rows = rows[rows.year <= survey_year + 1].rename(columns={"year": "label"})
    return rows.pivot(index="label", columns="age", values="svalbard_fraction")


def _in_words(data: Dataset, survey_year: int) -> list[str]:
    away = _svalbard_shares(data, survey_year)
    shares = "The data have no Svalbard shares, so all immature cod can reach the capelin."
    if "captool_svalbard" in data:
        shares = f"The cod's Svalbard shares are one of the {counted(len(away), 'set')} supplied."
    elif len(away):
        shares = f"The cod's Svalbard shares are those of one year of {year_ranges(away.index)}."
    is_given = "captool_suitability" in data
    return [shares, f"Suitability is {'as supplied' if is_given else '1 at all ages from 3'}."]
