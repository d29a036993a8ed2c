"""StoX 2's abundance report: matrices of length classes by age, between rules of underscores."""

import re
from typing import NamedTuple

from bayes_barents.datasets.problems import UnreadableError
from bayes_barents.datasets.readers.grid import Grid, filled_rows
from bayes_barents.datasets.readers.numbers import Notation
from bayes_barents.datasets.readers.stox.species import is_capelin
from bayes_barents.formatting import shortlist

_HEADER = re.compile(r"^[ \t]*LenGrp\b(.*?)\bNumber[ \t]+Biomass[ \t]+Mean ?W", re.MULTILINE)
_SETTING = re.compile(r"\b(\w+):[ \t]*(\S.*?)(?=\s+\w+:|\s*$)")
_LONGEST_SETTING = 300
_TOTAL = "total"
_ROUNDING = 0.01


class _Block(NamedTuple):
    start: int  # the line of its header
    settings: dict[str, str]  # in lower case


def is_stox(text: str) -> bool:
    return bool(_HEADER.search(text.replace("\u00a0", " "))) and "|" in text


def stox_grid(text: str) -> Grid:
    """The matrix of capelin in all strata, layers and sexes together."""
    lines = text.replace("\u00a0", " ").split("\n")
    blocks = _of_capelin(_blocks(lines))
    whole = _whole_survey(blocks)
    grid = _matrix(lines, whole.start)
    remarks = _parts_that_miss_the_total(lines, blocks, whole)
    if (stratum := whole.settings.get("stratum", _TOTAL)) != _TOTAL:
        remarks.append(f"has only the stratum '{stratum}', which is taken as the whole survey.")
    grid.remarks = remarks
    return grid


def _blocks(lines: list[str]) -> list[_Block]:
    """Those of abundance. A setting holds until a later line changes it."""
    settings, blocks = {"variable": "abundance"}, []
    for index, line in enumerate(lines):
        for name, value in _SETTING.findall(line[:_LONGEST_SETTING].lower()):
            settings["species" if name == "speccat" else name] = value
        if _HEADER.match(line) and settings["variable"] == "abundance":
            blocks.append(_Block(index, dict(settings)))
    if not blocks:
        raise UnreadableError("has no StoX matrix with 'Variable: Abundance'. Export that report.")
    return blocks


def _of_capelin(blocks: list[_Block]) -> list[_Block]:
    species = {block.settings.get("species", _TOTAL) for block in blocks} - {_TOTAL}
    capelin = {name for name in species if is_capelin(name)}
    if species and not capelin:
        named = shortlist(map(repr, sorted(species)))
        raise UnreadableError(f"is a report on the species {named}, not capelin.")
    if species == capelin:
        return blocks
    return [block for block in blocks if block.settings.get("species") in capelin]


def _whole_survey(blocks: list[_Block]) -> _Block:
    """StoX writes a total only for a dimension that has several values."""
    for name in _dimensions(blocks):
        values = sorted({block.settings.get(name, "") for block in blocks})
        if len(values) > 1:
            blocks = [block for block in blocks if block.settings.get(name) == _TOTAL]
        if not blocks:
            raise UnreadableError(
                f"has StoX matrices for {name} {shortlist(values)}, but none for their TOTAL. It "
                "may be cut short. Export the whole report."
            )
    if len(blocks) > 1:
        raise UnreadableError(
            f"has {len(blocks)} StoX matrices for the whole survey. Export a report with just one."
        )
    return blocks[0]


def _dimensions(blocks: list[_Block]) -> list[str]:
    """The stratum comes first, since a single one may have fewer layers or sexes than all."""
    names = dict.fromkeys(["stratum", *(name for block in blocks for name in block.settings)])
    return [name for name in names if len({b.settings.get(name) for b in blocks} - {None}) > 1]


def _parts_that_miss_the_total(lines: list[str], blocks: list[_Block], whole: _Block) -> list[str]:
    found = []
    for name in _dimensions(blocks):
        parts = [b for b in blocks if b != whole and b.settings | {name: _TOTAL} == whole.settings]
        try:
            total, *of_parts = (_fish_in(_matrix(lines, b.start)) for b in (whole, *parts))
        except (UnreadableError, ValueError, IndexError):
            found.append(f"has a matrix by {name} that is damaged. The total is used.")
            continue
        if of_parts and total > 0 and abs(sum(of_parts) / total - 1) > _ROUNDING:
            found.append(
                f"has matrices by {name} that add up to {sum(of_parts) / total:.2f} times their "
                "total. The total is used."
            )
    return found


def _fish_in(matrix: Grid) -> float:
    cells = [cell for row in matrix.rows[1:] for cell in row.cells]
    return Notation(cells, " ").read(matrix.rows[-1].cells[-3])


def _matrix(lines: list[str], start: int) -> Grid:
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
        if _HEADER.match(line):
            break
        if line.strip("_ \t"):
            rows.append((row, [label, *values.split()]))
    raise UnreadableError("ends before StoX's row of totals (TSN), so it may be cut short.")
