"""Keeping the public files in the cache."""

import os
import re
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from bayes_barents.datasets.public.manifest import MIRROR_VARIABLE, PublicFile, public_files
from bayes_barents.runtime.cache import remove_unused
from bayes_barents.runtime.files import StrPath
from bayes_barents.runtime.resources import cache_folder

ORIGIN = "https://raw.githubusercontent.com"


def fetch(files: Sequence[PublicFile], mirror: StrPath | None = None) -> Path:
    """Bring in whichever of `files` the cache lacks or has damaged, and return its folder."""
    folder = cache_folder() / "public"
    if not all(file.is_at(folder / file.path) for file in files):
        # Its libraries are slow to import, and most runs find the files in the cache.
        from bayes_barents.datasets.public.transfer import transfer

        transfer(files, str(mirror or os.environ.get(MIRROR_VARIABLE) or ORIGIN), folder)
    _prune(folder, {folder / file.path for file in (*files, *public_files())})
    return folder


def _prune(folder: Path, current: set[Path]) -> None:
    """Files that this version does not list go after a month, as another may still read them."""
    for commit in folder.glob("*/*/*"):
        if re.fullmatch("[0-9a-f]{40}", commit.name):
            inside = sorted(commit.rglob("*"), reverse=True)
            remove_unused(path for path in inside if path.is_file() and path not in current)
            for path in (*inside, commit):
                with suppress(OSError):
                    path.rmdir()  # only if it is empty
