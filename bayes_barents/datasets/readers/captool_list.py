"""The `data_list` that bifrost's function `captool` takes, as tidy tables."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from bayes_barents.datasets.problems import UnreadableError
from bayes_barents.datasets.readers.grid import Grid, frame_grid
from bayes_barents.formatting import listing

_NEEDED = ("year", "cap", "cod1", "svalbard", "stochasticHistory")
_OPTIONAL = ("NewFallMortality", "scaling.factors", "cap_cv", "consumptionType", "useCodM")
_PARAMETERS = ("capelinP1", "capelinP2", "maxCons", "halfConsBiomass")
_COD = ("stock", "stockW", "maturity", "suit")
# bifrost goes by the places of these columns, counted here from 0.
_NUMBERS, _WEIGHT, _LENGTH, _FIRST_MORTALITY = slice(1, 6), 6, 8, 10
_USUAL_GRAMS, _USUAL_KT, _USUAL_COD_MILLIONS = 10, 1000, 2000


def is_captool_list(value: Any) -> bool:
    return isinstance(value, dict) and "stochasticHistory" in value


def captool_grids(given: Mapping[str, Any]) -> list[Grid]:
    """The list states no units, and its function only needs them to agree with each other.

    So each is taken as the power of 1,000 that gives a plausible size, and Cmax follows them.
    """
    if lacking := [name for name in _NEEDED if given.get(name) is None]:
        raise UnreadableError(f"is a data_list of captool, but lacks {listing(lacking)}.")
    _refuse_older_method(given)
    year = _one(given, "year")
    survey, to_kt = _survey(_frame(given, "cap"))
    cod = _columns(given, "cod1", _COD)
    cod["age"] = 1 + np.arange(len(cod))
    to_millions = _thousands(_USUAL_COD_MILLIONS, cod.stock[2:].sum(), "cod1")
    tables = {
        "capelin_survey": survey,
        "cod_at_age": _cod(cod, to_millions).assign(year=year + 1),
        "captool_suitability": cod[["age", "suit"]],
        "captool_svalbard": _svalbard(_frame(given, "svalbard"), len(cod)),
        "captool_replicates": _replicates(given, to_kt, to_kt * 1000 / to_millions),
        "captool_mortality": _mortalities(given),
    }
    if ((ratios := _numbers(given, "scaling.factors")) != 1).any():
        tables["captool_area_ratios"] = _listed(ratio=ratios)
    if len(cv := _numbers(given, "cap_cv")):
        if len(cv) not in (1, 5):
            raise UnreadableError("needs one value in cap_cv, or one for each of ages 1 to 5.")
        tables["captool_survey_cv"] = pd.DataFrame({"age": range(1, 6), "cv": np.resize(cv, 5)})
    grids = [
        replace(frame_grid(pd.DataFrame({"year": year, **table}), name), table=name)
        for name, table in tables.items()
    ]
    if others := [str(name) for name in given if name not in (*_NEEDED, *_OPTIONAL)]:
        remark = f"also has {listing(others)}, which {'are' if others[1:] else 'is'} not read."
        if "cod_cv" in others:
            remark += " Give cod_cv as the option of that name."
        if "catches" in others:
            remark += " To try a catch, or another split of it, give those to advise."
        grids[0].remarks = [remark]
    return grids


def _refuse_older_method(given: Mapping[str, Any]) -> None:
    if given.get("consumptionType") is None or _one(given, "consumptionType") != 3:
        raise UnreadableError(
            "does not have consumptionType = 3. Only the method since the benchmark of 2023, with "
            "predation of type III, can be run."
        )
    if _numbers(given, "useCodM").any():
        raise UnreadableError(
            "has useCodM = TRUE. Since the benchmark of 2023 the cod are constant through the "
            "winter, and only that method can be run."
        )


def _numbers(given: Mapping[str, Any], name: str) -> np.ndarray:
    try:
        value = given.get(name)
        return np.zeros(0) if value is None else np.asarray(value, float).ravel()
    except (TypeError, ValueError):
        raise UnreadableError(f"has something other than numbers in {name}.") from None


def _one(given: Mapping[str, Any], name: str) -> float:
    if len(values := _numbers(given, name)) != 1:
        raise UnreadableError(f"needs one number as its {name}.")
    return float(values[0])


def _frame(given: Mapping[str, Any], name: str) -> pd.DataFrame:
    value = given[name]
    if getattr(value, "ndim", 0) != 2 or not value.size:
        raise UnreadableError(f"needs a data frame or a matrix as its {name}.")
    frame = value.to_pandas() if hasattr(value, "to_pandas") else pd.DataFrame(value)
    return frame.reset_index(drop=True).rename(columns=str)


def _as_floats(frame: pd.DataFrame, name: str) -> pd.DataFrame:
    try:
        return frame.astype(float)
    except (TypeError, ValueError):
        raise UnreadableError(f"has something other than numbers in {name}.") from None


def _columns(given: Mapping[str, Any], name: str, wanted: tuple[str, ...]) -> pd.DataFrame:
    frame = _frame(given, name)
    if lacking := [column for column in wanted if [*frame].count(column) != 1]:
        raise UnreadableError(f"needs one column for each of {listing(lacking)} in {name}.")
    return _as_floats(frame[[*wanted]], name)


def _thousands(usual: float, found: float, name: str) -> float:
    """The power of 1,000 that brings `found` nearest to `usual`."""
    if not 0 < found < np.inf:
        raise UnreadableError(f"has no fish in {name}.")
    return 1000.0 ** round(np.log10(usual / found) / 3)


def _survey(cap: pd.DataFrame) -> tuple[pd.DataFrame, float]:
    """The tidy survey, and the kt in the list's unit of biomass."""
    if cap.shape[1] <= _LENGTH:
        raise UnreadableError(
            "needs nine columns in cap: ages 1 to 5 in the second to sixth, the mean weight in the "
            "seventh, and the mean length in the ninth."
        )
    numbers = _as_floats(cap.iloc[:, _NUMBERS], "cap").to_numpy()
    weight, length = _as_floats(cap.iloc[:, [_WEIGHT, _LENGTH]], "cap").to_numpy().T
    biomass = np.nansum(numbers * weight[:, None])
    to_kt = _thousands(_USUAL_KT, biomass, "cap")
    to_grams = _thousands(_USUAL_GRAMS, biomass / np.nansum(numbers), "cap")
    row, age = np.nonzero(numbers)
    columns = {
        "age": age + 1,
        "length_cm": length[row],
        "number_billions": numbers[row, age] * to_kt / to_grams,
        "weight_g": weight[row] * to_grams,
    }
    return pd.DataFrame(columns), to_kt


def _cod(cod: pd.DataFrame, to_millions: float) -> pd.DataFrame:
    names = {"stock": "number_millions", "stockW": "weight_kg", "maturity": "mature_fraction"}
    present = cod[(cod.stock != 0) | (cod.stockW != 0)].drop(columns="suit")
    return present.assign(stock=present.stock * to_millions).rename(columns=names)


def _svalbard(shares: pd.DataFrame, ages: int) -> pd.DataFrame:
    if len(shares) != ages:
        raise UnreadableError(
            f"has {len(shares)} rows in svalbard and {ages} in cod1. Each needs one for every age."
        )
    by_age = _as_floats(shares, "svalbard").set_axis(1 + np.arange(ages)).rename_axis("age")
    return by_age.melt(
        var_name="label", value_name="svalbard_fraction", ignore_index=False
    ).reset_index()


def _replicates(given: Mapping[str, Any], to_kt: float, to_max_kt: float) -> pd.DataFrame:
    history = _columns(given, "stochasticHistory", _PARAMETERS)
    # A negative Chalf keeps its sign, to be refused with its row.
    half = np.sign(history.halfConsBiomass) * history.halfConsBiomass.abs() ** 0.5
    columns = {
        "replicate": 1 + history.index,
        "max_consumption_kt": history.maxCons * to_max_kt,
        "half_saturation_kt": half * to_kt,
        "maturation_intensity": history.capelinP1,
        "maturing_length_cm": history.capelinP2,
    }
    return pd.DataFrame(columns)


def _mortalities(given: Mapping[str, Any]) -> pd.DataFrame:
    if len(values := _numbers(given, "NewFallMortality")):
        return _listed(mortality=values)
    own = _frame(given, "stochasticHistory").iloc[:, _FIRST_MORTALITY:]
    if own.empty:
        raise UnreadableError(
            "has no autumn mortalities, either in NewFallMortality or after the tenth column of "
            "stochasticHistory."
        )
    own = _as_floats(own, "stochasticHistory").set_axis(1 + own.index).rename_axis("replicate")
    return own.melt(var_name="label", value_name="mortality", ignore_index=False).reset_index()


def _listed(**column: np.ndarray) -> pd.DataFrame:
    table = pd.DataFrame(column)
    return table.assign(label=1 + table.index)
