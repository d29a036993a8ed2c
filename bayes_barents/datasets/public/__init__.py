"""The public data set: files from their origins, with their faults repaired."""

from dataclasses import replace
from pathlib import Path

import pandas as pd

from bayes_barents.datasets.layer import Layer
from bayes_barents.datasets.papers import papers_layer
from bayes_barents.datasets.public.manifest import PublicFile, credits, public_files
from bayes_barents.datasets.public.recent import add_recent_figures
from bayes_barents.datasets.public.repairs import REPAIRS, WORKBOOK
from bayes_barents.datasets.readers import read_file, read_frame
from bayes_barents.datasets.schemas import SCHEMAS

_REVISED_YEARS = (2004, 2019)


def public_layer() -> Layer:
    from bayes_barents.datasets.public.download import fetch

    layer = unrepaired_layer(fetch(_used_files()))
    layer.name = "public"
    for repair in REPAIRS:
        layer.repairs.append((repair.file, repair.fault, repair.remedy))
        for part in layer.parts:
            if repair.change and part.file.startswith(repair.file) and repair.column in part.frame:
                part.frame = repair.change(part.frame)
    # The yearly totals would replace these, which tell what they cannot: the season.
    catches = [part for part in papers_layer().parts if part.schema.name == "capelin_catch"]
    layer.parts += [part for part in catches if (part.frame.season == "autumn+winter").all()]
    # ICES's total for 1986 was all taken in winter, before the fishery closed.
    closed = pd.DataFrame({"year": [1986], "season": "summer+autumn", "catch_kt": 0.0})
    layer.parts += read_frame(closed, "capelin_catch", "the closure of 1986", layer.problems)
    _set_revision_apart(layer)
    add_recent_figures(layer)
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
    for file in _used_files():
        for entry in file.entries:
            layer.parts += read_file(mirror / file.path, entry, layer.problems)
    return layer


def is_mirror(folder: Path) -> bool:
    return all((folder / file.path).is_file() for file in _used_files())


def _used_files() -> list[PublicFile]:
    return [file for file in public_files() if file.used]
