"""A user's folder: which of its files are read, and what is said of the others."""

from collections.abc import Iterator
from fnmatch import fnmatch
from itertools import islice
from pathlib import Path

from bayes_barents.datasets import file_names
from bayes_barents.datasets.entry import Entry
from bayes_barents.datasets.layer import Layer
from bayes_barents.datasets.problems import Problem, errors_in
from bayes_barents.datasets.readers.grid import plain_name
from bayes_barents.datasets.readers.reading import read_files
from bayes_barents.datasets.settings import SETTINGS_FILE, Settings
from bayes_barents.errors import InputError
from bayes_barents.formatting import counted, shortlist

MAX_FILES = 10_000

_PROSE = ("readme", "notes", "license", "licence", "sources", "simulated", "expected")
_NO_TABLES = {".md", ".toml", ".py", ".r", ".rmd", ".rproj", ".ipynb", ".sh", ".html", ".log"}
_DOCUMENTS = {".pdf", ".doc", ".docx", ".odt", ".pptx", ".png", ".jpg", ".jpeg", ".svg"}
_OF_RESULTS = ("posterior.nc", "simulation.nc", "problems.csv", "report.html")
_OF_A_PROJECT = ("process/project.json", "process/project.xml", "output/baseline")
_REMEDY = f"map it under [[files]] in {SETTINGS_FILE}, or list it there under `ignore`."


def folder_layer(folder: Path, settings: Settings) -> Layer:
    name = folder.resolve().name
    layer = Layer(f"{name}, on {settings.base}" if settings.base else name)
    layer.is_simulated = settings.simulated
    found = _Contents(folder, settings, layer)
    files = ((folder / entry.path, entry) for entry in found.entries)
    layer.parts += read_files(files, layer.problems, layer.set_aside)
    if found.missed and not layer.parts and not errors_in(layer.problems):
        message = (
            f"has no file that is read, so {shortlist(found.missed)} would change nothing. Name "
            f"each table's file after it, {_REMEDY}"
        )
        layer.problems.append(Problem("error", f"{name}/", message))
    return layer


def file_layer(path: Path) -> Layer:
    """One file alone. If its name does not tell its table, its header may."""
    layer = Layer(path.name)
    entries = file_names.recognised(path, path.name) or [Entry(path=path.name)]
    layer.parts += read_files(((path, e) for e in entries), layer.problems, layer.set_aside)
    return layer


class _Contents:
    """Every file is given an entry, or is set aside with a reason."""

    def __init__(self, folder: Path, settings: Settings, layer: Layer) -> None:
        self.folder, self.settings, self.layer = folder, settings, layer
        self.entries: list[Entry] = []
        self.missed: list[str] = []  # files that may hold data
        self.mapped = {(folder / entry.path).resolve(): entry for entry in settings.files}
        paths = [*islice(self._files_in(folder), MAX_FILES + 1)]
        for entry in settings.files:
            if (folder / entry.path).is_dir():
                self._add_project(entry)
            else:
                self.entries.append(file_names.completed(entry))
        self._refuse_too_many(paths)
        unread = [path for path in paths if not self._is_read(path)]
        self._account_for(unread)

    def _refuse_too_many(self, paths: list[Path]) -> None:
        if len(paths) > MAX_FILES:
            raise InputError(
                f"{self.folder}: has over {MAX_FILES:,} files. Give the data a folder of their "
                f"own, or list the other subfolders under `ignore` in {SETTINGS_FILE}."
            )

    def _name(self, path: Path) -> str:
        return path.relative_to(self.folder).as_posix()

    def _files_in(self, folder: Path) -> Iterator[Path]:
        for path in sorted(folder.iterdir()):
            name = self._name(path)
            if path.name.startswith((".", "~$")) or path.resolve() in self.mapped:
                continue
            if any(fnmatch(one, p) for p in self.settings.ignore for one in (name, path.name)):
                reason = f"is listed under `ignore` in {SETTINGS_FILE}"
                self.layer.set_aside[name + "/" * path.is_dir()] = reason
            elif not path.is_dir():
                yield from [path] * (name != SETTINGS_FILE)
            elif path == self.folder / self.settings.base:
                continue
            elif any((path / result).exists() for result in _OF_RESULTS):
                self.layer.set_aside[f"{name}/"] = "holds results"
            elif path.is_symlink() and path.resolve() in (
                folder.resolve(),
                *folder.resolve().parents,
            ):
                self.layer.set_aside[f"{name}/"] = "is a link to a folder that it is in"
            else:
                yield from self._files_in(path)

    def _add_project(self, entry: Entry) -> None:
        """What dataset.toml says of a folder holds for all of StoX's files in it."""
        paths = sorted(islice((self.folder / entry.path).rglob("*"), MAX_FILES + 1))
        self._refuse_too_many(paths)
        outputs = [path for path in paths if file_names.is_stox_output(path)]
        for path in outputs:
            name = (Path(entry.path) / path.relative_to(self.folder / entry.path)).as_posix()
            self.entries.append(file_names.completed(entry.model_copy(update={"path": name})))
        if not outputs:
            message = "is a folder without StoX's output. Map each of its files by itself."
            self.layer.problems.append(Problem("error", entry.path, message))
        elif others := sum(path.is_file() for path in paths) - len(outputs):
            self._set_rest_aside(entry.path, others)

    def _set_rest_aside(self, project: str, count: int) -> None:
        reason = f"is a StoX project, with {counted(count, 'more file')} of no use here"
        self.layer.set_aside[f"{project.rstrip('/')}/"] = reason

    def _is_read(self, path: Path) -> bool:
        """Only StoX's files are looked for in subfolders, where people also keep old versions."""
        is_sought = (
            path.parent == self.folder and path.suffix.lower() not in _NO_TABLES | _DOCUMENTS
        )
        if not (is_sought or file_names.is_stox_output(path)):
            return False
        entries = file_names.recognised(path, self._name(path))
        self.entries += entries
        return bool(entries)

    def _project_of(self, path: Path) -> Path | None:
        parts = path.relative_to(self.folder).parts
        for at, part in enumerate(parts[:-1]):
            project = self.folder.joinpath(*parts[:at])
            is_own = part in ("input", "output", "process")
            if is_own and any((project / mark).exists() for mark in _OF_A_PROJECT):
                return project
        return None

    def _account_for(self, unread: list[Path]) -> None:
        projects: dict[Path, int] = {}
        by_subfolder: dict[str, list[str]] = {}
        for path in unread:
            name, suffix = self._name(path), path.suffix.lower()
            if project := self._project_of(path):
                projects[project] = projects.get(project, 0) + 1
            elif plain_name(path.stem) in _PROSE or suffix in _NO_TABLES | _DOCUMENTS:
                self.layer.set_aside[name] = "is not a table"
                self.missed += [name] * (suffix in _DOCUMENTS)
            elif path.parent != self.folder:
                by_subfolder.setdefault(name.partition("/")[0], []).append(name)
                self.missed.append(name)
            else:
                self.layer.problems.append(_not_read(path))
                self.missed.append(name)
        for subfolder, names in by_subfolder.items():
            message = (
                f"has {shortlist(names)}, which {'are' if names[1:] else 'is'} not read. Move a "
                f"table up and name it after one, {_REMEDY}"
            )
            self.layer.problems.append(Problem("warning", f"{subfolder}/", message))
        self.layer.unread += self.missed
        for project, count in projects.items():
            self._set_rest_aside(self._name(project), count)
            if not any(
                (self.folder / e.path).is_relative_to(project / "output") for e in self.entries
            ):
                message = (
                    "is a StoX project with no super-individuals, report or BootstrapData.nc in "
                    "its output. Run it, with its output written to files."
                )
                self.layer.problems.append(Problem("error", f"{self._name(project)}/", message))


def _not_read(path: Path) -> Problem:
    """Passing over a misnamed table would lose this year's data, so that is an error."""
    if path.suffix.lower() in file_names.TABLE_SUFFIXES and (near := file_names.nearest_name(path)):
        return Problem(
            "error", path.name, f"is not read. Did you mean {near}? Rename it, {_REMEDY}"
        )
    return Problem("warning", path.name, f"is not read. Name it after a table, {_REMEDY}")
