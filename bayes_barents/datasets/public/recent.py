"""The printed figures of recent years, which `public` adds to the downloaded files."""

import pandas as pd

from bayes_barents.datasets.dataset import Dataset
from bayes_barents.datasets.layer import Layer
from bayes_barents.datasets.readers import read_frame
from bayes_barents.datasets.schemas import FIRST_COD_AGE
from bayes_barents.runtime.files import read_toml
from bayes_barents.runtime.resources import bundled

_YEARS_AVERAGED = 3


def printed(table: str) -> pd.DataFrame:
    return pd.read_csv(bundled("data") / "recent" / f"{table}.csv")


def printed_cod() -> pd.DataFrame:
    """Ages 3 to 8, whose weights and maturity are printed too. None of age 3 is mature."""
    return printed("cod_at_age").dropna(subset="weight_kg").fillna(0)


def add_recent_figures(layer: Layer) -> None:
    """The cod's weights and maturity that are not printed are taken from the layer's last years."""
    for name, source in read_toml(bundled("data") / "recent" / "sources.toml").items():
        table = printed(name)
        if name == "cod_at_age":
            table = _completed(table, layer)
        layer.parts += read_frame(table, name, source, layer.problems)


def _completed(cod: pd.DataFrame, layer: Layer) -> pd.DataFrame:
    cod.loc[cod.age == FIRST_COD_AGE, "mature_fraction"] = 0.0
    earlier = pd.concat(part.frame for part in layer.parts if part.schema.name == "cod_at_age")
    earlier = earlier[earlier.year >= cod.year.min() - _YEARS_AVERAGED]
    for column in ("weight_kg", "mature_fraction"):
        usual = earlier.groupby("age")[column].mean().round(3)
        cod[column] = cod[column].fillna(cod.age.map(usual))
    return cod


def second_hand_cod(data: Dataset) -> list[int]:
    """The years whose cod are still these printed ones."""
    own = data.rows("cod_at_age").astype({"year": int, "age": int, "number_millions": float})
    both = printed("cod_at_age").merge(own, "left", on=["year", "age"])
    is_same = (both.number_millions_x == both.number_millions_y).groupby(both.year).all()
    return [int(year) for year in is_same.index[is_same]]
