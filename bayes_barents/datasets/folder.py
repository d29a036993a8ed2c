"""A user's folder: which of its files are tables, and what its dataset.toml says."""

import re
from difflib import get_close_matches
from fnmatch import fnmatch
from pathlib import Path

from pydantic import BaseModel, ConfigDict, ValidationError

from bayes_barents.datasets.entry import Entry
from bayes_barents.datasets.layer import Layer
from bayes_barents.datasets.problems import Problem
from bayes_barents.datasets.public.manifest import entries_if_public
from bayes_barents.datasets.readers import read_file
from bayes_barents.datasets.readers.grid import plain_name
from bayes_barents.datasets.schemas import SCHEMAS, schema_of
from bayes_barents.errors import InputError, unknown_name
from bayes_barents.runtime.files import read_toml

SETTINGS_FILE = "dataset.toml"

_SUFFIXES = {".csv", ".tsv", ".tab", ".txt", ".dat", ".prn", ".xlsx", ".xlsm", ".xls", ".ods"}
_SUFFIXES |= {".rda", ".rdata", ".rds"}
_NAME = re.compile(r"(?P<table>[a-z_]+?)(?:_(?P<year>\d{4})(?P<last>_\d{2,4})?)?")
_BIFROST_FILES = {
    "cap.dat": "capelin_survey",
    "cap.rda": "capelin_survey",
    "catch.dat": "capelin_catch_at_age",
    "catch.rda": "capelin_catch_at_age",
    "consumptiondata.rda": "",
    **dict.fromkeys(("data_list.rda", "data_list.rdata", "data_list.rds"), ""),
}


class Settings(BaseModel):
    model_config = ConfigDict(extra="forbid")

    base: str = ""
    simulated: bool = False
    ignore: list[str] = []
    files: list[Entry] = []


def read_settings(folder: Path) -> Settings:
    path = folder / SETTINGS_FILE
    if not path.exists():
        # Windows hides the .txt that Notepad adds, and the base would be lost without a word.
        for other in folder.glob("*.toml*"):
            if plain_name(other.name) in ("dataset_toml", "dataset_toml_txt", "datasets_toml"):
                raise InputError(f"{other}: rename it {SETTINGS_FILE}.")
        return Settings()
    try:
        settings = Settings.model_validate(read_toml(path))
    except ValidationError as invalid:
        raise _settings_error(path, invalid) from None
    for entry in settings.files:
        if not entry.path:
            raise InputError(f"{path}: each [[files]] needs a `path`.")
        names = schema_of(entry.table, str(path)).names if entry.table else entry.keep
        for name in {*entry.keep} - {*names}:
            raise unknown_name("column", name, names, f"{path}: `keep` of {entry.path}")
    return settings


def _settings_error(path: Path, invalid: ValidationError) -> InputError:
    fault = invalid.errors()[0]
    location = fault["loc"]
    if location == ("files",):
        return InputError(f"{path}: head each file's settings with [[files]], in double brackets.")
    where = f"{path}, [[files]] no. {int(location[1]) + 1}" if location[0] == "files" else str(path)
    key = location[2] if location[0] == "files" and len(location) > 2 else location[0]
    if fault["type"] != "extra_forbidden":
        return InputError(f"{where}: `{key}` {fault['msg'].removeprefix('Input ')}.")
    if location[0] == "files" and key in Settings.model_fields:
        return InputError(f"{path}: move `{key}` to the top, above the first [[files]].")
    valid = Entry.model_fields if location[0] == "files" else Settings.model_fields
    return unknown_name("key", key, valid, where)


def folder_layer(folder: Path, settings: Settings) -> Layer:
    name = folder.resolve().name
    layer = Layer(f"{name}, on {settings.base}" if settings.base else name)
    layer.is_simulated = settings.simulated
    entries = [_completed(entry) for entry in settings.files]
    mapped = {(folder / entry.path).resolve() for entry in entries}
    for path in sorted(folder.iterdir()):
        ignored = any(fnmatch(path.name, pattern) for pattern in settings.ignore)
        if path.is_dir() and not ignored and path != folder / settings.base:
            inner = (file for file in path.glob("*") if file.resolve() not in mapped)
            if any(_completed(Entry(path=file.name)).table for file in inner):
                message = (
                    f"has tables, which are not read. Move them up, or map them in {SETTINGS_FILE}."
                )
                layer.problems.append(Problem("warning", f"{path.name}/", message))
        elif _may_be_table(path) and not ignored and path.resolve() not in mapped:
            entries += (found := _recognised(path))
            if not found:
                layer.problems.append(_not_read(path))
    for entry in entries:
        layer.parts += read_file(folder / entry.path, entry, layer.problems)
    return layer


def file_layer(path: Path) -> Layer:
    """One file alone. If its name does not tell its table, its header may."""
    layer = Layer(path.name)
    for entry in _recognised(path) or [Entry(path=path.name)]:
        layer.parts += read_file(path, entry, layer.problems)
    return layer


def _may_be_table(path: Path) -> bool:
    is_prose = plain_name(path.stem) in ("readme", "notes", "license", "licence")
    is_hidden = path.name.startswith((".", "~$"))
    named = _completed(Entry(path=path.name)).table
    is_candidate = path.suffix.lower() in _SUFFIXES or (named and path.suffix.lower() != ".md")
    return bool(is_candidate) and not (path.is_dir() or is_prose or is_hidden)


def _recognised(path: Path) -> list[Entry]:
    entry = _completed(Entry(path=path.name))
    if entry.table or path.name.lower() in _BIFROST_FILES:
        return [entry]
    return entries_if_public(path)


def _completed(entry: Entry) -> Entry:
    """With the table and the year that the file's name gives: capelin_survey_2031.txt."""
    path = Path(entry.path)
    match = _NAME.fullmatch(plain_name(path.stem))
    if not match or match["table"] not in SCHEMAS:
        return entry.named_for(_BIFROST_FILES.get(path.name.lower(), ""), None)
    year = int(match["year"]) if match["year"] and not match["last"] else None
    return entry.named_for(match["table"], year)


def _not_read(path: Path) -> Problem:
    """Passing over a misnamed table would lose this year's data, so that is an error."""
    stem = plain_name(path.stem)
    near = get_close_matches(re.sub(r"_?\d+", "", stem), SCHEMAS, n=1, cutoff=0.8)
    near = near or sorted((name for name in SCHEMAS if name in stem), key=len, reverse=True)
    remedy = f"map it under [[files]] in {SETTINGS_FILE}, or list it there under `ignore`."
    if near:
        year = "".join(f"_{year}" for year in re.findall(r"\d{4}", stem)[:1])
        message = f"is not read. Did you mean {near[0]}{year}{path.suffix}? Rename it, {remedy}"
        return Problem("error", path.name, message)
    return Problem("warning", path.name, f"is not read. Name it after a table, {remedy}")
