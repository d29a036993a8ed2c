"""A built layer as plain values and arrays, which is the form that the cache stores."""

from typing import Any

import numpy as np
import pandas as pd

from bayes_barents.datasets.layer import Layer
from bayes_barents.datasets.part import Part
from bayes_barents.datasets.problems import Problem
from bayes_barents.datasets.schemas import SCHEMAS

Record = dict[str, Any]


def as_record(layer: Layer) -> Record:
    return vars(layer) | {
        "parts": [
            vars(part) | {"schema": part.schema.name, "frame": _frame_record(part.frame)}
            for part in layer.parts
        ],
        "problems": [vars(problem) for problem in layer.problems],
        "tables": {name: _frame_record(table) for name, table in layer.tables.items()},
        "faulty_years": {name: sorted(years) for name, years in layer.faulty_years.items()},
    }


def from_record(record: Record) -> Layer:
    restored: Record = {
        "parts": [
            Part(**part | {"schema": SCHEMAS[part["schema"]], "frame": _frame(part["frame"])})
            for part in record["parts"]
        ],
        "problems": [Problem(**one | {"years": tuple(one["years"])}) for one in record["problems"]],
        "repairs": [tuple(repair) for repair in record["repairs"]],
        "tables": {name: _frame(table) for name, table in record["tables"].items()},
        "faulty_years": {name: {*years} for name, years in record["faulty_years"].items()},
    }
    return Layer(**record | restored)


def _frame_record(frame: pd.DataFrame) -> Record:
    """The numbers go into one array, which is far quicker to read than one for each column."""
    numbers = frame.select_dtypes(["number", "bool"])
    return {
        "types": {name: str(dtype) for name, dtype in frame.dtypes.items()},
        "numbers": numbers.to_numpy(float).T,
        "texts": {name: frame[name].tolist() for name in frame if name not in numbers},
    }


def _frame(record: Record) -> pd.DataFrame:
    numbers, texts = iter(record["numbers"]), record["texts"]
    return pd.DataFrame(
        {
            name: pd.array(texts[name], dtype)
            if name in texts
            else np.asarray(next(numbers), dtype)
            for name, dtype in record["types"].items()
        }
    )
