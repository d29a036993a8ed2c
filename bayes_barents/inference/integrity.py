"""Whether a stored result still holds what was saved. HDF5 does not check the numbers in a file."""

import hashlib
import json
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from bayes_barents.errors import InputError
from bayes_barents.runtime.nesting import from_json

_CHECKSUMS = "checksums"
# Those that the package reads. xarray takes some others for itself, such as `coordinates`.
_OF_VARIABLES = ("long_name", "units", "order", "main")
_ABSURD = 1e100


def fingerprint(posterior: xr.Dataset) -> str:
    digest = hashlib.sha256()
    for name in sorted(map(str, posterior)):
        digest.update(posterior[name].to_numpy().tobytes())
    return digest.hexdigest()[:12]


def seal(tree: xr.DataTree) -> None:
    """Add a checksum of each root attribute and each group.

    They are of values, and not of the file's bytes, so that a file may be compressed afterwards.
    """
    tree.attrs[_CHECKSUMS] = json.dumps(dict(_checksums(tree)))


def require_whole(tree: xr.DataTree, path: Path, kind: str) -> None:
    faults: Iterator[str]
    if _CHECKSUMS in tree.attrs:
        stated = from_json(tree.attrs[_CHECKSUMS], f"{path}, attribute '{_CHECKSUMS}'")
        found = dict(_checksums(tree))
        faults = (
            f"its {part} fails its checksum" for part in stated if found.get(part) != stated[part]
        )
    else:
        faults = _signs_of_damage(tree)
    if fault := next(faults, None):
        raise InputError(
            f"{path}: is damaged, or was changed after it was saved: {fault}. Copy it again, or "
            f"repeat the {kind}."
        )


def _checksums(tree: xr.DataTree) -> Iterator[tuple[str, str]]:
    """CRC-32 takes a seventh of the time of SHA-256, and is as good against accidents."""
    for name, value in tree.attrs.items():
        yield f"attribute '{name}'", f"{_crc(value, 0):08x}"
    for node in tree.descendants:
        variables, crc = node.to_dataset().variables, 0
        for name in sorted(map(str, variables)):
            one = variables[name]
            labels = [one.attrs.get(key, "") for key in _OF_VARIABLES]
            for part in (str((name, *map(str, one.dims), one.shape)), *labels, one.to_numpy()):
                crc = _crc(part, crc)
        yield f"group '{node.path[1:]}'", f"{crc:08x}"


def _crc(value: Any, so_far: int) -> int:
    """The same for a value in memory and for what a file gives back, whose type may differ."""
    array = np.asarray(value)
    if array.dtype == object:
        array = np.array(array.tolist())
    if array.dtype.kind in "mM":
        array = array.astype(f"{array.dtype.kind}8[ns]").view(np.int64)
    if array.dtype.kind in "biuf":
        plain = np.ascontiguousarray(array, "<f8" if array.dtype.kind == "f" else "<i8")
        return zlib.crc32(plain.ravel().data, so_far)
    return zlib.crc32(json.dumps(array.astype(str).ravel().tolist()).encode(), so_far)


def _signs_of_damage(tree: xr.DataTree) -> Iterator[str]:
    """In a file of the first release, which has no checksums. None may show in a whole file."""
    if "posterior" in tree.children:
        yield from _signs_in_a_fit(tree)
    for group, node in tree.children.items():
        for name, variable in node.to_dataset().variables.items():
            values = variable.to_numpy()
            if name in ("chain", "draw") and len(np.unique(values)) < len(values):
                yield f"the {name}s of its group '{group}' are not numbered one by one"
            # A wide prior, or a divergent step, can give any number.
            if not group.startswith(("prior", "sample_stats")) and _is_noise(values):
                yield f"'{name}' in its group '{group}' has impossible values"


def _signs_in_a_fit(tree: xr.DataTree) -> Iterator[str]:
    posterior, stats = (tree.children[name].to_dataset() for name in ("posterior", "sample_stats"))
    if "fingerprint" in tree.attrs and fingerprint(posterior) != tree.attrs["fingerprint"]:
        yield "its posterior draws fail their checksum"
    if "lp" in stats and (not np.isfinite(stats.lp).all() or _is_noise(stats.lp.to_numpy())):
        yield "the log density of a draw is impossible"
    if tree.attrs.get("converged") and "diverging" in stats and stats.diverging.any():
        yield "it is marked as converged, and yet has divergences"
    prior = tree.children["prior"].indexes if "prior" in tree.children else {}
    for name in sorted({*map(str, prior)} & {*map(str, posterior.indexes)} - {"chain", "draw"}):
        if not prior[name].equals(posterior.indexes[name]):
            yield f"its prior and posterior differ in their '{name}'"


def _is_noise(values: np.ndarray) -> bool:
    """Random bytes, read as numbers, soon reach absurd sizes of both signs."""
    if values.dtype != np.float64:
        return False
    absurd = values[np.abs(values) > _ABSURD]
    return len({*np.sign(absurd[np.isfinite(absurd)])}) > 1
