"""A data set as tidy CSV files."""

from pathlib import Path

from bayes_barents.datasets.dataset import Dataset
from bayes_barents.datasets.loading import DataSource, load_data
from bayes_barents.datasets.settings import SETTINGS_FILE
from bayes_barents.errors import InputError
from bayes_barents.formatting import shortlist
from bayes_barents.runtime.files import StrPath, as_csv, write_bytes

SOURCES_FILE = "SOURCES.md"


def export_data(data: DataSource, folder: StrPath) -> Path:
    """Write each table as NAME.csv, and their sources beside them. No file is replaced.

    Parameters
    ----------
    data
        A `Dataset`, or anything that `load_data` takes.
    folder
        It is made if it does not exist.

    Returns
    -------
    pathlib.Path
        That folder.

    Examples
    --------
    >>> import bayes_barents as bb
    >>> (bb.export_data("papers", "mydata") / "capelin_catch.csv").exists()
    True
    """
    data, folder = load_data(data), Path(folder)
    contents = {f"{name}.csv": as_csv(table) for name, table in data.items()}
    contents[SOURCES_FILE] = _sources(data).encode()
    if data.notes.is_simulated:
        contents[SETTINGS_FILE] = b"simulated = true\n"
    # These are templates that people go on to edit.
    in_the_way = [
        name
        for name, content in contents.items()
        if (path := folder / name).exists() and (path.is_dir() or path.read_bytes() != content)
    ]
    if in_the_way:
        raise InputError(
            f"{folder}: already has {shortlist(in_the_way)} with other content, so nothing was "
            "written. Export into a new folder."
        )
    for name, content in contents.items():
        write_bytes(folder / name, content)
    return folder


def _sources(data: Dataset) -> str:
    sections = {
        "Tables": [f"{name}: {data.sources[name]}" for name in data],
        "Credit": data.notes.credits,
        "Repairs": [f"{file}: {fault} {remedy}" for file, fault, remedy in data.notes.repairs],
        "Warnings": data.notes.warnings,
    }
    lines = [f"# The data '{data.name}'"]
    for title, items in sections.items():
        lines += ["", f"## {title}", "", *(f"- {item}" for item in items)] if items else []
    return "\n".join(lines) + "\n"
