"""The built-in data sets, as layers that are read and validated once and then kept in the cache.

Reading the public files takes seconds, and every refit on them or on a folder that extends them
would repeat it. The checks across years and tables are made afresh on every load.
"""

from collections.abc import Callable
from functools import partial

import pandas as pd

from bayes_barents.datasets.folder import folder_layer
from bayes_barents.datasets.from_papers import papers_layer
from bayes_barents.datasets.layer import Layer
from bayes_barents.datasets.layer_records import as_record, from_record
from bayes_barents.datasets.problems import errors_in
from bayes_barents.datasets.public.assembly import public_layer
from bayes_barents.datasets.public.download import fetch
from bayes_barents.datasets.public.manifest import credits, used_files
from bayes_barents.datasets.settings import read_settings
from bayes_barents.runtime.remembering import remembered
from bayes_barents.runtime.resources import bundled

BUILT_IN = ("papers", "public", "example")


def built_in_layers(name: str) -> list[Layer]:
    """Built, and the bottom one first."""
    if name == "example":
        folder = bundled("data") / name
        return [_kept(lambda: folder_layer(folder, read_settings(folder)), name)]
    layers = [_kept(papers_layer, "papers")]
    if name == "public":
        files = used_files()
        listed = [file.model_dump_json() for file in files]
        layers.append(_kept(partial(public_layer, fetch(files)), name, *listed, *credits()))
    return layers


def _kept(read: Callable[[], Layer], *inputs: str) -> Layer:
    """The layer must follow from `inputs`, and from the package's own code and tables."""
    layer = from_record(remembered(lambda: as_record(read().build()), pd.__version__, *inputs))
    # These data have no errors, so a stored one came from a passing fault, such as a locked file.
    return read().build() if errors_in(layer.problems) else layer
