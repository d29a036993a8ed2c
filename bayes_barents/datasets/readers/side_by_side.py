"""A survey's numbers at age and its maturing biomass in one table, as a working group prints it."""

from bayes_barents.datasets.columns import Schema
from bayes_barents.datasets.entry import Entry
from bayes_barents.datasets.part import HIGH, LOW, WHOLE_BIOMASS
from bayes_barents.datasets.problems import UnreadableError
from bayes_barents.datasets.readers.extra_columns import BIOMASS
from bayes_barents.datasets.readers.grid import Grid, as_text, plain_name
from bayes_barents.datasets.readers.headings import Header, best_header, read_header
from bayes_barents.datasets.readers.levels import field_of
from bayes_barents.datasets.schemas import SCHEMAS

_BESIDE = {"capelin_at_age": "capelin_maturing", "revised_at_age": "revised_maturing"}
# One CV in a row is that of the biomass. Given to each age, it would make the sum too precise.
_OF_THE_BIOMASS = ("biomass_kt", "cv", LOW, HIGH, WHOLE_BIOMASS)


def tables_side_by_side(grid: Grid, schema: Schema, entry: Entry) -> list[tuple[Schema, Entry]]:
    """Each table in the grid, with an entry that passes over the other's columns."""
    if schema.name not in _BESIDE or entry.keep:
        return [(schema, entry)]
    ages, other = best_header(grid.rows, schema, entry), SCHEMAS[_BESIDE[schema.name]]
    biomass = read_header(ages.row, other, entry)
    if not ages.wide or biomass.position("biomass_kt") is None:
        return [(schema, entry)]
    if not entry.columns:
        refuse_unnamed_biomass(biomass, other)
    of_biomass = {at for at, f in biomass.named.items() if f.column.name in _OF_THE_BIOMASS}
    of_ages = {*ages.wide, *ages.beside, *ages.named, *ages.passed_over} - {*biomass.named}

    def without(positions: set[int], own: Schema, foreign: Schema) -> tuple[Schema, Entry]:
        columns = entry.columns | {as_text(ages.row.cells[at]): "" for at in positions}
        units = {
            name: unit
            for name, unit in entry.units.items()
            if field_of(plain_name(name), own.columns)
            or not field_of(plain_name(name), foreign.columns)
        }
        column = entry.column * (own is schema)
        return own, entry.model_copy(update={"columns": columns, "units": units, "column": column})

    return [without(of_biomass, schema, other), without(of_ages, other, schema)]


def refuse_unnamed_biomass(header: Header, schema: Schema) -> None:
    """Where the file's name does not say so, a plain "Biomass" may be that of the whole stock."""
    at = header.position("biomass_kt")
    if at is not None and field_of(plain_name(header.row.cells[at]), [BIOMASS]):
        part = "Immature" if schema.name == "cod_immature" else "Maturing"
        raise UnreadableError(
            f"has the column '{header.label(at)}', which may be of the whole stock or of its "
            f"{part.lower()} part. If it is that part, head it '{part} biomass (kt)'.",
            header.row.number,
        )
