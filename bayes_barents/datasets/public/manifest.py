"""The public files: where each comes from, who made it, and how it is read."""

import hashlib
from functools import cache
from pathlib import Path

from pydantic import BaseModel, ConfigDict

from bayes_barents.datasets.entry import Entry
from bayes_barents.runtime.files import read_toml

MIRROR_VARIABLE = "BAYES_BARENTS_MIRROR"


class PublicFile(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)

    path: str  # under the origin, or under a mirror
    sha256: str
    size: int
    used: bool = True  # by the data set; the others are twins or older versions
    reads: list[Entry]

    @property
    def name(self) -> str:
        return self.path.rpartition("/")[2]

    @property
    def entries(self) -> list[Entry]:
        return [entry.model_copy(update={"path": self.name}) for entry in self.reads]

    def is_at(self, path: Path) -> bool:
        """Whether `path` is an exact copy of this file."""
        try:
            is_as_long = path.stat().st_size == self.size
            return is_as_long and hashlib.sha256(path.read_bytes()).hexdigest() == self.sha256
        except OSError:
            return False


@cache
def _sources() -> list[dict]:
    return read_toml(Path(__file__).with_name("files.toml"))["sources"]


@cache
def public_files() -> list[PublicFile]:
    return [
        PublicFile(**file | {"path": f"{source['repository']}/{source['commit']}/{file['path']}"})
        for source in _sources()
        for file in source["files"]
    ]


def used_files() -> list[PublicFile]:
    return [file for file in public_files() if file.used]


def is_mirror(folder: Path) -> bool:
    return all((folder / file.path).is_file() for file in used_files())


def credits() -> list[str]:
    return [
        f"{source['credit']}. From {source['repository']} on GitHub, commit "
        f"{source['commit'][:7]} (licence: {source['licence']})."
        for source in _sources()
    ]


def entries_if_public(path: Path) -> list[Entry]:
    """How to read `path` if it is a copy of a public file, under any name."""
    for file in public_files():
        if file.is_at(path):
            return [entry.model_copy(update={"path": path.name}) for entry in file.reads]
    return []
