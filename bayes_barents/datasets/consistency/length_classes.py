"""One survey's length distributions. Real ones are smooth where they hold many fish."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from bayes_barents.datasets.consistency.finding import Finding
from bayes_barents.datasets.schemas import MATURING_LENGTH_CM
from bayes_barents.formatting import number

_WELL_FILLED = 0.05  # of the biomass above 14 cm
_FEWEST_CLASSES = 12  # a shorter table is a summary, or a sample
# A class may be this many times above or below the geometric mean of its neighbours.
_ROUGHNESS = {"number_billions": 2.0, "weight_g": 1.3}
_SMALL_STOCK_KT = 200  # It is measured from few hauls, and gives no catch.


def check_lengths(survey: pd.DataFrame, year: int) -> Iterator[Finding]:
    """A slip in one row leaves a spike or a hole, and a file that is cut short ends abruptly."""
    rows = survey[(survey.year == year) & (survey.number_billions > 0)]
    if rows.length_cm.nunique() < _FEWEST_CLASSES:
        return
    cells = rows.assign(kt=rows.number_billions * rows.weight_g)
    cells = cells.groupby(["age", "length_cm"])[["number_billions", "kt"]].sum()
    cells["weight_g"] = cells.kt / cells.number_billions
    kt = cells.kt.groupby("length_cm").sum()
    least_kt = _WELL_FILLED * max(kt.loc[MATURING_LENGTH_CM:].sum(), _SMALL_STOCK_KT)
    step = np.diff(kt.index).min()
    for age, own in cells.groupby("age"):
        yield from [*_odd_classes(own.loc[age], step, least_kt, age, year)][:1]
    if kt.iloc[-1] > least_kt:
        message = (
            f"ends abruptly at {kt.index[-1]:g} cm, with {number(kt.iloc[-1])} kt in that last "
            "class. Are the longest fish lost?"
        )
        yield Finding(
            "warning", "capelin_survey", "length_cm", {"year": [year]}, message, "cut off"
        )


def _odd_classes(
    cells: pd.DataFrame, step: float, least_kt: float, age: int, year: int
) -> Iterator[Finding]:
    places = np.round((cells.index - cells.index[0]) / step).astype(int)
    by_place = cells.reset_index().groupby(places).first()
    by_place = by_place.reindex(by_place.index.union(places[:-1] + 1))
    below, above = (
        by_place.reindex(by_place.index + side).set_axis(by_place.index) for side in (-1, 1)
    )
    usual, by_place = np.sqrt(below * above), by_place.fillna({"number_billions": 0, "kt": 0})
    matters = ((by_place.kt - usual.kt).abs() > least_kt) & (
        usual.length_cm > MATURING_LENGTH_CM - 1
    )
    for column, most in _ROUGHNESS.items():
        ratio = by_place[column] / usual[column]
        for at in by_place.index[matters & ((ratio > most) | (ratio < 1 / most))]:
            unit = "billion fish" if column == "number_billions" else "g"
            message = (
                f"has {number(by_place[column][at])} {unit} at age {age} and "
                f"{below.length_cm[at] + step:g} cm, between classes with "
                f"{number(below[column][at])} and {number(above[column][at])}. Is that row "
                "mistyped or lost?"
            )
            yield Finding(
                "warning",
                "capelin_survey",
                column,
                {"year": [year], "age": [age]},
                message,
                "one class",
            )
