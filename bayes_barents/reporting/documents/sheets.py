"""What each sheet of the workbook holds."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from bayes_barents.advice.rule import B_LIM_KT, Advice
from bayes_barents.checks.evaluation import Evaluation
from bayes_barents.datasets.dataset import SIMULATED
from bayes_barents.datasets.schemas import SCHEMAS
from bayes_barents.inference.result import Fit
from bayes_barents.reporting.documents.stock import stock_summary, yearly_quantiles
from bayes_barents.reporting.documents.workbook import Sheet
from bayes_barents.reporting.plain_words import plain
from bayes_barents.reporting.sections.advice import BASIS_NAMES, advice_sentence
from bayes_barents.reporting.sections.fit import FitSection
from bayes_barents.reporting.sections.models.assessment import early_winters
from bayes_barents.reporting.sections.models.assessment.figures import is_assumed_catch

_POINTS = {"q50": "median", "q05": "5%", "q95": "95%"}
_INTERVALS = "The 5% and 95% points bound a 90% credible interval. kt is thousand tonnes."
_INPUT_TOLERANCE, _MOST_DECIMALS = 0.001, 6
_LONGEST_NAME = 31  # of a sheet, in Excel


def sheets_of(section: FitSection, checks: Sequence[Evaluation]) -> list[Sheet]:
    fit = section.fit
    is_assessment = fit.model == "assessment"
    if is_assessment and isinstance(residuals := section.checks.residuals, Evaluation):
        checks = [residuals, *(one for one in checks if one.kind != "residuals")]
    sheets = [
        *([_catch_options(section.advice)] if section.advice else []),
        *(_of_the_stock(section) if is_assessment else _yearly(section)),
        _parameters(fit),
        *map(_check, checks),
        *_inputs(fit),
    ]
    sheets = [sheet for sheet in sheets if len(sheet.table)]
    contents = pd.DataFrame([sheet[:2] for sheet in sheets], columns=["Sheet", "Holds"])
    record = (
        f"From the {fit.model} fit with the fingerprint {fit.fingerprint}, on the data "
        f"{fit.data.name}, made {fit.idata.attrs['created'][:10]}."
    )
    # Those two head every sheet.
    alerts = (one for one in section.alerts if one not in (SIMULATED, fit.approximation))
    notes = [record, *map(plain, alerts), *fit.data.notes.credits]
    return [Sheet("Contents", "Barents Sea capelin", notes, contents), *sheets]


def _significant(values: pd.Series) -> list[int]:
    """The decimals that give each three digits."""
    with np.errstate(divide="ignore", invalid="ignore"):
        places = 2 - np.floor(np.log10(np.abs(values.to_numpy(float))))
    return np.nan_to_num(places, posinf=0, neginf=0).clip(0, _MOST_DECIMALS).astype(int).tolist()


def _catch_options(advice: Advice) -> Sheet:
    columns = {
        "catch_kt": ("Catch (kt)", 0),
        "p_above_escapement": ("P(SSB ≥ escapement)", 3),
        **{f"ssb_{q}": (f"SSB, {point} (kt)", 0) for q, point in _POINTS.items()},
        "p_below_blim": (f"P(SSB < B_lim of {B_LIM_KT} kt)", 3),
        "escapement_kt": ("Escapement (kt)", 0),
    }
    table = advice.table[[*columns]].set_axis([label for label, _ in columns.values()], axis=1)
    table.insert(0, "Basis", advice.table.basis.map(BASIS_NAMES))
    notes = [advice_sentence(advice), f"SSB is the spawning-stock biomass. {_INTERVALS}"]
    title = f"Catch options for {advice.year}"
    return Sheet("Catch options", title, notes, table, dict(columns.values()))


def _of_the_stock(section: FitSection) -> Iterator[Sheet]:
    stock, summary = stock_summary(section), section.fit.summary()
    last = f"{stock.index[-1]} is a forecast, with any catch in the data but not the advised one."

    def with_intervals(labels: dict[str, tuple[str, str]]) -> pd.DataFrame:
        columns = {
            f"{label}, {point} ({unit})": stock[name, q]
            for name, (label, unit) in labels.items()
            if name in stock
            for q, point in _POINTS.items()
        }
        return pd.DataFrame(columns).rename_axis("Year")

    table = with_intervals(
        {
            "spawning_biomass": ("SSB on 1 April", "kt"),
            "maturing_biomass": ("Maturing stock on 1 October", "kt"),
            "total_biomass": ("Total biomass on 1 October", "kt"),
            "recruitment": ("Recruitment at age 2", "billions"),
            "natural_mortality": ("Natural mortality from 1 October", "per month"),
            "winter_catch": ("Catch in January–March", "kt"),
        }
    )
    decimals: dict[str, int | list[int]] = {
        name: 3 if "month)" in name else int("billions" in name) for name in table
    }
    springs = section.fit.group("posterior").year.to_numpy()
    basis = pd.Series(np.where(is_assumed_catch(section.fit), "assumed", "recorded"), springs)
    table["That catch is"] = basis[:-1]
    notes = [
        f"{_INTERVALS} Recruits stand in the year in which they are 2.",
        f"{last} The mortality from October {springs[-2]} is a forecast too.",
        *early_winters(section.fit),
    ]
    yield Sheet("Stock summary", "Stock summary", notes, table.reset_index(), decimals)

    ages = summary[summary.variable == "numbers_at_age"]
    by_age = {
        f"{age.capitalize()}, {point} (billions)": own.set_index("year")[q]
        for age, own in ages.groupby("group")
        for q, point in _POINTS.items()
    }
    notes = [_INTERVALS, "Age 4 includes older fish, and age 1 those that the survey misses."]
    table = pd.DataFrame(by_age).rename_axis("Year").reset_index()
    title = "Estimated numbers at age on 1 October"
    yield Sheet("Numbers at age", title, notes, table, dict.fromkeys(by_age, 2))

    table = with_intervals({"consumption": ("Consumption", "kt")}).dropna()
    title = "Maturing capelin eaten by cod in January–March"
    notes = [_INTERVALS, last]
    yield Sheet("Consumption by cod", title, notes, table.reset_index(), dict.fromkeys(table, 0))


def _estimates(fit: Fit, rows: pd.DataFrame) -> tuple[pd.DataFrame, dict[str, int | list[int]]]:
    posterior = fit.group("posterior")
    labels = [posterior[name].attrs.get("long_name", name) for name in rows.variable]
    table = pd.DataFrame({"Quantity": labels, "Age or group": rows.group, "Unit": rows.unit})
    table = table.assign(**{point.capitalize(): rows[q] for q, point in _POINTS.items()})
    places = _significant(rows[[*_POINTS]].abs().max(axis=1))
    return table, {point.capitalize(): places for point in _POINTS.values()}


def _yearly(section: FitSection) -> Iterator[Sheet]:
    rows = yearly_quantiles(section)
    table, decimals = _estimates(section.fit, rows)
    table.insert(1, "Year", rows.year)
    yield Sheet("Estimates by year", "Estimates by year", [_INTERVALS], table, decimals)


def _parameters(fit: Fit) -> Sheet:
    rows = fit.summary()
    rows = rows[rows.year.isna()]
    table, decimals = _estimates(fit, rows)
    priors = [str(fit.spec.priors.get(name, "")) for name in rows.variable]
    table = table.assign(**{"Prior": priors, "Name in the model": rows.variable})
    return Sheet("Parameters", "Parameters", [_INTERVALS], table, decimals)


def _check(result: Evaluation) -> Sheet:
    table = result.table
    floats = table.select_dtypes("float")
    decimals: dict[str, int | list[int]] = {
        name: _significant(column.abs().max() + 0 * column) for name, column in floats.items()
    }
    if {"variable", *_POINTS} <= {*table}:  # whose rows differ in their units
        units = result.fit.summary().groupby("variable").unit.first()
        table = table.assign(unit=table.variable.map(units))
        places = _significant(table.q95)
        decimals |= {name: places for name in (*_POINTS, "final") if name in table}
    decimals |= {name: 4 for name in floats if name.endswith("p_value")}
    notes = [result.sentence, "The manual says what each column of this check is."]
    return Sheet(f"Check, {result.kind}", result.name, notes, table, decimals)


def _inputs(fit: Fit) -> Iterator[Sheet]:
    for name, table in fit.data.items():
        if (filled := table.dropna(axis=1, how="all")).shape[1] > 1:
            table = filled
        schema = SCHEMAS[name]
        columns = (f"{c.name}: {c.meaning}." for c in schema.columns if c.name in table)
        notes = [f"Source: {fit.data.sources[name]}", " ".join(columns).replace("`", "")]
        decimals: dict[str, int | list[int]] = {
            str(label): _decimals_needed(column)
            for label, column in table.select_dtypes("float").items()
        }
        title = f"Input. {schema.meaning.replace('`', '')}"
        yield Sheet(name[:_LONGEST_NAME], title, notes, table, decimals)


def _decimals_needed(column: pd.Series) -> int:
    """The fewest that keep every value to within `_INPUT_TOLERANCE`."""
    values = column.dropna().to_numpy()
    for places in range(_MOST_DECIMALS):
        if np.allclose(values.round(places), values, rtol=_INPUT_TOLERANCE, atol=0):
            return places
    return _MOST_DECIMALS
