"""Where the built-in specifications, the built-in tables and the cache are."""

import os
import shutil
import time
from contextlib import suppress
from pathlib import Path
from typing import Literal

import platformdirs

_MONTH_SECONDS = 30 * 24 * 3600


def bundled(folder: Literal["data", "models"]) -> Path:
    """A folder that is copied into the wheel, or else the checkout's own."""
    package = Path(__file__).parents[1]
    installed = package / "bundled" / folder
    return installed if installed.is_dir() else package.parent / folder


def cache_folder() -> Path:
    """The folder for what can be made or fetched again."""
    chosen = os.environ.get("BAYES_BARENTS_CACHE")
    return Path(chosen) if chosen else platformdirs.user_cache_path("bayes-barents", False)


def remove_old_entries(folder: Path) -> None:
    """Those of a folder in the cache that are over a month old."""
    with suppress(OSError):
        for entry in folder.iterdir():
            if time.time() - entry.stat().st_mtime > _MONTH_SECONDS:
                (shutil.rmtree if entry.is_dir() else os.remove)(entry)
