"""What a file's name tells: its table and its year."""

import re
from difflib import get_close_matches
from pathlib import Path

from bayes_barents.datasets.entry import Entry
from bayes_barents.datasets.public.manifest import entries_if_public
from bayes_barents.datasets.readers.grid import plain_name
from bayes_barents.datasets.schemas import SCHEMAS

_SPREADSHEETS = {".csv", ".tsv", ".tab", ".txt", ".xlsx", ".xlsm", ".xls", ".ods"}
TABLE_SUFFIXES = {*_SPREADSHEETS, ".dat", ".prn", ".rda", ".rdata", ".rds"}

_NAME = re.compile(r"(?:(?P<first>\d{4})_)?(?P<name>\D+?)(?:_?(?P<year>\d{4})(?P<last>_\d{2,4})?)?")
_BIFROST_FILES = {
    "cap.dat": ("capelin_survey",),
    "cap.rda": ("capelin_survey",),
    "catch.dat": ("capelin_catch_at_age",),
    "catch.rda": ("capelin_catch_at_age",),
    **dict.fromkeys(
        ("consumptiondata.rda", "data_list.rda", "data_list.rdata", "data_list.rds"), ()
    ),
}
# Where a name may be of several tables, the header decides.
NATURAL_NAMES = {
    "survey autumn_survey acoustic_survey tokt høsttokt съемка": (
        *("capelin_at_age", "capelin_survey", "capelin_maturing"),
    ),
    "numbers_at_age": ("capelin_at_age",),
    "maturing maturing_biomass": ("capelin_maturing",),
    "spawning_survey winter_survey gytetokt нерестовая_съемка": ("capelin_spawning_survey",),
    "coverage": ("survey_coverage",),
    "catch catches landings fangst вылов улов": ("capelin_catch", "capelin_catch_at_age"),
    "catch_at_age": ("capelin_catch_at_age",),
    "cod torsk треска": ("cod_at_age", "cod_immature"),
    "immature_cod": ("cod_immature",),
}
_NATURAL = {name: tables for names, tables in NATURAL_NAMES.items() for name in names.split()}
_OF_STOX = re.compile(
    r"(report)?(superindividuals|bootstrap)data(?![^_])|estimatebypopulation.*abundance"
)


def completed(entry: Entry) -> Entry:
    """With the table and the year that the file's name gives: capelin_survey_2031.txt."""
    path = Path(entry.path)
    if is_stox_output(path):
        years = re.findall(r"(?<!\d)(?:19|20)\d\d(?!\d)", path.stem)
        return entry.named_for((), int(years[0]) if len(years) == 1 else None)
    if path.name.lower() in _BIFROST_FILES:
        return entry.named_for(_BIFROST_FILES[path.name.lower()], None)
    if not (match := _NAME.fullmatch(plain_name(path.stem))):
        return entry
    name, year = match["name"], match["first"] or (not match["last"] and match["year"])
    tables: tuple[str, ...] = (name,) if name in SCHEMAS else ()
    if not tables and path.suffix.lower() in _SPREADSHEETS:
        tables = _NATURAL.get(re.sub("^(capelin|lodde|мойва)_", "", name), ())
    return entry.named_for(tables, int(year) if year and tables else None)


def recognised(path: Path, name: str) -> list[Entry]:
    """How to read a file that dataset.toml does not map; nothing if it is not known."""
    entry = completed(Entry(path=name))
    is_known = is_stox_output(path) or path.name.lower() in _BIFROST_FILES
    if is_known or (entry.table and plain_name(path.stem).startswith(entry.table)):
        return [entry]
    return entries_if_public(path) or [entry] * bool(entry.table or entry.candidates)


def is_stox_output(path: Path) -> bool:
    is_table = path.suffix.lower() in {*_SPREADSHEETS, ".nc"}
    return is_table and bool(_OF_STOX.search(plain_name(path.stem)))


def nearest_name(path: Path) -> str:
    """The name that a file was probably meant to have, if it is close to a table's."""
    stem = plain_name(path.stem)
    near = get_close_matches(re.sub(r"_?\d+", "", stem), SCHEMAS, n=1, cutoff=0.8)
    near = near or sorted((name for name in SCHEMAS if name in stem), key=len, reverse=True)
    year = "".join(f"_{year}" for year in re.findall(r"\d{4}", stem)[:1])
    return f"{near[0]}{year}{path.suffix}" if near else ""
