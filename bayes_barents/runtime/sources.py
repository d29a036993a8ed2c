"""The package's own files, and whether they have changed since it was imported."""

from pathlib import Path

from bayes_barents.runtime.resources import bundled


def source_files() -> list[Path]:
    places = (
        (Path(__file__).parents[1], "*.py"),
        (bundled("models"), "*.*"),
        (bundled("data"), "*.*"),
    )
    return [
        path for folder, name in places for path in sorted(folder.rglob(name), key=Path.as_posix)
    ]


def _stamps() -> list[tuple[Path, int]]:
    return [(path, path.stat().st_mtime_ns) for path in source_files()]


_AT_IMPORT = _stamps()


def are_as_imported() -> bool:
    """If not, as after an upgrade under an open notebook, the running code is not that on disk."""
    try:
        return _stamps() == _AT_IMPORT
    except OSError:
        return False
