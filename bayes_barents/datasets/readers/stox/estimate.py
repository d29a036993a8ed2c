"""What one file of StoX 3 or 4 says of the stock, once it is known to be a survey of capelin."""

from dataclasses import dataclass, field
from typing import Literal

import numpy as np
import pandas as pd

from bayes_barents.datasets.entry import Entry
from bayes_barents.datasets.problems import UnreadableError
from bayes_barents.datasets.readers.numbers import ABSURD
from bayes_barents.datasets.readers.stox.species import is_capelin
from bayes_barents.formatting import percent, shortlist

Kind = Literal["bootstrap", "individuals", "numbers", "biomass"]

# StoX's columns, by the names that they have here. A length is the lower edge of its class.
NUMBERS = {
    "IndividualAge": "age",
    "IndividualTotalLength": "edge_cm",
    "LengthResolution": "width_cm",
    "Frequency": "frequency",
    "Abundance": "fish",
    "Biomass": "grams",
}
TEXTS = {"SpeciesCategory": "species", "Survey": "survey", "Beam": "beam", "DateTime": "date"}
DATE_CHARACTERS = len("2031-09")

_CLASS_CM = 0.5
_LONGEST_CM, _MOST_TOO_LONG = 21, 0.01
_AUTUMN_MONTHS = range(7, 12)


@dataclass
class Estimate:
    """`fish` has `replicate`, and what the file gives of `age`, `length_cm`, `fish` and `grams`."""

    file: str
    kind: Kind
    fish: pd.DataFrame
    year: int | None
    replicates: int = 1
    is_mean: bool = False  # a report on a bootstrap
    cv: pd.Series | None = None  # by age, where a report gives it
    notices: list[str] = field(default_factory=list)

    def total(self, amount: str) -> float:
        return float(self.fish[amount].sum()) / self.replicates


def amounts_in(rows: pd.DataFrame) -> list[str]:
    """The columns that can be added up, with the number first if there is one."""
    return [name for name in ("fish", "grams") if name in rows]


def estimate_of(rows: pd.DataFrame, kind: Kind, entry: Entry, replicates: int = 1) -> Estimate:
    """From rows with the columns of `NUMBERS` and `TEXTS`, or some of them."""
    notices: list[str] = []
    amounts = amounts_in(rows)
    if (rows[amounts] < 0).any(axis=None) or (rows[amounts] > ABSURD).any(axis=None):
        raise UnreadableError("has an abundance or a biomass that is negative or absurdly large.")
    rows = rows[(rows[amounts] > 0).any(axis=1)]
    if rows.empty:
        raise UnreadableError("has no fish.")
    if "fish" in rows and rows.fish.isna().any():
        raise UnreadableError("has rows with a biomass but no abundance.")
    rows = _one_survey(_capelin(rows, amounts[0], notices), amounts[0], notices)
    year = _year(rows, entry)
    if "edge_cm" in rows:
        rows = rows.assign(length_cm=_midpoints(rows))
    if "replicate" not in rows:
        rows = rows.assign(replicate=0)
    kept = rows.filter(["replicate", "age", "length_cm", *amounts]).reset_index(drop=True)
    estimate = Estimate(entry.path, kind, kept, year, replicates, notices=notices)
    if "cv" in rows and "age" in rows and "edge_cm" not in rows and rows.age.is_unique:
        estimate.cv = rows.dropna(subset="age").set_index("age").cv
    return estimate


def _capelin(rows: pd.DataFrame, amount: str, notices: list[str]) -> pd.DataFrame:
    species = sorted({*rows.get("species", [])} - {""})
    if others := [name for name in species if not is_capelin(name)]:
        named = shortlist(map(repr, others))
        if others == species:
            raise UnreadableError(f"is of the species {named}, not capelin.")
        notices.append(f"also has the species {named}. Only its capelin are read.")
        rows = rows[rows.species.isin({*species} - {*others})]
    if "edge_cm" in rows:
        too_long = rows[amount][rows.edge_cm >= _LONGEST_CM].sum() / rows[amount].sum()
        if too_long > _MOST_TOO_LONG:
            raise UnreadableError(
                f"has {percent(too_long)} of its {'fish' if amount == 'fish' else 'biomass'} at "
                f"{_LONGEST_CM} cm or more, up to {rows.edge_cm.max():g} cm, so it is not capelin."
            )
    return rows


def _one_survey(rows: pd.DataFrame, amount: str, notices: list[str]) -> pd.DataFrame:
    """Each frequency gives an estimate of the same fish, and each survey may."""
    surveys = sorted({*rows.get("survey", [])} - {""})
    frequencies = sorted(rows.frequency.dropna().unique()) if "frequency" in rows else []
    for column, values in (("Survey", surveys), ("Frequency", [f"{f:g}" for f in frequencies])):
        if len(values) > 1:
            raise UnreadableError(
                f"has estimates for {column} {shortlist(values)}, which may count the same fish. "
                f'Choose one in dataset.toml: where = {{ {column} = "{values[0]}" }}.'
            )
    if len(beams := sorted({*rows.get("beam", [])} - {""})) > 1:
        notices.append(
            f"has the beams {shortlist(beams)}, which are added up. If they cover the same strata, "
            f'choose one in dataset.toml: where = {{ Beam = "{beams[0]}" }}.'
        )
    if surveys and (outside := rows.survey == "").any():
        share = percent(rows[amount][outside].sum() / rows[amount].sum(), 1)
        notices.append(f"has {share} of its total in strata of no survey, which is left out.")
        return rows[~outside]
    return rows


def _year(rows: pd.DataFrame, entry: Entry) -> int | None:
    stated = entry.fixed.get("year", entry.year_in_name)
    dates = pd.Series(sorted({*rows.get("date", [])} - {""}), dtype="str")
    if dates.empty:
        if not isinstance(stated, int | None):
            raise UnreadableError(f"has the year '{stated}' in dataset.toml. Give a whole number.")
        return stated
    months = pd.to_datetime(dates, format="%Y-%m", errors="coerce")
    if months.isna().any():
        odd = dates[months.isna()].iloc[0]
        raise UnreadableError(f"has a DateTime that starts '{odd}', and not as 2031-09-05 does.")
    if months.dt.year.nunique() > 1 or not months.dt.month.isin(_AUTUMN_MONTHS).all():
        raise UnreadableError(
            f"has hauls from {dates.iloc[0]} to {dates.iloc[-1]}, so it is not one autumn's "
            "survey. The biomass of a winter survey goes into capelin_spawning_survey."
        )
    year = int(months.dt.year.iloc[0])
    if stated not in (None, year):
        raise UnreadableError(
            f"has hauls of {year}, but its name or dataset.toml says {stated}. Is it another "
            "year's file?"
        )
    return year


def _midpoints(rows: pd.DataFrame) -> pd.Series:
    """Classes finer than the survey's own half centimetre are joined."""
    gaps = np.diff(np.unique(rows.edge_cm.dropna().round(6)))
    # A report does not state its resolution.
    usual = min(gaps.min(), 1) if len(gaps) else _CLASS_CM
    widths = rows.get("width_cm", pd.Series(np.nan, rows.index))[rows.edge_cm.notna()]
    widths = widths.fillna(usual if widths.isna().all() else widths.median())
    if not (widths > _CLASS_CM).any():
        return np.floor((rows.edge_cm / _CLASS_CM).round(6)) * _CLASS_CM + _CLASS_CM / 2
    if widths.nunique() > 1:
        raise UnreadableError(
            f"has length classes of {shortlist(f'{cm:g}' for cm in np.unique(widths))} cm. Give "
            "them one width in StoX, with RegroupLengthDistribution."
        )
    return rows.edge_cm + widths.iloc[0] / 2
