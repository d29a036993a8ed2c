"""The public data set, put together from the downloaded files and the printed figures."""

from dataclasses import replace
from pathlib import Path

import pandas as pd

from bayes_barents.datasets.from_papers import tables_of_1994
from bayes_barents.datasets.layer import Layer
from bayes_barents.datasets.public.manifest import credits, used_files
from bayes_barents.datasets.public.recent import printed
from bayes_barents.datasets.public.repairs import REPAIRS, WORKBOOK
from bayes_barents.datasets.readers.reading import read_file, read_frame
from bayes_barents.datasets.schemas import FIRST_COD_AGE, SCHEMAS
from bayes_barents.runtime.files import read_toml
from bayes_barents.runtime.resources import bundled

_REVISED_YEARS = (2004, 2019)
_YEARS_AVERAGED = 3


def public_layer(downloads: Path) -> Layer:
    layer = unrepaired_layer(downloads)
    layer.name = "public"
    for repair in REPAIRS:
        layer.repairs.append((repair.file, repair.fault, repair.remedy))
        for part in layer.parts:
            if repair.change and part.file.startswith(repair.file) and repair.column in part.frame:
                part.frame = repair.change(part.frame)
    # ICES's yearly totals would replace the paper's catches, which alone tell the season.
    for name, source, table in tables_of_1994():
        if name == "capelin_catch":
            layer.parts += read_frame(table, name, source, layer.problems)
    # ICES's total for 1986 was all taken in winter, before the fishery closed.
    closed = pd.DataFrame({"year": [1986], "season": "summer+autumn", "catch_kt": 0.0})
    layer.parts += read_frame(closed, "capelin_catch", "the closure of 1986", layer.problems)
    _set_revision_apart(layer)
    _add_recent_figures(layer)
    return layer


def _set_revision_apart(layer: Layer) -> None:
    """The workbook's surveys count only after the last one by length."""
    for part in [part for part in layer.parts if part.file.startswith(WORKBOOK)]:
        years, schema = part.frame.year, SCHEMAS[part.schema.name.replace("capelin", "revised")]
        layer.parts.append(
            replace(part, schema=schema, frame=part.frame[years.between(*_REVISED_YEARS)])
        )
        part.frame = part.frame[years > _REVISED_YEARS[-1]]


def unrepaired_layer(mirror: Path) -> Layer:
    layer = Layer("the public files, unrepaired", credits=credits())
    for file in used_files():
        for entry in file.entries:
            layer.parts += read_file(mirror / file.path, entry, layer.problems)
    return layer


def _add_recent_figures(layer: Layer) -> None:
    """The cod's weights and maturity that are not printed are taken from the layer's last years."""
    for name, source in read_toml(bundled("data") / "recent" / "sources.toml").items():
        table = printed(name)
        if name == "cod_at_age":
            table = _completed(table, layer)
        layer.parts += read_frame(table, name, source, layer.problems)


def _completed(cod: pd.DataFrame, layer: Layer) -> pd.DataFrame:
    cod.loc[cod.age == FIRST_COD_AGE, "mature_fraction"] = 0.0
    earlier = pd.concat(part.frame for part in layer.parts if part.schema.name == "cod_at_age")
    earlier = earlier[earlier.year >= cod.year.min() - _YEARS_AVERAGED]
    for column in ("weight_kg", "mature_fraction"):
        usual = earlier.groupby("age")[column].mean().round(3)
        cod[column] = cod[column].fillna(cod.age.map(usual))
    return cod
