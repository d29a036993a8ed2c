"""The maturing biomass of the last survey, in parts that each have an error of their own."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from bayes_barents.datasets.correlations import age_correlations
from bayes_barents.datasets.dataset import Dataset
from bayes_barents.datasets.schemas import MATURING_LENGTH_CM
from bayes_barents.equations.maturation import proportion_mature
from bayes_barents.errors import InputError
from bayes_barents.formatting import listing, year_ranges
from bayes_barents.models.captool.data.lists import in_force
from bayes_barents.models.captool.options import MODEL, Options
from bayes_barents.models.common.surveys import AGES

# The benchmark takes each age's CV as the mean of so many surveys'.
_SURVEYS_AVERAGED = 5


class Survey(NamedTuple):
    """The parts are the ages, or the whole stock where the data cannot tell those apart."""

    above_14_cm: np.ndarray  # kt, by part
    maturing: np.ndarray  # kt, by ogive and part
    cv: np.ndarray
    mixing: np.ndarray  # it turns independent deviates into the parts' correlated ones
    sources: list[str]
    has_idle_ogives: bool
    has_default_cv: bool


def last_survey(data: Dataset, options: Options) -> int:
    years = data.require("capelin_maturing", MODEL).year
    year = int(years.max()) if options.last_year == "auto" else options.last_year
    if options.last_year == "auto":
        year = int(max([year, *data.rows("capelin_at_age").year]))
    if year not in years.to_numpy():
        raise InputError(
            f"{MODEL} starts from the survey of {year}, and the data '{data.name}' have a maturing "
            f"biomass only for {year_ranges(years)}. Add that year to capelin_survey or "
            "capelin_maturing."
        )
    return year


def survey_of(data: Dataset, year: int, options: Options, replicates: pd.DataFrame) -> Survey:
    """A stated maturing biomass overrules the lengths, which then only share it out."""
    stated = data["capelin_maturing"].set_index("year").loc[year]
    cells = _cells(data)
    own = cells[cells.year == year]
    by_age, how = _shares_by_age(data, cells, year)
    above = stated.biomass_kt * by_age
    maturing, has_lengths = above[None], own.large_kt.sum() > 0
    has_ogives = replicates[["maturation_intensity", "maturing_length_cm"]].notna().any(axis=None)
    if has_ogives and has_lengths:
        maturing = _by_ogive(own, replicates) * stated.biomass_kt / own.large_kt.sum()

    cv, error, is_default = _errors(data, year, stated.cv, above, options.survey_cv)
    if len(cv) == 1:
        above, maturing, how = above.sum(keepdims=True), maturing.sum(axis=1, keepdims=True), ""
    found = f"The survey of {year} found {stated.biomass_kt:,.0f} kt above 14 cm."
    mixing, together = _mixing(data, year, len(cv))
    sources = [*filter(None, [found, how, error, together])]
    has_idle_ogives = bool(has_ogives and not has_lengths)
    return Survey(above, maturing, cv, mixing, sources, has_idle_ogives, is_default)


def _cells(data: Dataset) -> pd.DataFrame:
    cells = data.rows("capelin_survey").astype({"number_billions": float, "weight_g": float})
    kt = (cells.number_billions * cells.weight_g).fillna(0)
    return cells.assign(
        age=cells.age.clip(AGES[0], AGES[-1]),
        kt=kt,
        large_kt=kt.where(cells.length_cm >= MATURING_LENGTH_CM, 0),
    )


def _by_age(table: pd.DataFrame, column: str) -> np.ndarray:
    sums = table[column].groupby(table.age.clip(AGES[0], AGES[-1])).sum()
    return sums.reindex(AGES, fill_value=0).to_numpy(float)


def _shares_by_age(data: Dataset, cells: pd.DataFrame, year: int) -> tuple[np.ndarray, str]:
    """Of the biomass above 14 cm, and how they were found if not from that year's lengths."""
    kt, how = _by_age(cells[cells.year == year], "large_kt"), ""
    usual, fish = _by_age(cells, "large_kt"), _by_age(cells, "number_billions")
    if not kt.any():
        counted = _by_age(data.rows("capelin_at_age").query("year == @year"), "number_billions")
        kt = counted * usual / np.where(fish > 0, fish, np.inf)
        how = "It has no lengths, so that is shared out by its numbers at age and the usual sizes."
    if not kt.any():
        kt, how = usual, "It has no ages, so that is shared out as in the earlier surveys."
    return (kt / kt.sum(), how) if kt.any() else (np.ones(1), "")


def _by_ogive(cells: pd.DataFrame, replicates: pd.DataFrame) -> np.ndarray:
    """kt by replicate and age. The ogive is taken at each class's own length."""
    lengths = cells.length_cm.to_numpy(float)
    middle = replicates.maturing_length_cm.fillna(MATURING_LENGTH_CM).to_numpy(float)[:, None]
    intensity = replicates.maturation_intensity.to_numpy(float)[:, None]
    shares = np.where(
        np.isnan(intensity), lengths >= middle, proportion_mature(lengths, intensity, middle)
    )
    return (shares * cells.kt.to_numpy()) @ np.equal.outer(cells.age.to_numpy(), AGES)


def _errors(
    data: Dataset, year: int, own_cv: float, above: np.ndarray, default: float
) -> tuple[np.ndarray, str, bool]:
    """The CV of each age or of the whole, a sentence on it, and whether the `default` is in it."""
    cv, origin = _cv_by_age(data, year, pd.notna(own_cv))
    if not origin and pd.notna(own_cv):
        return np.array([own_cv]), f"The whole has one error, with its CV of {own_cv:.2g}.", False
    if len(above) == 1:
        older = cv[1:4][np.isfinite(cv[1:4])]
        whole = older.mean() if len(older) else default
        said = f"The whole has one error, with a CV of {whole:.2g}, since no age is known."
        return np.array([whole]), said, not len(older)
    filled, unstated = np.nan_to_num(cv, nan=default), np.isnan(cv)
    said = f"Each age has an error of its own, with an assumed CV of {default:g}."
    if origin:
        values = listing(f"{one:.2g}" for one in filled)
        said = f"Ages 1 to 5 have errors of their own, with CVs of {values}, {origin}."
        said += f" For age {listing(AGES[unstated])} that is assumed." * bool(unstated.any())
    return filled, said, bool(unstated[above > 0].any())


def _cv_by_age(data: Dataset, year: int, has_own_cv: bool) -> tuple[np.ndarray, str]:
    """NaN for an age that has none, and the words for their origin.

    Earlier surveys' CVs by age give way to a survey that has only its own CV of the whole.
    """
    rows, origin = in_force(data, "captool_survey_cv", year), "as supplied"
    if rows.empty:
        rows = data.rows("capelin_at_age").dropna(subset="cv")
        rows = rows[rows.year.between(year - _SURVEYS_AVERAGED + 1, year)]
        rows = rows[:0] if has_own_cv and year not in rows.year.to_numpy() else rows
        origin = f"from the surveys of {year_ranges(rows.year)}" * bool(len(rows))
    return rows.groupby("age").cv.mean().reindex(AGES).to_numpy(float), origin


def _mixing(data: Dataset, year: int, parts: int) -> tuple[np.ndarray, str]:
    """The square root of the correlations between the ages' errors, and a sentence on them."""
    if year not in data.rows("capelin_age_correlation").year.to_numpy():
        return np.eye(parts), ""
    if parts == 1:
        return np.eye(parts), "The survey's correlations between ages are then not used."
    if len(in_force(data, "captool_survey_cv", year)):
        said = "As in the working group's method they are independent, whatever the survey says."
        return np.eye(parts), said
    variances, axes = np.linalg.eigh(np.nan_to_num(age_correlations(data, year, AGES)))
    # Rounded correlations can leave a variance just below 0.
    root = (axes * np.sqrt(variances.clip(min=0))) @ axes.T
    return root, "They are correlated as in that survey's bootstrap."
