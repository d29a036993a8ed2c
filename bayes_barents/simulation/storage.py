"""simulation.nc: a simulation's results, and the record of how they were made."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

import xarray as xr

from bayes_barents.errors import InputError
from bayes_barents.inference.integrity import seal
from bayes_barents.inference.storage import read_tree
from bayes_barents.runtime.files import write_bytes
from bayes_barents.runtime.folders import SIMULATION_FILE, refuse_folder_of_another, supersede

FORMAT_VERSION = 1
# The groups of each kind.
KINDS = {
    "yield": {"draws", "equilibria", "escapement", "recruitment"},
    "strategy": {"draws", "rules", "paths"},
    "movement": {"draws", "runs", "maps"},
}
_DERIVED_FILES = (
    *("summary.csv", "equilibria.csv", "escapements.csv", "rules.csv", "overlap_prior.toml"),
    *("report.html", "SIMULATED.txt", "IDEALISED.txt", "APPROXIMATE.txt"),
)


class Stored(NamedTuple):
    tree: xr.DataTree
    record: dict[str, Any]


def write(path: Path, tree: xr.DataTree, record: Mapping[str, Any]) -> None:
    """Other results at `path` are moved aside, with the files that were made from them."""
    marked = tree.copy()
    marked.attrs = {
        "format": "bayes-barents simulation",
        "format_version": FORMAT_VERSION,
        "record": json.dumps(record),
    }
    seal(marked)
    packed = {"/maps": {"density": {"zlib": True}}} if record["kind"] == "movement" else None
    content, earlier = marked.to_netcdf(engine="h5netcdf", encoding=packed), _saved_at(path)
    if earlier and earlier.tree.equals(tree):
        write_bytes(path, content)
    else:
        supersede(path, content, _DERIVED_FILES)


def read(path: Path) -> Stored:
    tree = read_tree(path, "simulation", FORMAT_VERSION, {"draws"}, {"record"})
    record, tree.attrs = json.loads(tree.attrs["record"]), {}
    if record["kind"] not in KINDS:
        raise InputError(f"{path}: simulates '{record['kind']}', so upgrade bayes-barents.")
    for group in KINDS[record["kind"]] - {*tree.children}:
        raise InputError(f"{path}: has lost its group '{group}'. Repeat the simulation.")
    return Stored(tree, record)


def refuse_folder_of_other(folder: Path, kind: str) -> None:
    """A simulation replaces only one of its own kind."""
    refuse_folder_of_another(folder, SIMULATION_FILE)
    if (there := _saved_at(folder / SIMULATION_FILE)) and (other := there.record["kind"]) != kind:
        raise InputError(
            f"{folder}: holds a {other} simulation, which would be replaced. Choose another."
        )


def _saved_at(path: Path) -> Stored | None:
    try:
        return read(path)
    except InputError:
        return None
