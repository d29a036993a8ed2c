"""Where the built-in specifications, the built-in tables and the cache are."""

import os
from pathlib import Path
from typing import Literal

import platformdirs


def bundled(folder: Literal["data", "models"]) -> Path:
    """A folder that is copied into the wheel, or else the checkout's own."""
    package = Path(__file__).parents[1]
    installed = package / "bundled" / folder
    return installed if installed.is_dir() else package.parent / folder


def cache_folder() -> Path:
    """The folder for what can be made or fetched again."""
    chosen = os.environ.get("BAYES_BARENTS_CACHE")
    return Path(chosen) if chosen else platformdirs.user_cache_path("bayes-barents", False)
