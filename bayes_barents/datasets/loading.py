"""`load_data` and `check_data`: from a name, a folder, a file or DataFrames to a data set."""

from __future__ import annotations

import warnings
from collections.abc import Mapping
from typing import TYPE_CHECKING

import pandas as pd

from bayes_barents.datasets.dataset import Dataset
from bayes_barents.errors import DataWarning
from bayes_barents.formatting import counted
from bayes_barents.runtime.files import StrPath
from bayes_barents.runtime.garbage import collecting_seldom

if TYPE_CHECKING:
    from bayes_barents.datasets.inspection import DataCheck

DataSource = StrPath | Mapping[str, pd.DataFrame]


def load_data(source: DataSource = "papers", *, base: StrPath | None = None) -> Dataset:
    """Read and validate a data set.

    Errors in the data raise one `InputError` that lists them all. Anything that only looks wrong
    gives a `DataWarning`.

    Parameters
    ----------
    source
        "papers" (built in), "public" (downloaded), "example" (simulated), a folder, a file, or
        DataFrames by table name.
    base
        Other data, which `source` extends. Its rows replace those of the base for the same table
        and year.

    Returns
    -------
    Dataset
        The tidy tables, by name.

    Examples
    --------
    >>> import bayes_barents as bb
    >>> "cod_stomachs" in bb.load_data("papers")
    True
    """
    if isinstance(source, Dataset) and base is None:
        return source
    data = check_data(source, base=base).dataset()
    if found := data.notes.warnings:
        message = f"The data '{data.name}' have {counted(len(found), 'warning')}."
        warnings.warn("\n- ".join([message, *found]), DataWarning, stacklevel=2)
    return data


def check_data(source: DataSource = "papers", *, base: StrPath | None = None) -> DataCheck:
    """Find every problem in the data that `load_data` would load, without raising any of them.

    Parameters
    ----------
    source, base
        As in `load_data`.

    Returns
    -------
    DataCheck
        The errors and warnings, and as much as could be read.

    Examples
    --------
    >>> import bayes_barents as bb
    >>> bb.check_data("example").errors
    []
    """
    with collecting_seldom():
        # Opening a stored fit imports this module, and needs neither the readers nor the checks.
        from bayes_barents.datasets.built_in import BUILT_IN
        from bayes_barents.datasets.inspection import inspect
        from bayes_barents.datasets.stacking import layers_of

        is_built_in = isinstance(source, str) and source in BUILT_IN
        return inspect(layers_of(source, base), is_users=not is_built_in)
