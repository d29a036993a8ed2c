"""Which times of which files are read, and their weights at the first of each month."""

import warnings
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd
import xarray as xr

from bayes_barents.errors import InputError
from bayes_barents.formatting import counted, shortlist
from bayes_barents.models.movement.data.forcing import KNOTS
from bayes_barents.models.movement.data.netcdf.files import loaded, text
from bayes_barents.models.movement.data.netcdf.variables import Source

_LONGEST_GAP_DAYS, _HELD_DAYS = 190, 31
_DAY = pd.Timedelta(days=1)


class Step(NamedTuple):
    source: Source
    position: int  # along the source's time
    weights: np.ndarray  # (knot,)
    autumn: int | None = None  # in which its model year starts; None for a climatology


def steps_of(sources: Sequence[Source], year: int | None, notes: list[str]) -> list[Step]:
    """The times to read. A single time holds all year, and January–December is a climatology."""
    first = sources[0]
    if len(sources) == 1 and (not first.time or first.file.variables[first.time].size == 1):
        return [Step(first, 0, np.ones(len(KNOTS)))]
    table = _joined(sources, notes)
    times = pd.DatetimeIndex(table.time)
    where = first.where
    if len(sources) > 1:
        where = f"{first.path} and {len(sources) - 1} more, variable '{first.name}'"
    autumn = None
    if times.month.tolist() == [*range(1, 13)]:
        days = (times - pd.Timestamp(times.year[0], 10, 1)).days.to_numpy()
        needed = np.arange(12)
        weights = [np.interp(KNOTS, days, one, period=KNOTS[-1]) for one in np.eye(12)]
    else:
        autumn = year or int(times.year[0] + (times[0] > pd.Timestamp(times.year[0], 11, 1)))
        start = pd.Timestamp(autumn, 10, 1)
        days = np.asarray((times - start) / _DAY)
        needed = np.unique([np.searchsorted(days, KNOTS) - 1, np.searchsorted(days, KNOTS)])
        needed = needed[(needed >= 0) & (needed < len(days))]
        is_short = days[0] > _HELD_DAYS or days[-1] < KNOTS[-1] - _HELD_DAYS
        missing = _missing_months(times, start)
        if is_short and year is None and not missing:
            # Without its October, a series seems to be for the year after.
            missing = _missing_months(times, start - pd.DateOffset(years=1))
        if missing and len(sources) > 1:
            raise InputError(f"{where}: no file has {shortlist(missing)}. Give every month.")
        if is_short or np.diff(days[needed]).max() > _LONGEST_GAP_DAYS:
            raise InputError(_uncovered(times, start, where))
        if missing:
            notes.append(f"{where}: has no {shortlist(missing)}, so the nearest times are used.")
        weights = [np.interp(KNOTS, days[needed], one) for one in np.eye(len(needed))]
    rows = zip(table.source.iloc[needed], table.position.iloc[needed], weights, strict=True)
    return [Step(sources[n], at, weight, autumn) for n, at, weight in rows if weight.any()]


def _uncovered(times: pd.DatetimeIndex, start: pd.Timestamp, where: str) -> str:
    span = f"{where}: its times ({times[0]:%Y-%m-%d} to {times[-1]:%Y-%m-%d})"
    wanted = f"do not cover the year from {start:%Y-%m-%d}"
    days = (times[-1].normalize() - times[0].normalize()).days + 1
    if days < KNOTS[-1] - 2 * _HELD_DAYS:
        return (
            f"{span} {wanted}: {counted(days, 'day')} cannot stand for a year. Give October to "
            "September, or twelve monthly means from January, or one time to hold all year."
        )
    return (
        f"{span} {wanted}, at least twice a year. Set options.year, or give one time, or twelve "
        "monthly means from January."
    )


def _missing_months(times: pd.DatetimeIndex, start: pd.Timestamp) -> list[str]:
    """The months that a series lacks, if it is monthly or finer and has most of its year."""
    if np.median(np.diff(times) / _DAY) > _HELD_DAYS:
        return []
    present = times.to_period("M")
    if (
        present.is_unique
        and times.year[0] == times.year[-1]
        and times.month[0] < 10 <= times.month[-1]
    ):
        start = pd.Timestamp(times.year[0], 1, 1)
    missing = pd.period_range(start, periods=12, freq="M").difference(present)
    return [*missing.strftime("%Y-%m")] if len(missing) <= 6 else []


def _joined(sources: Sequence[Source], notes: list[str]) -> pd.DataFrame:
    """A row for each time, in order: start, end, time, source and position."""
    tables = []
    for number, source in enumerate(sources):
        if not source.time:
            other = sources[number == 0]
            raise InputError(
                f"{source.where}: has no time, and {other.path.name} has the same field. Give it "
                "once, or give each file its times."
            )
        tables.append(_periods(source, source.time, notes).assign(source=number))
    tables.sort(key=lambda table: table.start.min())
    for earlier, later in pairwise(tables):
        if later.start.min() < earlier.end.max() or later.time.min() <= earlier.time.max():
            one, other = (sources[table.source.iloc[0]] for table in (later, earlier))
            raise InputError(
                f"{one.where}: its times overlap those of {other.path.name}, from "
                f"{later.start.min():%Y-%m-%d}. Give each time once."
            )
    return pd.concat(tables).sort_values("time")


def _periods(source: Source, name: str, notes: list[str]) -> pd.DataFrame:
    """Each time's start, end and middle. A mean is dated by its bounds, and not by its stamp."""
    variables = source.file.variables
    axis, stated = variables[name], text(variables[name], "bounds")
    bounds = next((n for n in (stated, f"{name}_bounds", f"{name}_bnds") if n in variables), None)
    start = end = _dates(axis, axis, source.at(name)).ravel()
    if bounds:
        edges = variables[bounds]
        if (
            edges.size != 2 * axis.size
            or edges.ndim != axis.ndim + 1
            or {*axis.dims} - {*edges.dims}
        ):
            raise InputError(f"{source.at(bounds)}: must have a start and an end for each time.")
        pairs = _dates(edges.transpose(*axis.dims, ...), axis, source.at(bounds)).reshape(-1, 2)
        stamps, (start, end) = start, np.sort(pairs).T
        if ((stamps < start) | (stamps > end)).any():
            raise InputError(f"{source.at(name)}: has a time outside its bounds, '{bounds}'.")
    elif stated:
        notes.append(f"The time bounds '{stated}' are named but absent, so the stamps are used.")
    table = pd.DataFrame({"start": start, "end": end, "time": start + (end - start) / 2})
    if len(twice := table.time[table.time.duplicated()]):
        raise InputError(f"{source.at(name)}: has {twice.iloc[0]:%Y-%m-%d %H:%M} twice.")
    return table.assign(position=np.arange(len(table)))


def _dates(variable: xr.Variable, axis: xr.Variable, where: str) -> np.ndarray:
    numbers = loaded(variable, where)
    if not np.isfinite(numbers).all():
        raise InputError(f"{where}: a time is missing.")
    marks = {
        name: stated
        for name in ("units", "calendar")
        if (stated := text(variable, name) or text(axis, name))
    }
    try:
        with warnings.catch_warnings(action="ignore"):
            coder = xr.coders.CFDatetimeCoder(use_cftime=False)
            dates = coder.decode(xr.Variable("time", numbers.ravel(), marks)).to_numpy()
        if dates.dtype.kind != "M" or np.isnat(dates).any():
            raise ValueError("These are not dates.")
    except (ValueError, OverflowError, TypeError) as error:
        raise InputError(
            f"{where}: its times cannot be read ({', '.join(marks.values())}). Use the standard "
            "calendar, and units such as 'days since 1970-01-01'."
        ) from error
    return dates.reshape(numbers.shape)
