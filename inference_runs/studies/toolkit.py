"""What a study is, and what studies share: fits that are made once, and tables."""

import hashlib
import pickle
from collections.abc import Callable, Iterable, Sequence
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from matplotlib.figure import Figure

import bayes_barents as bb

ROOT = Path(__file__).parents[2]
WORK = ROOT / "inference_runs" / "out" / "results"

_T = TypeVar("_T")
# By name: a table or a paragraph in Markdown, or a figure.
Results = dict[str, str | Figure]


class Study(NamedTuple):
    run: Callable[[], Results]
    models: tuple[str, ...]


STUDIES: dict[str, Study] = {}


def study(*models: str) -> Callable[[Callable[[], Results]], Callable[[], Results]]:
    """Enter a function as a study, under its own name. Its results rest on these models."""

    def entered(run: Callable[[], Results]) -> Callable[[], Results]:
        if run.__name__ in STUDIES:
            raise ValueError(f"There are two studies named {run.__name__}.")
        STUDIES[run.__name__] = Study(run, models)
        return run

    return entered


@cache
def package_checksum() -> str:
    """Of the package's code, specifications and tables."""
    digest = hashlib.sha256()
    for folder in (Path(bb.__file__).parent, ROOT / "models", ROOT / "data"):
        for path in sorted(folder.rglob("*")):
            if path.suffix in (".py", ".toml", ".csv", ".txt"):
                digest.update(path.read_bytes())
    return digest.hexdigest()[:12]


def _place(name: str, *arguments: object) -> Path:
    key = hashlib.sha256(repr(arguments).encode()).hexdigest()[:12]
    return WORK / package_checksum() / f"{name}-{key}"


@cache
def loaded(data: str) -> bb.Dataset:
    return bb.load_data(data)


def fitted(model: str, data: str = "papers", **settings: Any) -> bb.Fit:
    """As `bb.fit`, but saved, so that other studies and a resumed run find it."""
    folder = _place(model, data, sorted(settings.items()))
    if not (folder / "posterior.nc").exists():
        bb.fit(model, loaded(data), **settings).save(folder)
    return bb.load_fit(folder)


def kept(name: str, work: Callable[[], _T]) -> _T:
    """The result of other slow `work`, such as a check's table. `name` must say all about it."""
    path = _place("kept", name)
    if not path.exists():
        result, partial = work(), path.with_suffix(".partial")
        path.parent.mkdir(parents=True, exist_ok=True)
        partial.write_bytes(pickle.dumps(result))
        partial.replace(path)
    return pickle.loads(path.read_bytes())


def table(headings: Sequence[str], rows: Iterable[Sequence[object]], labels: int = 1) -> str:
    """In Markdown. The first `labels` columns are aligned as text, and the rest as numbers."""
    rule = "".join("---|" if at < labels else "--:|" for at in range(len(headings)))
    head, *body = (
        "| " + " | ".join(str(cell) for cell, _ in zip(row, headings, strict=True)) + " |"
        for row in (headings, *rows)
    )
    return "\n".join([head, f"|{rule}", *body])


def bold(text: object, if_so: object = True) -> str:
    return f"**{text}**" if if_so else str(text)


def figure(value: float, decimals: int = 0, signed: bool = False) -> str:
    """A number as the manual prints it, with a true minus."""
    return f"{value:{'+' * signed}z,.{decimals}f}".replace("-", "−")
