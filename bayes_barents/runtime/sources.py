"""The package's own code, and whether what is running is still what is on disk."""

import sys
from importlib.abc import MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from pathlib import Path
from types import FunctionType, ModuleType
from typing import Any

from bayes_barents.runtime.replacing import replacements
from bayes_barents.runtime.resources import bundled

# What a model's results follow from, and so what a user may patch.
_WATCHED = ("bayes_barents.equations.", "bayes_barents.models.")
# By module: each object that holds a definition, its name there, and the definition.
_as_loaded: dict[str, list[tuple[Any, str, Any]]] = {}
_reloaded: list[str] = []


def source_files() -> list[Path]:
    """Without the files that editors and file browsers leave behind."""
    places = (
        (Path(__file__).parents[1], "*.py"),
        (bundled("models"), "*.toml"),
        (bundled("data"), "*.toml"),
        (bundled("data"), "*.csv"),
        (bundled("data"), "*.txt"),
    )
    return [
        path
        for folder, name in places
        for path in sorted(folder.rglob(name), key=Path.as_posix)
        if not any(part.startswith((".", "~")) for part in path.relative_to(folder).parts)
    ]


def _stamps() -> list[tuple[Path, int]]:
    try:
        return [(path, path.stat().st_mtime_ns) for path in source_files()]
    except OSError:  # in the middle of an upgrade
        return []


_AT_IMPORT = _stamps()


def changes() -> list[Any]:
    """What differs from the code as it was imported: edits, reloads, patches and replacements.

    The list is empty if nothing does, and equal to an earlier one if nothing has changed since.
    """
    stamps = _stamps()
    patches = [
        (name, id(now))
        for definitions in [*_as_loaded.values()]
        for holder, name, original in definitions
        if (now := _held(holder, name)) is not original and not isinstance(now, ModuleType)
    ]
    return [*[stamps] * (stamps != _AT_IMPORT), *_reloaded, *patches, *replacements().items()]


def watch_for_patches() -> None:
    """From now on, note what each module of equations or models holds once it is loaded."""
    sys.meta_path.insert(0, _Finder())


class _Finder(MetaPathFinder):
    def find_spec(self, name: str, path: Any, target: Any = None) -> ModuleSpec | None:
        spec = PathFinder.find_spec(name, path) if name.startswith(_WATCHED) else None
        if spec and isinstance(spec.loader, SourceFileLoader):
            spec.loader = _Loader(name, spec.loader.path)
        return spec


class _Loader(SourceFileLoader):
    def exec_module(self, module: ModuleType) -> None:
        super().exec_module(module)
        if self.name in _as_loaded:
            _reloaded.append(self.name)
        own = [v for v in vars(module).values() if getattr(v, "__module__", "") == self.name]
        _as_loaded[self.name] = [
            *(
                (holder, name, value)
                for holder in (module, *(v for v in own if isinstance(v, type)))
                for name, value in vars(holder).items()
                if not name.startswith("__")
            ),
            *((v, "__code__", v.__code__) for v in own if isinstance(v, FunctionType)),
        ]


def _held(holder: Any, name: str) -> Any:
    return holder.__code__ if name == "__code__" else vars(holder).get(name)
