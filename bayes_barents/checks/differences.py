"""What differs between fits, in their specifications and in their data."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from bayes_barents.datasets.schemas import SCHEMAS
from bayes_barents.formatting import listing, year_ranges
from bayes_barents.inference.result import Fit


def specification_differences(fits: Mapping[str, Fit]) -> pd.DataFrame:
    """A column for each fit, and a row for each setting that two of them have with other values.

    A setting that a fit's model lacks is missing. Two models' priors are never set side by side,
    since one name may have another meaning in each.
    """
    table = pd.DataFrame({label: _settings(fit) for label, fit in fits.items()})
    differs = table.nunique(axis=1) > 1
    models = pd.Series({label: fit.model for label, fit in fits.items()})
    within_a_model = (table.T.groupby(models).nunique() > 1).any()
    is_shared = ~table.index.str.startswith(("priors.", "sampler.", "revision"))
    return table[(differs & is_shared) | within_a_model]


def _settings(fit: Fit) -> dict[str, str]:
    spec = fit.spec
    return {
        "model": spec.model,
        "revision": str(spec.revision),
        "extension": str(spec.extension) or "none",
        **{f"options.{name}": str(value) for name, value in spec.options.model_dump().items()},
        **{f"priors.{name}": str(prior) for name, prior in spec.priors.items()},
        **{f"sampler.{name}": str(value) for name, value in spec.sampler.model_dump().items()},
    }


def data_differences(first: Fit, second: Fit) -> dict[str, str]:
    """How the second fit's data differ from the first's, in words, by table."""
    found = {}
    for name in (name for name in SCHEMAS if name in first.data or name in second.data):
        if name not in first.data or name not in second.data:
            holder, table = ("first", first) if name in first.data else ("second", second)
            found[name] = f"Only the {holder} has it, for {year_ranges(table.data[name].year)}."
        elif words := _changes(name, first.data[name], second.data[name]):
            found[name] = f"The second {words}."
    return found


def _changes(name: str, before: pd.DataFrame, after: pd.DataFrame) -> str:
    schema = SCHEMAS[name]
    before, after = (table.reindex(columns=schema.names) for table in (before, after))
    shared = np.intersect1d(before.year, after.year)
    both = before.merge(after, "outer", on=[*schema.key], suffixes=("", " after"), indicator=True)
    both = both[both.year.isin(shared)]
    changed = pd.DataFrame(
        {c.name: _differ(both[c.name], both[f"{c.name} after"]) for c in schema.values}
    )
    revised = both.year[changed.any(axis=1) | (both["_merge"] != "both")]
    parts = {
        "adds": np.setdiff1d(after.year, shared),
        "lacks": np.setdiff1d(before.year, shared),
        f"has other {listing(changed.columns[changed.any()]) or 'rows'} in": revised,
    }
    return "; ".join(f"{verb} {year_ranges(years)}" for verb, years in parts.items() if len(years))


def _differ(one: pd.Series, other: pd.Series) -> pd.Series:
    if pd.api.types.is_numeric_dtype(one) and pd.api.types.is_numeric_dtype(other):
        return pd.Series(~np.isclose(one, other, rtol=1e-9, atol=0, equal_nan=True), one.index)
    return (one != other) & (one.notna() | other.notna())
