"""`load_data`: from a name, a folder or DataFrames to a data set."""

from collections.abc import Mapping
from pathlib import Path

import pandas as pd

from bayes_barents.datasets.dataset import Dataset
from bayes_barents.datasets.papers import load_papers
from bayes_barents.datasets.schemas import schema_of
from bayes_barents.datasets.validation import validated
from bayes_barents.errors import InputError
from bayes_barents.files import StrPath

DataSource = StrPath | Mapping[str, pd.DataFrame]


def load_data(source: DataSource = "papers") -> Dataset:
    """Load "papers" (built in), a folder of tidy CSV tables, or DataFrames by table name."""
    if isinstance(source, Dataset):
        return source
    if isinstance(source, Mapping):
        tables = {n: validated(t, schema_of(n), f"DataFrame {n}") for n, t in source.items()}
        return Dataset("DataFrames", tables, dict.fromkeys(tables, "a DataFrame"))
    if source == "papers":
        return load_papers()
    folder = Path(source)
    if not folder.is_dir():
        raise InputError(f"Unknown data '{source}'. Give 'papers' or a folder of tables.")
    files = {path.stem: path for path in sorted(folder.glob("*.csv"))}
    return Dataset(
        folder.resolve().name,
        {name: _read(path) for name, path in files.items()},
        {name: path.name for name, path in files.items()},
    )


def _read(path: Path) -> pd.DataFrame:
    schema = schema_of(path.stem, str(path))
    try:
        cells = pd.read_csv(path, dtype=str, keep_default_na=False, na_values=[""])
    except (ValueError, OSError) as error:
        raise InputError(f"{path}: cannot be read as UTF-8 CSV ({error}).") from error
    return validated(cells.set_axis(cells.index + 2), schema, str(path))
