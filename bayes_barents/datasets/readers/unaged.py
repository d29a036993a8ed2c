"""Fish without an age, shared out as the aged fish of their length are."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from bayes_barents.datasets.part import ROW, UNREAD
from bayes_barents.datasets.problems import Complain, UnreadableError
from bayes_barents.formatting import percent

# Beyond this share, the ages would rest more on the sharing out than on the survey's own methods.
MOST_UNAGED = 0.1


def unaged_share(fish: pd.DataFrame, amounts: Sequence[str]) -> float:
    """The largest of their shares in these `amounts`, such as numbers and biomass."""
    shares = fish.loc[fish.age.isna(), list(amounts)].sum() / fish[list(amounts)].sum()
    return float(shares.fillna(0).max())


def unaged_notice(share: float) -> str:
    """What to tell of that share. It raises if they are too many."""
    if share > MOST_UNAGED:
        raise UnreadableError(
            f"has no age for {percent(share)} of its fish or their biomass, and at most "
            f"{percent(MOST_UNAGED)} can be shared out. Give the estimate after imputation of ages "
            "(in StoX, the output of ImputeSuperIndividuals)."
        )
    return (
        f"has no age for {percent(share, 1)} of its fish or their biomass. They are shared out as "
        "the aged fish of the same length are, or of the nearest length that has any."
    )


def shared_out(fish: pd.DataFrame, amounts: Sequence[str]) -> pd.DataFrame:
    """With a row at each age in place of each row that has none. The first amount is the number."""
    aged, unaged = fish[fish.age.notna()], fish[fish.age.isna()]
    counts = aged[aged[amounts[0]] > 0].groupby(["length_cm", "age"])[amounts[0]].sum()
    if counts.empty:
        return aged
    key = (counts / counts.groupby("length_cm").transform("sum")).rename("_share").reset_index()
    rows = unaged.drop(columns="age").assign(_like=nearest(unaged.length_cm, key.length_cm))
    rows = rows.merge(key.rename(columns={"length_cm": "_like"}), on="_like")
    rows[list(amounts)] = rows[list(amounts)].mul(rows._share, axis=0)
    return pd.concat([aged, rows[fish.columns]], ignore_index=True)


def matrix_shared_out(cells: pd.DataFrame, unknown: int, complain: Complain) -> pd.DataFrame:
    """The cells of a matrix by length and age, of which one column is for the `unknown` age."""
    is_unaged = cells.age == unknown
    if cells[UNREAD].any() or cells[["year", "length_cm"]].isna().any(axis=None):
        return cells[~is_unaged]
    years = []
    for _, fish in cells.assign(age=cells.age.mask(is_unaged)).groupby("year"):
        fish = fish[fish.age.notna() | (fish.number_billions != 0)]
        if not (fish.number_billions >= 0).all():
            years.append(fish.fillna({"age": 1}))  # Its numbers are refused next.
            continue
        fish = fish.assign(kt=fish.number_billions * fish.get("weight_g", 1))
        if share := unaged_share(fish, ["number_billions", "kt"]):
            complain("warning", [*fish[ROW][fish.age.isna()]], "", unaged_notice(share))
        fish = shared_out(fish.drop(columns="kt"), ["number_billions"])
        summed = fish.groupby([ROW, "age"]).number_billions.transform("sum")
        years.append(fish.assign(number_billions=summed).drop_duplicates([ROW, "age"]))
    return pd.concat(years, ignore_index=True) if years else cells


def nearest(lengths: pd.Series, among: pd.Series | pd.Index) -> np.ndarray:
    known = np.unique(among)
    return known[np.searchsorted((known[1:] + known[:-1]) / 2, lengths)]
