"""posterior.nc: the ArviZ groups, and beside them all that went into the fit."""

import hashlib
import io
import json
import math
from collections.abc import Mapping
from dataclasses import asdict
from pathlib import Path
from typing import Any

import h5netcdf
import pandas as pd
import xarray as xr

from bayes_barents.datasets.dataset import Dataset, Notes
from bayes_barents.datasets.schemas import SCHEMAS
from bayes_barents.errors import InputError
from bayes_barents.inference.diagnostics import DIAGNOSTICS
from bayes_barents.inference.heaps import require_walkable_heaps
from bayes_barents.inference.integrity import require_whole, seal
from bayes_barents.inference.netcdf import load_tree
from bayes_barents.runtime.files import unfinished_in
from bayes_barents.runtime.nesting import from_json
from bayes_barents.specification.definition import FIRST_REVISION, Extension, Specification
from bayes_barents.specification.registry import definition_of
from bayes_barents.specification.resolving import specify
from bayes_barents.specification.users_models import definition_from, record_of

FORMAT = "bayes-barents fit"
FORMAT_VERSION = 1
_TABLES, _DIAGNOSTICS = "input_tables", "diagnostics"
_CHUNK_VALUES = 60_000
_FIT_ATTRIBUTES = ("created", "versions", "extensions")
_IN_JSON = {
    "specification",
    "data_notes",
    "versions",
    "extensions",
    "extension",
    "users_model",
    "record",
}


def table_checksum(table: pd.DataFrame) -> str:
    return _checksum(_as_csv(table))


def as_bytes(
    idata: xr.DataTree,
    spec: Specification,
    data: Dataset,
    summary: pd.DataFrame,
    marks: Mapping[str, Any],
) -> memoryview:
    tree = idata.copy()
    tree.attrs = {
        "format": FORMAT,
        "format_version": FORMAT_VERSION,
        "model": spec.model,
        "revision": spec.revision,
        "seed": str(spec.sampler.seed),
        "specification": json.dumps(spec.as_dict()),
        "data": data.name,
        "data_notes": json.dumps(data.notes._asdict()),
        **{name: idata.attrs[name] for name in _FIT_ATTRIBUTES},
        **marks,
    }
    if spec.extension:
        tree.attrs["extension"] = json.dumps(asdict(spec.extension))
    if spec.users_model:
        tree.attrs["users_model"] = json.dumps(record_of(spec.users_model))
    tree[_TABLES] = xr.DataTree(xr.Dataset({name: _stored_table(data, name) for name in data}))
    columns = {name: ("row", summary[name].to_numpy(float)) for name in ("mean", *DIAGNOSTICS)}
    tree[_DIAGNOSTICS] = xr.DataTree(xr.Dataset(columns))
    seal(tree)
    encoding = _compressed(tree) if definition_of(spec).is_rounded else None
    return tree.to_netcdf(engine="h5netcdf", encoding=encoding)


def _compressed(tree: xr.DataTree) -> dict[str, Any]:
    """Without loss, by filters that every NetCDF-4 reader has."""
    return {
        node.path: {
            name: {"zlib": True, "complevel": 1, "shuffle": True, "chunksizes": _chunk(one.shape)}
            for name, one in node.to_dataset().variables.items()
            if one.dims[:2] == ("chain", "draw") and one.size and one.dtype.kind in "fi"
        }
        for node in tree.children.values()
    }


def _chunk(shape: tuple[int, ...]) -> tuple[int, ...]:
    """All chains, with as many draws as the processor's cache holds."""
    chains, draws, *rest = shape
    return chains, min(draws, max(_CHUNK_VALUES // (chains * math.prod(rest)), 1)), *rest


def read(path: Path) -> tuple[xr.DataTree, Specification, Dataset, pd.DataFrame | None]:
    """The last is the diagnostics of the summary's rows, which the first release did not store."""
    groups = {_TABLES, "posterior", "sample_stats"}
    tree = read_tree(
        path, "fit", FORMAT_VERSION, groups, {"specification", "data", *_FIT_ATTRIBUTES}
    )
    spec = _specification(tree.attrs)
    stored = tree.children[_TABLES].to_dataset()
    data = Dataset(
        tree.attrs["data"],
        {str(name): _restored_table(stored[name], path) for name in stored},
        {str(name): stored[name].attrs["source"] for name in stored},
        Notes(**json.loads(tree.attrs.get("data_notes", "{}"))),
    )
    diagnostics = tree.children.get(_DIAGNOSTICS)
    idata = tree.drop_nodes([_TABLES, _DIAGNOSTICS], errors="ignore")
    idata.attrs = {name: tree.attrs[name] for name in _FIT_ATTRIBUTES}
    return idata, spec, data, diagnostics.to_dataset().to_dataframe() if diagnostics else None


def _specification(attributes: Mapping[Any, str]) -> Specification:
    record = json.loads(attributes.get("users_model", "null"))
    stated = {"revision": FIRST_REVISION} | json.loads(attributes["specification"])
    extension = Extension(**json.loads(attributes.get("extension", "{}")))
    return specify(stated, {}, definition_from(record) if record else None, extension)


def read_tree(
    path: Path, kind: str, newest: int, groups: set[str], attributes: set[str]
) -> xr.DataTree:
    """A whole file of the format "bayes-barents `kind`", with these groups and attributes."""
    if not path.is_file():
        if path.name in unfinished_in(path.parent).values():
            raise InputError(f"{path}: its run was stopped while saving it. Repeat the {kind}.")
        raise InputError(f"{path}: no such file. Give the folder that a {kind} was saved in.")
    try:
        require_walkable_heaps(path)
        tree = load_tree(path)
    except MemoryError as error:
        raise InputError(
            f"{path}: is too large for this machine's memory, or is damaged."
        ) from error
    except Exception as error:  # damage can fail the readers in any way
        raise InputError(
            f"{path}: cannot be read; it is cut short, damaged or not a NetCDF file. "
            f"Copy it again, or repeat the {kind}."
        ) from error
    if tree.attrs.get("format") != f"bayes-barents {kind}" or "format_version" not in tree.attrs:
        raise InputError(f"{path}: is not a {kind} saved by bayes-barents.")
    if tree.attrs["format_version"] > newest:
        raise InputError(
            f"{path}: has format version {tree.attrs['format_version']}, and this bayes-barents "
            f"reads up to {newest}. Upgrade bayes-barents."
        )
    for group in groups - {*tree.children}:
        raise InputError(f"{path}: has lost its group '{group}'. Repeat the {kind}.")
    for name in attributes - {*tree.attrs}:
        raise InputError(f"{path}: has lost its attribute '{name}'. Repeat the {kind}.")
    require_whole(tree, path, kind)
    for name in _IN_JSON & {*tree.attrs}:
        from_json(tree.attrs[name], f"{path}, attribute '{name}'")
    return tree


def holds(path: Path, fingerprint: str) -> bool:
    """Whether `path` is the fit with these draws, in a format that this version writes."""
    try:
        require_walkable_heaps(path)
        with h5netcdf.File(path, "r") as file:
            found = file.attrs.get("fingerprint"), file.attrs.get("format_version")
    except Exception:  # as in `read_tree`
        return False
    return found == (fingerprint, FORMAT_VERSION)


def _stored_table(data: Dataset, name: str) -> xr.DataArray:
    text = _as_csv(data[name])
    return xr.DataArray(
        text, attrs={"sha256": _checksum(text), "source": data.sources[name]}
    ).astype(object)


def _restored_table(stored: xr.DataArray, path: Path) -> pd.DataFrame:
    text = stored.item()
    if _checksum(text) != stored.attrs["sha256"]:
        raise InputError(f"{path}: its table '{stored.name}' fails its checksum. Repeat the fit.")
    schema = SCHEMAS[str(stored.name)]
    table = pd.read_csv(
        io.StringIO(text),
        dtype={column.name: column.dtype for column in schema.columns},
        keep_default_na=False,
        na_values=[""],
        # The other parser can be off in the last digit.
        engine="python",
    )
    # An optional column may have been added to the schema since the file was written.
    return table.reindex(columns=[column.name for column in schema.columns])


def _as_csv(table: pd.DataFrame) -> str:
    return table.to_csv(index=False, lineterminator="\n")


def _checksum(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()
