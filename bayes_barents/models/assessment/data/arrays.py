"""The shapes in which the data reach the assessment. All are arguments of its compiled program.

Unless a comment says otherwise, a field has one value for each survey year.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from bayes_barents.runtime.array_types import Values

AGES = np.arange(1, 5)  # the last is a plus group
ADULT_AGES = AGES[1:]
AGE_LABELS = tuple(f"age {age}" for age in AGES)


class Sizes(NamedTuple):
    """A gap is an age whose length distribution is unknown."""

    length_shares: Values  # (year, adult age, length)
    grams: Values  # (year, adult age, length)
    known_length: Values  # (year, adult age), the mean in cm
    is_gap: Values  # (year, adult age)
    length_spread: Values  # (year, adult age), the standard deviation that a gap is given
    age_1_grams: Values


class Coverage(NamedTuple):
    """The share of the stock inside the surveyed area. The bounds are equal where it is known."""

    low: Values
    high: Values
    log_sd: Values  # of a share that is stated as one figure


class Fishery(NamedTuple):
    """For the twelve months after each survey."""

    immature_catch: Values  # (year, adult age, month), billions as recorded
    mixed_catch: Values  # the same, of mature and immature fish together
    autumn_lacks_ages: Values
    summer_lacks_ages: Values
    known_autumn_kt: Values
    known_winter_kt: Values
    known_summer_kt: Values
    whole_year_kt: Values  # of these four, only an uncertain share falls in each season
    late_year_before_kt: Values
    whole_year_before_kt: Values
    late_year_after_kt: Values


class Cod(NamedTuple):
    """For the winter after each survey. Ability is in billions of cod of 1 kg."""

    cod_ability: Values  # of the immature cod: as recorded, or as last recorded
    cod_errors: Values  # (year, year), the log error's weight on each winter's deviate
    mature_ability: Values


class Covariates(NamedTuple):
    """Each is (year, covariate): standardised, and 0 where it is unknown or switched off."""

    covariates: Values  # of that survey's one-year-olds: herring, temperature and the user's own
    covariate_is_unknown: Values
    mortality_covariates: Values
    mortality_is_unknown: Values
    growth_covariates: Values
    growth_is_unknown: Values


class Yearly(NamedTuple):
    """A year that is not `year_used` fills the list up to another fit's length."""

    year_used: Values
    is_last: Values
    is_early: Values  # before the survey covered age 1
    is_evidence: Values  # whether the next spring's spawning informs the parameters
    catch_error: Values
    shared_cv: Values  # (year, age), of the error that all ages share, as the data state it
    has_cv: Values
    surveyed_numbers: Values  # (year, age), billions
    is_counted: Values  # (year, age)
    stomach_ratio: Values
    has_stomachs: Values


class Switches(NamedTuple):
    """The options that the equations take. Each is a single value, but for the split."""

    is_shape_fitted: Values
    fixed_shape: Values
    is_knife_edge: Values
    catch_split: Values  # (month,), January to March
    half_life_hours: Values


class Cells(NamedTuple):
    """Some cells of a table by survey year. Those not `used` fill the list up to another fit's."""

    value: Values
    variance: Values  # that the data themselves state
    place: Values  # in the flattened table
    used: Values


class Inputs(NamedTuple):
    sizes: Sizes
    coverage: Coverage
    fishery: Fishery
    cod: Cod
    covariates: Covariates
    yearly: Yearly
    switches: Switches
    gaps: Cells  # the mean lengths that are estimated
    unsplit: Cells  # the calendar years whose catch lacks its seasons
    partial: Cells  # the surveys whose coverage is estimated
    index_measures: Values  # (measure, index), 1 for what each of the user's indices measures
    observations: dict[str, Cells]


def finite_cells(table: np.ndarray, variance: np.ndarray | float = 0.0) -> Cells:
    """The cells of `table` that have a value."""
    places = np.flatnonzero(np.isfinite(table))
    variances = np.broadcast_to(variance, table.shape).ravel()[places]
    return Cells(table.ravel()[places], variances, places, np.ones(len(places)))


def flagged_cells(flags: Values) -> Cells:
    return finite_cells(np.where(flags, 0, np.nan))


def labels(cells: Cells, years: np.ndarray, columns: Sequence[str] = ()) -> list[str]:
    if not columns:
        return [str(year) for year in years[cells.place]]
    at, column = np.divmod(cells.place, len(columns))
    return [f"{years[one]}, {columns[other]}" for one, other in zip(at, column, strict=True)]
