"""The rows below a header: which are data, which totals, and which only remarks."""

import re
from dataclasses import dataclass, field
from typing import NamedTuple

from bayes_barents.datasets import units
from bayes_barents.datasets.columns import Schema
from bayes_barents.datasets.entry import Entry
from bayes_barents.datasets.problems import Complain, UnreadableError
from bayes_barents.datasets.readers.grid import Cell, Grid, Row, as_cell, as_text, plain_name
from bayes_barents.datasets.readers.headings import Header, best_header, read_header
from bayes_barents.datasets.readers.numbers import is_missing, looks_numeric
from bayes_barents.datasets.readers.vocabulary import OTHER_SUMMARIES, REMARKS, TOTALS

_COMMENT = re.compile(r"#(?!N/A|[A-Z/0]+[!?])")  # and not one of Excel's errors
_FOOTNOTE = re.compile(r"[*†¹²³]|\(?\d{1,2}\) *[^\W\d]")
_NUMBER_THEN_WORDS = re.compile(r"\d+\W{0,2} +[^\W\d]{2}")


class TotalsRow(NamedTuple):
    row: Row
    block_start: int  # the data rows from this one up to `end` stand above it
    end: int


@dataclass
class Body:
    """Every row is as long as the header."""

    header: Header
    rows: list[Row] = field(default_factory=list)
    totals: list[TotalsRow] = field(default_factory=list)
    remarks: list[Row] = field(default_factory=list)  # titles too


def find_body(grid: Grid, schema: Schema, entry: Entry, complain: Complain) -> Body:
    header = best_header(grid.rows, schema, entry)
    if not header.score:
        raise UnreadableError(
            f"has no header that fits the table {schema.name}. Give it the columns: "
            f"{schema.layout()}."
        )
    start = grid.rows.index(header.row)
    _note_data_above(grid.rows[:start], header, complain)
    rows = grid.rows[start + 1 :]
    if rows and _states_units(rows[0]):
        header = read_header(_joined(header.row, rows.pop(0)), schema, entry)
    is_doubtful = grid.delimiter == "," and bool(header.named)
    if grid.delimiter and has_row_names(rows, header.row, is_doubtful):
        header = read_header(Row(header.row.number, ["", *header.row.cells]), schema, entry)
    body = Body(header)
    remarks = _sort_rows(selected(rows, header.row, entry), body, schema, entry, grid.delimiter)
    _note_remarks(remarks, body.rows[-1].number if body.rows else 0, complain)
    body.remarks = [*grid.rows[:start], *remarks]
    _square_up(body, grid.delimiter, complain)
    return body


def _note_remarks(remarks: list[Row], last_data_row: int, complain: Complain) -> None:
    """A row that is typed in another way than the rest must not pass for a footnote."""
    for row in remarks:
        text = " ".join(map(as_text, row.cells)).strip()
        numeric = [looks_numeric(word) for word in re.split(r"[\s;|]+", text.lstrip("*† "))]
        if _COMMENT.match(text):
            continue
        if sum(numeric) > 1 and numeric[0]:
            message = (
                "seems to be data, but is not laid out as the header is. Make it so, or put # "
                "before it."
            )
            complain("error", [row.number], "", f"'{text[:40]}' {message}")
        elif sum(numeric) > 1 or row.number < last_data_row:
            complain("warning", [row.number], "", f"'{text[:40]}' is not read: it seems a remark.")


def _note_data_above(rows: list[Row], header: Header, complain: Complain) -> None:
    def is_data(row: Row) -> bool:
        numbers = sum(map(looks_numeric, row.cells))
        return numbers >= 2 and 2 * numbers > sum(cell != "" for cell in row.cells)

    if above := [row.number for row in rows if is_data(row)]:
        message = (
            f"stands above the header, which is in row {header.row.number}. Move or remove it."
        )
        complain("error", above, "", message)


def _states_units(row: Row) -> bool:
    words = [cell for cell in row.cells if cell != ""]
    return not any(map(looks_numeric, words)) and any(units.is_unit(plain_name(w)) for w in words)


def _joined(names: Row, unit_row: Row) -> Row:
    cells = list(names.cells)
    for at, (name, unit) in enumerate(zip(cells, map(plain_name, unit_row.cells), strict=False)):
        if units.is_unit(unit) and not plain_name(name).endswith(f"_{unit}"):
            cells[at] = f"{as_text(name)} {unit}"
    return Row(names.number, cells)


def has_row_names(rows: list[Row], header: Row, is_doubtful: bool) -> bool:
    """R's write.table starts each row with its name, and gives that column no heading."""
    names = {row.cells[0] for row in rows}
    # With commas, the one value too many is more likely a decimal comma's.
    if is_doubtful and names != {str(n + 1) for n in range(len(rows))}:
        return False
    return len(names) == len(rows) > 0 and all(
        len(row.cells) == len(header.cells) + 1 and row.cells[-1] != "" for row in rows
    )


def selected(rows: list[Row], header: Row, entry: Entry) -> list[Row]:
    """Those that the entry's `where` keeps."""
    names = [plain_name(cell) for cell in header.cells]
    for name, value in entry.where.items():
        if plain_name(name) not in names:
            raise UnreadableError(f"has no column '{name}' for the `where` of dataset.toml.")
        at, wanted = names.index(plain_name(name)), as_text(as_cell(value))
        alike = {wanted.lower(), f"{wanted}.0"}
        rows = [r for r in rows if at < len(r.cells) and as_text(r.cells[at]).lower() in alike]
        if not rows:
            raise UnreadableError(f"has no row where {name} is '{wanted}'.")
    return rows


def _sort_rows(
    rows: list[Row], body: Body, schema: Schema, entry: Entry, delimiter: str
) -> list[Row]:
    """Put data and totals into `body`, and return the remarks."""
    header = body.header
    numeric = [*header.wide, *(at for at, f in header.named.items() if f.column.kind != "text")]
    keys = [at for at, f in header.named.items() if f.column.name in {*schema.key} - {"season"}]
    year = header.position("year")
    remarks = []
    for row in rows:
        cells = dict(enumerate(row.cells))
        dated = looks_numeric(cells.get(-1 if year is None else year, ""))
        label = _summary_label(row, [cells.get(at, "") for at in keys], dated)
        if label in TOTALS:
            start = body.totals[-1].end if body.totals else 0
            body.totals.append(TotalsRow(row, start, len(body.rows)))
        elif label or row.cells == header.row.cells:
            continue
        elif dated and (delimiter != " " or len(cells) == len(header.row.cells)):
            body.rows.append(row)
        elif _is_second_header(row, header, schema, entry):
            raise UnreadableError("starts a second table. Give each a file or sheet.", row.number)
        elif _is_remark(row, numeric, delimiter, len(header.row.cells)):
            remarks.append(row)
        else:
            body.rows.append(row)
    return remarks


def _summary_label(row: Row, keys: list[Cell], dated: bool) -> str:
    words = [plain_name(cell) for cell in keys if isinstance(cell, str)]
    if not dated:
        words.append(plain_name(next(cell for cell in row.cells if cell != "")).partition("_")[0])
    return next((word for word in words if word in TOTALS | OTHER_SUMMARIES), "")


def _is_second_header(row: Row, header: Header, schema: Schema, entry: Entry) -> bool:
    other = read_header(row, schema, entry)
    same_width = len(row.cells) >= len(header.row.cells) - 1
    return same_width and any(row.cells[:1]) and other.score >= max(header.score - 2, 4)


def _is_remark(row: Row, numeric: list[int], delimiter: str, width: int) -> bool:
    filled = [cell for cell in row.cells if cell != ""]
    first = as_text(filled[0])
    words = sum(not (looks_numeric(cell) or is_missing(cell)) for cell in filled)
    if _COMMENT.match(first) or plain_name(first).partition("_")[0] in REMARKS:
        return True
    if delimiter == " " and len(filled) != width:
        return 2 * words > len(filled) or not any(map(looks_numeric, filled))
    if any(looks_numeric(row.cells[at]) for at in numeric if at < len(row.cells)):
        return bool(_FOOTNOTE.match(first)) and " " in first
    return not first[0].isdigit() or bool(_FOOTNOTE.match(first) or _NUMBER_THEN_WORDS.match(first))


def _note_split_decimals(body: Body, complain: Complain) -> None:
    header = body.header
    read = {*header.named, *header.wide, *header.beside}
    for at in (at for at in header.passed_over - read if at - 1 in read):
        filled = [row for row in body.rows if at < len(row.cells) and row.cells[at] != ""]
        split = [r.number for r in filled if f"{r.cells[at - 1]}{r.cells[at]}".isdigit()]
        if split and plain_name(header.label(at)) in REMARKS:
            message = "has only digits. Did a decimal comma split the number before it?"
            complain("warning", split, header.label(at), message)


def _square_up(body: Body, delimiter: str, complain: Complain) -> None:
    """Refuse rows whose values may have slipped under the wrong headings, and pad the rest."""
    header = body.header
    width = len(header.row.cells)
    headed = {0} | {at for at, cell in enumerate(header.row.cells) if cell != ""}
    short, spilt = [], []
    for row in body.rows:
        beyond = [cell for at, cell in enumerate(row.cells) if at not in headed and cell != ""]
        if any(map(looks_numeric, beyond)) or (delimiter and beyond):
            spilt.append(row.number)
        elif delimiter and len(row.cells) <= max(headed - header.passed_over, default=0):
            short.append(row.number)
    if delimiter == ",":
        _note_split_decimals(body, complain)
    if spilt:
        remedy = (
            "If its numbers have commas in them, save it with semicolons between the values."
            if delimiter == ","
            else "Give each column a heading, and quote any text that has the delimiter in it."
        )
        complain("error", spilt, "", f"has a value under no heading. {remedy}")
    if short and delimiter == " ":
        complain("error", short, "", "has fewer values than headings. Write NA or - in each gap.")
    elif short:
        message = "has fewer values than headings. Its last columns are read as empty."
        complain("warning", short, "", message)
    refused = {*spilt, *(short if delimiter == " " else [])}
    if refused:
        body.rows = [row for row in body.rows if row.number not in refused]
        body.totals.clear()
    for row in [*body.rows, *(totals.row for totals in body.totals)]:
        row.cells.extend([""] * (width - len(row.cells)))
