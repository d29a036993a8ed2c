"""StoX's abundance report: a matrix of length classes by age, between rules of underscores."""

import re

from bayes_barents.datasets.problems import UnreadableError
from bayes_barents.datasets.readers.grid import Grid, filled_rows

_HEADER = re.compile(r"^[ \t]*LenGrp\b(.*?)\bNumber[ \t]+Biomass[ \t]+Mean ?W", re.MULTILINE)
_CAPELIN = re.compile("162035|126735|capelin|lodde|mallotus", re.IGNORECASE)  # TSN, AphiaID, names
_SETTING = re.compile(r"(Variable|Stratum):\s*(\S+)")


def is_stox(text: str) -> bool:
    return bool(_HEADER.search(text.replace("\u00a0", " "))) and "|" in text


def stox_grid(text: str) -> Grid:
    lines = text.replace("\u00a0", " ").split("\n")
    start = _whole_survey(lines)
    for species in re.findall(r"(?im)^\s*species:[ \t]*(\S.*)$", text):
        if not _CAPELIN.search(species):
            raise UnreadableError(f"is a report on the species '{species.strip()}', not capelin.")
    header = _HEADER.match(lines[start])
    assert header
    units = re.findall(r"\((.*?)\)", "".join(lines[start + 1 : start + 2]))
    if len(units) != 3:
        raise UnreadableError("lacks StoX's line of units, such as (1E3) (1E3kg) (g).", start + 2)
    number, biomass, weight = units
    headings = [*header[1].split(), "total", f"biomass_{biomass}", f"weight_{weight}"]
    rows = [(start + 1, ["length_cm", *headings])]
    for row, line in enumerate(lines[start + 2 :], start=start + 3):
        label, _, values = line.partition("|")
        if label.strip().startswith("TSN"):
            rows.append((row, ["Total", *values.split()]))
            return Grid(filled_rows(rows), "", " ", "", "capelin_survey", f"number_{number}")
        if line.strip("_ \t"):
            rows.append((row, [label, *values.split()]))
    raise UnreadableError("ends before StoX's row of totals (TSN), so it may be cut short.")


def _whole_survey(lines: list[str]) -> int:
    """The line that heads the matrix of abundance in all strata together."""
    settings = {"Variable": "Abundance", "Stratum": "TOTAL"}
    found = []
    for index, line in enumerate(lines):
        settings |= dict(_SETTING.findall(line))
        if _HEADER.match(line) and [*map(str.lower, settings.values())] == ["abundance", "total"]:
            found.append(index)
    if len(found) != 1:
        raise UnreadableError(
            f"has {len(found)} StoX matrices with 'Variable: Abundance' and 'Stratum: TOTAL'. "
            "Export a report with just one."
        )
    return found[0]
