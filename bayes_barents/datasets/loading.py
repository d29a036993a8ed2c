"""`load_data` and `check_data`: from a name, a folder, a file or DataFrames to a data set."""

import warnings
from collections.abc import Mapping
from os import PathLike
from pathlib import Path

import pandas as pd

from bayes_barents.datasets.dataset import Dataset
from bayes_barents.datasets.folder import file_layer, folder_layer
from bayes_barents.datasets.inspection import DataCheck, inspect
from bayes_barents.datasets.layer import Layer
from bayes_barents.datasets.papers import papers_layer
from bayes_barents.datasets.public import is_mirror, public_layer, unrepaired_layer
from bayes_barents.datasets.readers import read_frame
from bayes_barents.datasets.schemas import schema_of
from bayes_barents.datasets.settings import read_settings
from bayes_barents.errors import DataWarning, InputError, require_kind
from bayes_barents.formatting import counted
from bayes_barents.runtime.files import StrPath
from bayes_barents.runtime.garbage import collecting_seldom
from bayes_barents.runtime.resources import bundled

DataSource = StrPath | Mapping[str, pd.DataFrame]

_BUILT_IN = ("papers", "public", "example")
MAX_BASES = 100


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
        layers = _layers(source, base, ())
        return inspect(layers, is_users=not (isinstance(source, str) and source in _BUILT_IN))


def _layers(source: DataSource, base: StrPath | None, within: tuple[Path, ...]) -> list[Layer]:
    """The bottom one first. `within` has the folders whose base is being looked up."""
    if isinstance(source, pd.DataFrame):
        raise InputError('Give a DataFrame with its table\'s name: {"capelin_survey": frame}.')
    require_kind(source, (Mapping, str, PathLike), "Data are a name, a path or DataFrames by name")
    if isinstance(source, Mapping):
        top = _frames_layer(source)
    elif source in _BUILT_IN:
        if base:
            raise InputError(f"The data '{source}' cannot have a base.")
        if source == "example":
            return _folder_layers(bundled("data") / "example", None, within)
        return [papers_layer(), *([public_layer()] if source == "public" else [])]
    elif Path(source).is_dir() and source != "":
        return _folder_layers(Path(source), base, within)
    elif Path(source).is_file():
        top = file_layer(Path(source))
    else:
        role = "base" if within else "data"
        raise InputError(
            f"Unknown {role} '{source}'. Give {', '.join(_BUILT_IN)}, or a folder of tables."
        )
    if isinstance(source, Dataset):
        top.is_simulated = source.notes.is_simulated
    if base:
        top.name += f", on {base}"
    return [*(_layers(base, None, within) if base else []), top]


def _folder_layers(folder: Path, base: StrPath | None, within: tuple[Path, ...]) -> list[Layer]:
    if folder.resolve() in within:
        raise InputError(f"{folder}: is its own base. Correct `base` in dataset.toml.")
    if len(within) > MAX_BASES:
        raise InputError(f"{within[0]}: stands on over {MAX_BASES} bases. Export it as one folder.")
    if is_mirror(folder):
        return [unrepaired_layer(folder)]
    try:
        settings = read_settings(folder)
        if base:
            settings.base = str(base)
        elif settings.base:
            base = settings.base if settings.base in _BUILT_IN else folder / settings.base
        top = folder_layer(folder, settings)
    except OSError as error:
        raise InputError(f"{folder}: cannot be read ({error.strerror}).") from error
    return [*(_layers(base, None, (*within, folder.resolve())) if base else []), top]


def _frames_layer(frames: Mapping[str, pd.DataFrame]) -> Layer:
    layer = Layer("DataFrames")
    for name, frame in frames.items():
        schema_of(name)
        if not isinstance(frame, pd.DataFrame):
            raise InputError(f"The table '{name}' is a {type(frame).__name__}. Give a DataFrame.")
        layer.parts += read_frame(frame, name, f"DataFrame {name}", layer.problems)
    return layer
