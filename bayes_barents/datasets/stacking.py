"""From a name, a folder, a file or DataFrames to its layer of data, and the layers of its bases."""

from collections.abc import Mapping
from os import PathLike
from pathlib import Path

import pandas as pd

from bayes_barents.datasets.built_in import BUILT_IN, built_in_layers
from bayes_barents.datasets.dataset import Dataset
from bayes_barents.datasets.folder import file_layer, folder_layer
from bayes_barents.datasets.layer import Layer
from bayes_barents.datasets.public.assembly import unrepaired_layer
from bayes_barents.datasets.public.manifest import is_mirror
from bayes_barents.datasets.readers.reading import read_frame
from bayes_barents.datasets.schemas import schema_of
from bayes_barents.datasets.settings import read_settings
from bayes_barents.errors import InputError, require_kind
from bayes_barents.runtime.files import StrPath

MAX_BASES = 100


def layers_of(
    source: StrPath | Mapping[str, pd.DataFrame],
    base: StrPath | None,
    within: tuple[Path, ...] = (),
) -> list[Layer]:
    """Built, and the bottom one first. `within` has the folders whose base is being looked up."""
    if isinstance(source, pd.DataFrame):
        raise InputError('Give a DataFrame with its table\'s name: {"capelin_survey": frame}.')
    require_kind(source, (Mapping, str, PathLike), "Data are a name, a path or DataFrames by name")
    if isinstance(source, Mapping):
        top = _frames_layer(source)
    elif source in BUILT_IN:
        if base:
            raise InputError(f"The data '{source}' cannot have a base.")
        return built_in_layers(str(source))
    elif Path(source).is_dir() and source != "":
        return _folder_layers(Path(source), base, within)
    elif Path(source).is_file():
        top = file_layer(Path(source))
    else:
        role = "base" if within else "data"
        raise InputError(
            f"Unknown {role} '{source}'. Give {', '.join(BUILT_IN)}, or a folder of tables."
        )
    if isinstance(source, Dataset):
        top.is_simulated = source.notes.is_simulated
    if base:
        top.name += f", on {base}"
    return [*(layers_of(base, None, within) if base else []), top.build()]


def _folder_layers(folder: Path, base: StrPath | None, within: tuple[Path, ...]) -> list[Layer]:
    if folder.resolve() in within:
        raise InputError(f"{folder}: is its own base. Correct `base` in dataset.toml.")
    if len(within) > MAX_BASES:
        raise InputError(f"{within[0]}: stands on over {MAX_BASES} bases. Export it as one folder.")
    if is_mirror(folder):
        return [unrepaired_layer(folder).build()]
    try:
        settings = read_settings(folder)
        if base:
            settings.base = str(base)
        elif settings.base:
            base = settings.base if settings.base in BUILT_IN else folder / settings.base
        top = folder_layer(folder, settings)
    except OSError as error:
        raise InputError(f"{folder}: cannot be read ({error.strerror}).") from error
    return [*(layers_of(base, None, (*within, folder.resolve())) if base else []), top.build()]


def _frames_layer(frames: Mapping[str, pd.DataFrame]) -> Layer:
    layer = Layer("DataFrames")
    for name, frame in frames.items():
        schema_of(name)
        if not isinstance(frame, pd.DataFrame):
            raise InputError(f"The table '{name}' is a {type(frame).__name__}. Give a DataFrame.")
        layer.parts += read_frame(frame, name, f"DataFrame {name}", layer.problems)
    return layer
