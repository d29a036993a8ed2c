"""Checks that need nothing but the file itself."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from bayes_barents.datasets import units
from bayes_barents.datasets.columns import Column
from bayes_barents.datasets.part import ROW, STATED_BIOMASS, STATED_TOTAL, WHOLE_BIOMASS, Part
from bayes_barents.datasets.problems import Problem, Severity
from bayes_barents.datasets.rounding import differs, last_digit
from bayes_barents.datasets.schemas import MATURING_LENGTH_CM
from bayes_barents.formatting import number

# Fulton's condition factor, 100 g / cm³. Capelin are near 0.2 as larvae and 0.6 when fat.
_POSSIBLE_CONDITION = (0.03, 3.0)
_USUAL_CONDITION = (0.1, 1.0)
_POSSIBLE_COD_CONDITION = (0.2, 3.0)  # they are near 0.9
_FULLEST_STOMACH = 0.3  # of body weight
# One capelin weighs ten times this, so among so many rows some stomach holds more.
_SCRAP_G, _ROWS_TO_JUDGE_STOMACHS = 1.0, 8
# No closed fishery has had by-catch on record for so many years together.
_YEARS_TO_JUDGE_A_UNIT = 5
# Beyond rounding: a survey may work out its biomass by age, with each age's own weight.
_BIOMASS_SLACK = 0.03
_NEGLIGIBLE = 0.001  # of a year's total


def check_file(part: Part) -> Iterator[Problem]:
    for column in part.schema.values:
        if column.scale and column.name in part.frame:
            yield from _wrong_unit(part, column)
    checks = (
        _row_totals,
        _row_biomass,
        _condition,
        _class_bounds,
        _mean_lengths,
        _shares,
        _above_the_whole,
    )
    for check in (*checks, _stomach_parts, _stomach_against_cod, _stomachs_in_kg):
        yield from check(part)


def _wrong_unit(part: Part, column: Column) -> Iterator[Problem]:
    scale, frame = column.scale, part.frame
    assert scale
    levels = frame.groupby("year")[column.name].agg("sum" if scale.summed else "max")
    levels = levels[levels > 0]
    small = levels[levels < scale.low]
    if scale.may_vanish and len(small) < len(levels):
        small = small[:0]
    doubtful = scale.may_vanish and len(small) < _YEARS_TO_JUDGE_A_UNIT
    cases: list[tuple[pd.Series, str, Severity]] = [
        (levels[levels > scale.high], "large", "error"),
        (small, "small", "warning" if doubtful else "error"),
    ]
    for off, direction, severity in cases:
        if len(off):
            message = (
                f"{'adds up to' if scale.summed else 'reaches'} {number(off.max())} {column.unit}, "
                f"where {scale.low:,g}–{scale.high:,g} is usual. Is it a thousand times too "
                f"{direction}? Check what marks its decimals, or state its unit "
                f"({', '.join(units.alternatives(column.unit))}) in "
                "the header, or under `units` in dataset.toml."
            )
            yield part.problem(severity, frame[frame.year.isin(off.index)], column.name, message)


def _row_totals(part: Part) -> Iterator[Problem]:
    if STATED_TOTAL not in part.frame:
        return
    frame = part.frame.dropna(subset=STATED_TOTAL)
    rows = frame.groupby(ROW).agg(
        year=("year", "first"), total=(STATED_TOTAL, "first"), cells=(part.wide_value, list)
    )
    wrong = rows.loc[[differs(row.cells, row.total) for row in rows.itertuples()]]
    for label, year in wrong.groupby("year"):
        sums = year.cells.map(np.nansum)
        gaps = (sums - year.total).abs()
        if gaps.sum() < _NEGLIGIBLE * rows.total[rows.year == label].sum():
            continue
        worst = gaps.idxmax()
        message = (
            f"is not the sum of the row's cells. In row {worst} they add up to "
            f"{number(sums[worst])} {part.schema[part.wide_value].unit}, against "
            f"{number(year.total[worst])}. The cells are used; is one out of place?"
        )
        yield part.problem("warning", frame[frame[ROW].isin(year.index)], STATED_TOTAL, message)


def _row_biomass(part: Part) -> Iterator[Problem]:
    frame = part.frame
    if not {STATED_BIOMASS, "number_billions", "weight_g"} <= {*frame}:
        return
    rows = frame.assign(**{STATED_TOTAL: frame.number_billions})
    if part.wide_value and "length_cm" in frame:
        added_up = frame.groupby(ROW).number_billions.transform("sum")
        rows = frame.assign(**{STATED_TOTAL: frame.get(STATED_TOTAL, added_up)}).drop_duplicates(
            ROW
        )
    rows = rows.dropna(subset=[STATED_BIOMASS, STATED_TOTAL, "weight_g"])
    count, weight, stated = rows[STATED_TOTAL], rows.weight_g, rows[STATED_BIOMASS]
    digit = count.map(last_digit).groupby(rows.year).transform("min")
    rounding = digit * weight + count * weight.map(last_digit) + stated.map(last_digit)
    wrong = rows[(count * weight - stated).abs() > rounding + _BIOMASS_SLACK * stated]
    if len(wrong):
        first = wrong.iloc[0]
        message = (
            f"is not number × weight: {number(first[STATED_BIOMASS])} kt against "
            f"{number(first[STATED_TOTAL] * first.weight_g)} in row {first[ROW]}. Number and "
            "weight are used."
        )
        yield part.problem("warning", wrong, STATED_BIOMASS, message)


def _condition(part: Part) -> Iterator[Problem]:
    frame = part.frame
    length = frame.get("length_cm", frame.get("mean_length_cm"))
    if length is None or "weight_g" not in frame:
        return
    condition = (100 * frame.weight_g / length**3).dropna()
    impossible = ~condition.between(*_POSSIBLE_CONDITION)
    cases: list[tuple[pd.Series, str, Severity]] = [
        (impossible, "impossible", "error"),
        (~condition.between(*_USUAL_CONDITION) & ~impossible, "unlikely", "warning"),
    ]
    for wrong, verdict, severity in cases:
        if wrong.any():
            first = wrong.idxmax()
            message = (
                f"has {frame.weight_g[first]:g} g at {length[first]:g} cm, which is {verdict} "
                "for a capelin. Check weight, length and their units."
            )
            yield part.problem(severity, frame.loc[wrong.index[wrong]], "weight_g", message)


def _class_bounds(part: Part) -> Iterator[Problem]:
    if part.schema.name != "capelin_survey":
        return
    if len(rows := part.frame[part.frame.length_cm == MATURING_LENGTH_CM]):
        message = (
            f"has a class at just {MATURING_LENGTH_CM} cm, which is counted as maturing. If these "
            "are lower ends of classes, give midpoints (14.25) or ranges (14.0-14.5)."
        )
        yield part.problem("warning", rows, "length_cm", message)


def _mean_lengths(part: Part) -> Iterator[Problem]:
    if part.schema.name != "capelin_survey":
        return
    for _, rows in part.frame.groupby("year"):
        if len(rows) > 2 and rows.age.is_unique:
            message = (
                "has one length for each age, which is read as a class that holds all its fish. "
                "If these are means, head them mean_length_cm, in capelin_at_age."
            )
            yield part.problem("warning", rows, "length_cm", message)


def _above_the_whole(part: Part) -> Iterator[Problem]:
    frame = part.frame
    if not {WHOLE_BIOMASS, "biomass_kt"} <= {*frame}:
        return
    if len(rows := frame[frame.biomass_kt > frame[WHOLE_BIOMASS]]):
        message = "is more than the total biomass beside it. Are the two columns swapped?"
        yield part.problem("error", rows, "biomass_kt", message)


def _shares(part: Part) -> Iterator[Problem]:
    if part.schema.name != "capelin_catch_at_age":
        return
    caught = part.frame[part.frame.number_billions > 0]
    for _, rows in caught.groupby(["year", "age"]):
        cells = rows.number_billions
        if len(cells) > 2 and abs(cells.sum() - 1) < 1e-9 and cells.map(last_digit).min() >= 0.01:
            message = "has round figures that add up to exactly 1. Are they shares, not a catch?"
            yield part.problem("warning", rows, "number_billions", message)


def _stomach_parts(part: Part) -> Iterator[Problem]:
    frame = part.frame
    for capelin, total in (("capelin_percent", "total_percent"), ("capelin_g", "total_g")):
        if {capelin, total} <= {*frame} and len(rows := frame[frame[capelin] > frame[total]]):
            message = "is more than all food together. Are the two columns swapped?"
            yield part.problem("error", rows, capelin, message)


def _stomach_against_cod(part: Part) -> Iterator[Problem]:
    frame = part.frame
    if "cod_length_cm" not in frame:
        return
    if "cod_weight_kg" in frame:
        condition = 1e5 * frame.cod_weight_kg / frame.cod_length_cm**3
        if len(rows := frame[~condition.between(*_POSSIBLE_COD_CONDITION) & condition.notna()]):
            message = "is impossible for a cod of that length. Check both, and their units."
            yield part.problem("error", rows, "cod_weight_kg", message)
    heaviest_g = _POSSIBLE_COD_CONDITION[1] / 100 * frame.cod_length_cm**3
    for name in sorted({"capelin_g", "total_g"} & {*frame}):
        if len(rows := frame[frame[name] > _FULLEST_STOMACH * heaviest_g]):
            message = "is more than a cod of that length can hold. Check both, and their units."
            yield part.problem("error", rows, name, message)


def _stomachs_in_kg(part: Part) -> Iterator[Problem]:
    if "capelin_g" not in part.frame:
        return
    rows = part.frame[part.frame.capelin_g > 0]
    if len(rows) >= _ROWS_TO_JUDGE_STOMACHS and rows.capelin_g.max() < _SCRAP_G:
        message = f"never reaches {_SCRAP_G:g} g, though one capelin weighs over 10. Is it in kg?"
        yield part.problem("warning", rows, "capelin_g", message)
