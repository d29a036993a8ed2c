"""The printed figures of recent years, which `public` adds to the downloaded files."""

import pandas as pd

from bayes_barents.datasets.dataset import Dataset
from bayes_barents.runtime.resources import bundled


def printed(table: str) -> pd.DataFrame:
    return pd.read_csv(bundled("data") / "recent" / f"{table}.csv")


def printed_cod() -> pd.DataFrame:
    """Ages 3 to 8, whose weights and maturity are printed too. None of age 3 is mature."""
    return printed("cod_at_age").dropna(subset="weight_kg").fillna(0)


def second_hand_cod(data: Dataset) -> list[int]:
    """The years whose cod are still these printed ones."""
    own = data.rows("cod_at_age").astype({"year": int, "age": int, "number_millions": float})
    both = printed("cod_at_age").merge(own, "left", on=["year", "age"])
    is_same = (both.number_millions_x == both.number_millions_y).groupby(both.year).all()
    return [int(year) for year in is_same.index[is_same]]
