"""The results as they are stored in docs/results/, and their way into the manual's pages."""

import json
import re
import tomllib
from datetime import date
from pathlib import Path
from typing import Any

from studies.toolkit import ROOT, STUDIES, Results

STORE = ROOT / "docs" / "results"
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
# A page holds a copy between these marks, so that it reads whole without being built.
INCLUSION = re.compile(r"(<!-- result (\w+)\.(\w+) -->\n).*?(<!-- end -->)", re.DOTALL)


def revision_of(model: str) -> int:
    return tomllib.loads((ROOT / "models" / f"{model}.toml").read_text("utf-8"))["revision"]


def stored(name: str) -> dict[str, Any]:
    """A study's record, which is empty if it has never been run."""
    path = STORE / f"{name}.json"
    return json.loads(path.read_text("utf-8")) if path.exists() else {}


def is_outdated(name: str) -> bool:
    """Whether a study has no results from the present revisions of its models."""
    wanted = {model: revision_of(model) for model in STUDIES[name].models}
    return stored(name).get("revisions") != wanted


def store(name: str, results: Results, code: str, minutes: float) -> None:
    """The record is written last, so a study that has one is whole."""
    texts = {part: text.splitlines() for part, text in results.items() if isinstance(text, str)}
    figures = {}
    for part, figure in results.items():
        if not isinstance(figure, str):
            figures[part] = f"{name}.{part}.png"
            figure.savefig(STORE / figures[part], dpi=110, metadata={"Software": None})
    record = {
        "revisions": {model: revision_of(model) for model in STUDIES[name].models},
        "code": code,
        "made": date.today().isoformat(),
        "minutes": round(minutes, 1),
        "figures": figures,
        "texts": texts,
    }
    partial = STORE / f"{name}.partial"
    partial.write_text(json.dumps(record, ensure_ascii=False, indent=1) + "\n", "utf-8")
    partial.replace(STORE / f"{name}.json")


def with_results(page: Path) -> str:
    """The page's text, with the stored results between their marks."""

    def included(found: re.Match[str]) -> str:
        opening, name, part, closing = found.groups()
        if (lines := stored(name).get("texts", {}).get(part)) is None:
            raise SystemExit(f"{page.name} includes {name}.{part}, which no study has made.")
        return "\n".join([opening, *lines, "", closing])

    return INCLUSION.sub(included, page.read_text("utf-8"))


def update_pages() -> None:
    for page in PAGES:
        if (text := with_results(page)) != page.read_text("utf-8"):
            page.write_text(text, "utf-8")
