"""Holding a part to its schema: every value present, whole where it should be, and possible."""

from collections.abc import Iterator

import pandas as pd

from bayes_barents.datasets import units
from bayes_barents.datasets.columns import Column
from bayes_barents.datasets.part import UNREAD, Part
from bayes_barents.datasets.problems import Problem
from bayes_barents.datasets.readers.grid import as_text
from bayes_barents.formatting import listing, shortlist

_EMPTY = "is empty"


def validate(part: Part, problems: list[Problem]) -> pd.DataFrame:
    """Report what breaks the schema, and take it out of the part. Returns the rows taken out."""
    _drop_unobserved(part)
    problems.extend(_settle_classes_without_fish(part))
    frame = part.frame
    faulty = frame[UNREAD].copy()
    for name, fault, rows in _failures(part):
        if fault != _EMPTY:
            shown = (f"'{v}'" if isinstance(v, str) else as_text(v) for v in rows[name].unique())
            fault = f"has {shortlist(shown, 3)}, but {name} {fault}."
            fault += _unit_hint(part.schema[name], rows)
        else:
            fault += ". Fill it in, or remove the row."
        problems.append(part.problem("error", rows, name, fault))
        faulty[rows.index] = True
    sound = frame[~faulty]
    key = list(part.schema.key)
    if len(twice := sound[sound.duplicated(key, keep=False)]):
        what = listing(name for name in key if (sound[name] != "").any())
        message = (
            f"has the same {what} more than once. Correct the rows, keep one, or add them up if "
            "they are parts."
        )
        problems.append(part.problem("error", twice, "year", message))
    part.frame = sound.drop_duplicates(key)
    return frame[faulty]


def _drop_unobserved(part: Part) -> None:
    """A row with no value at all is a missing observation, which is normal."""
    if part.schema.name == "survey_coverage":
        return  # its year alone says that the survey missed an unknown share
    frame = part.frame
    values = [column.name for column in part.schema.values if column.name in frame]
    absent = frame[values].isna().all(axis=1) & ~frame[UNREAD]
    if part.schema.name == "capelin_survey":
        # One class missing from a survey would pass for a class with no fish.
        absent = absent.groupby(frame.year, dropna=False).transform("all")
    part.frame = frame[~absent]


def _settle_classes_without_fish(part: Part) -> Iterator[Problem]:
    """No fish have no mean weight or length, and files write 0 for that."""
    frame = part.frame
    if not {"number_billions", "weight_g"} <= {*frame}:
        return
    none = frame.number_billions == 0
    for name in {"weight_g", "mean_length_cm"} & {*frame}:
        frame[name] = frame[name].mask(none & (frame[name] == 0))
    if "length_cm" in frame and (unplaced := none & ~(frame.length_cm > 0)).any():
        message = "has no length. The class has no fish either, and is passed over."
        yield part.problem("warning", frame[unplaced], "length_cm", message)
        part.frame = frame[~unplaced]


def _failures(part: Part) -> Iterator[tuple[str, str, pd.DataFrame]]:
    frame = part.frame
    present = [column for column in part.schema.columns if column.name in frame]
    for column in present:
        empty = (frame[column.name].isna() | (frame[column.name] == "")) & ~frame[UNREAD]
        if column.name == "weight_g" and "number_billions" in frame:
            empty &= frame.number_billions > 0
        if not column.optional and empty.any():
            yield column.name, _EMPTY, frame[empty]
    for column in present:
        values = frame[column.name]
        for fault, is_kept in _rules(column, values):
            if (is_broken := ~is_kept & values.notna()).any():
                yield column.name, fault, frame[is_broken]


def _rules(column: Column, values: pd.Series) -> Iterator[tuple[str, pd.Series]]:
    """Each rule of the column in words, and which of the values keep it."""
    if column.choices:
        yield f"must be one of {', '.join(column.choices)}", values.isin([*column.choices, ""])
    if column.kind == "integer":
        yield "must be a whole number", values % 1 == 0
    if column.at_least is not None:
        yield f"must be at least {column.at_least}", values >= column.at_least
    if column.above is not None:
        yield f"must be above {column.above}", values > column.above
    if column.at_most is not None:
        yield f"must be at most {column.at_most}", values <= column.at_most


def _unit_hint(column: Column, rows: pd.DataFrame) -> str:
    if column.kind != "number":
        return ""
    values = rows[column.name]
    if (values <= -9).all() and (values % 1 == 0).all():
        return " If that means missing, leave the cell empty."
    if len(units.alternatives(column.unit)) > 1 and (values > 0).all():
        return f" It is read as {column.unit}; state any other unit in the header or dataset.toml."
    return ""
