"""R's .rda and .rds files: data frames, matrices, and bifrost's lists."""

import bz2
import gzip
import io
import lzma
import warnings
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import pandas as pd

from bayes_barents.datasets.problems import UnreadableError
from bayes_barents.datasets.readers.captool_list import captool_grids, is_captool_list
from bayes_barents.datasets.readers.grid import MAX_BYTES, Grid, frame_grid, refuse_if_large

_OPENERS: dict[bytes, Callable[[Any], Any]] = {
    b"\x1f\x8b": gzip.open,
    b"BZh": bz2.open,
    b"\xfd7zXZ": lzma.open,
}
_WORKSPACES = (b"RDX2\n", b"RDX3\n", b"RDA2\n", b"RDA3\n")
SIGNATURES = (*_OPENERS, *_WORKSPACES, b"X\n\0\0")

# bifrost's consumptionData also has capelin matrices, which only repeat the survey.
_BIFROST_MATRICES = (
    ("Cco", "cod_consumption", "capelin_kg"),
    ("Wco", "cod_consumption", "cod_weight_g"),
    ("Nco", "cod_at_age", "number_1e10"),
    ("Wco", "cod_at_age", "weight_g"),
    ("Oco", "cod_at_age", "mature_fraction"),
    ("Fco", "cod_at_age", "f"),
    ("Mco", "cod_at_age", "m"),
    ("SV", "cod_at_age", "svalbard_fraction"),
)


def objects(content: bytes) -> list[Grid]:
    grids = []
    for name, value in _load(content).items():
        if isinstance(value, dict) and {"Cco", "Nco"} <= {*value}:
            grids += [
                replace(_matrix(value[matrix], matrix), table=table, column=column)
                for matrix, table, column in _BIFROST_MATRICES
                if matrix in value
            ]
        elif is_captool_list(value):
            grids += captool_grids(value)
        elif isinstance(value, pd.DataFrame):
            grids.append(frame_grid(value, str(name)))
        elif getattr(value, "ndim", 0) == 2:
            grids.append(_matrix(value, str(name)))
    if not grids:
        raise UnreadableError("holds no data frame or matrix.")
    return grids


def _load(content: bytes) -> dict[str, Any]:
    # It brings in xarray, which no other kind of file needs.
    import rdata

    try:
        for signature, opener in _OPENERS.items():
            if content.startswith(signature):
                content = opener(io.BytesIO(content)).read(MAX_BYTES + 1)
                refuse_if_large(len(content), " when unpacked")
                break
        is_workspace = content.startswith(_WORKSPACES)
        with warnings.catch_warnings(action="ignore"):
            parsed = rdata.parser.parse_data(content, extension=".rda" if is_workspace else ".rds")
            value = rdata.conversion.convert(parsed)
    except UnreadableError:
        raise
    except Exception as error:  # The parser has no error of its own, and fails in many ways.
        raise UnreadableError(
            "is damaged, or is a packed file that R did not save. Unpack it, or save it again."
        ) from error
    return value if is_workspace else {"": value}


def _matrix(value: Any, name: str) -> Grid:
    if not hasattr(value, "to_pandas"):
        raise UnreadableError(f"has no years and ages as the dimnames of its matrix '{name}'.")
    return frame_grid(value.to_pandas().rename_axis(index=None), name)
