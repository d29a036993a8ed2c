"""A folder's dataset.toml."""

from pathlib import Path

from pydantic import BaseModel, ConfigDict, ValidationError

from bayes_barents.datasets.entry import Entry
from bayes_barents.datasets.readers.grid import plain_name
from bayes_barents.datasets.schemas import schema_of
from bayes_barents.errors import InputError, unknown_name
from bayes_barents.runtime.files import read_toml

SETTINGS_FILE = "dataset.toml"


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
        for other in folder.iterdir():
            if plain_name(other.name) in (
                "dataset_toml",
                "dataset_toml_txt",
                "datasets_toml",
                "dataset_txt",
            ):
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
