"""Holding a table to its schema."""

import numpy as np
import pandas as pd
import pandera.pandas as pandera

from bayes_barents.datasets.schemas import Column, Schema
from bayes_barents.errors import InputError


def validated(frame: pd.DataFrame, schema: Schema, source: str) -> pd.DataFrame:
    """`frame` with the schema's columns and types, sorted. Its index is the row in `source`."""
    names = [column.name for column in schema.columns]
    absent = [c.name for c in schema.columns if not c.optional and c.name not in frame]
    unknown = [str(name) for name in frame if name not in names]
    if absent or unknown:
        fault = f"no column '{absent[0]}'" if absent else f"unknown column '{unknown[0]}'"
        raise InputError(f"{source}: {fault}. Give it the columns: {schema.layout()}.")
    frame = frame.reindex(columns=names)
    try:
        _pandera_schema(schema).validate(frame, lazy=True)
    except pandera.errors.SchemaErrors as errors:
        first = errors.failure_cases.iloc[0]
        raise InputError(
            f"{source}, row {first['index']}, column {first['column']}: "
            f"'{first['failure_case']}' {first['check']}."
        ) from None
    frame = frame.astype({c.name: "float64" for c in schema.columns if c.kind != "text"})
    frame = frame.astype({c.name: c.dtype for c in schema.columns})
    repeated = frame.index[frame.duplicated(list(schema.key))]
    if len(repeated):
        raise InputError(
            f"{source}, row {repeated[0]}: repeats the {', '.join(schema.key)} of an earlier row."
        )
    return frame.sort_values(list(schema.key), ignore_index=True)


def _pandera_schema(schema: Schema) -> pandera.DataFrameSchema:
    return pandera.DataFrameSchema(
        {c.name: pandera.Column(checks=_checks(c), nullable=True) for c in schema.columns}
    )


def _checks(column: Column) -> list[pandera.Check]:
    def numbers(cells: pd.Series) -> pd.Series:
        return pd.to_numeric(cells, errors="coerce")

    rules = {}
    if column.choices:
        rules[f"must be one of {', '.join(column.choices)}"] = lambda s: s.isin(column.choices)
    if column.kind != "text":
        rules["must be a number"] = lambda s: np.isfinite(numbers(s))
    if column.kind == "integer":
        rules["must be a whole number"] = lambda s: numbers(s) % 1 == 0
    if column.at_least is not None:
        rules[f"must be at least {column.at_least}"] = lambda s: numbers(s) >= column.at_least
    if column.above is not None:
        rules[f"must be above {column.above}"] = lambda s: numbers(s) > column.above
    if column.at_most is not None:
        rules[f"must be at most {column.at_most}"] = lambda s: numbers(s) <= column.at_most
    checks = [pandera.Check(rule, error=fault) for fault, rule in rules.items()]
    if not column.optional:
        checks.insert(0, pandera.Check(pd.notna, error="must not be empty", ignore_na=False))
    return checks
