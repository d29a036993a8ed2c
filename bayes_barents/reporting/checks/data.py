"""The page of `data check`: the problems in the data, and plots of the series."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from bayes_barents.datasets.consistency.calendar import has_one_survey
from bayes_barents.datasets.dataset import Dataset
from bayes_barents.datasets.derived import DERIVATIONS, survey_biomass
from bayes_barents.datasets.inspection import DataCheck
from bayes_barents.datasets.problems import Problem
from bayes_barents.formatting import counted, runs, shortlist
from bayes_barents.reporting.document import Alert, Block, Bullets, Figure, Panel, Section, Table
from bayes_barents.reporting.figures import drawing
from bayes_barents.reporting.html.rendering import render
from bayes_barents.reporting.sections.data import origin_blocks
from bayes_barents.runtime.files import write_csv


class _Plot(NamedTuple):
    title: str
    label: str
    column: str
    summary: str = "sum"
    lines: str = ""  # the column that has one line for each value


_PLOTS = {
    "capelin_survey": _Plot("Capelin in the surveys that have lengths", "kt", "biomass_kt"),
    "capelin_at_age": _Plot("Capelin by age", "Billions", "number_billions", lines="age"),
    "capelin_maturing": _Plot("Capelin above 14 cm", "kt", "biomass_kt"),
    "capelin_age_correlation": _Plot(
        "Errors of the survey's ages, mean of the pairs", "Correlation", "correlation", "mean"
    ),
    "revised_at_age": _Plot("Capelin by age, revised", "Billions", "number_billions", lines="age"),
    "revised_maturing": _Plot("Capelin above 14 cm, revised", "kt", "biomass_kt"),
    "survey_coverage": _Plot("Share of the stock surveyed", "Share", "covered_fraction"),
    "capelin_spawning_survey": _Plot("Capelin in the spawning survey", "kt", "biomass_kt"),
    "capelin_catch": _Plot("Capelin catch", "kt", "catch_kt", lines="season"),
    "capelin_catch_at_age": _Plot("Capelin caught, all ages", "Billions", "number_billions"),
    "capelin_march_ages": _Plot("Spawners by age in March", "As given", "abundance", lines="age"),
    "planned_catch": _Plot("Assumed catch", "kt", "catch_kt"),
    "stock_recruitment": _Plot("Recruits, by year of spawning", "Billions", "recruits_billions"),
    "official_spawning_biomass": _Plot("Official spawning stock", "kt", "biomass_kt"),
    "official_advice": _Plot("Official advice", "kt", "advice_kt"),
    "cod_at_age": _Plot("Cod, all ages", "Millions", "number_millions"),
    "cod_immature": _Plot("Immature cod", "kt", "biomass_kt"),
    "cod_stomachs": _Plot(
        "Capelin in cod stomachs", "% of body weight", "capelin_percent", "mean", "area"
    ),
    "cod_consumption": _Plot("Capelin eaten by a cod, mean of ages", "kg", "capelin_kg", "mean"),
    "capelin_march_summary": _Plot(
        "Mean length in March, mean of the coasts", "cm", "mean_length_cm", "mean", "sex"
    ),
    "capelin_march_lengths": _Plot("Capelin measured in March", "Fish", "n_fish", lines="sex"),
    "capelin_monthly_catch": _Plot("Capelin catch, sum of the months given", "kt", "catch_kt"),
    "assumed_capelin": _Plot("Assumed maturing stock", "kt", "biomass_kt"),
    "cod_stomach_means": _Plot("Capelin in a stomach, by area", "g", "capelin_g", "mean", "area"),
    "cod_single_stomachs": _Plot("Capelin in single stomachs", "g", "capelin_g", "mean", "area"),
    "cod_by_area": _Plot("Cod by area, sum of ages", "As given", "abundance", lines="area"),
    "area_temperature": _Plot("Temperature by area", "°C", "temperature_c", "mean", "area"),
    "herring_recruits": _Plot("Herring at age 2", "Billions", "recruits_billions"),
    "herring_survey": _Plot("Herring surveys", "Share of each one's peak", "index", lines="fleet"),
    "herring_at_age": _Plot("Herring weight, mean of ages", "kg", "weight_kg", "mean"),
    "kola_temperature": _Plot(
        "Kola section, mean of the months given", "°C", "temperature_c", "mean"
    ),
    "covariates": _Plot("Your covariates", "Standard deviations", "value", lines="series"),
    "survey_indices": _Plot("Your indices", "Share of each one's peak", "value", lines="series"),
    "survey_stations": _Plot("Survey stations", "Stations", "lon", "count"),
    "captool_replicates": _Plot("Cmax, mean of the replicates", "kt", "max_consumption_kt", "mean"),
    "captool_mortality": _Plot(
        "Autumn mortality, mean of the list", "Per month", "mortality", "mean"
    ),
    "captool_survey_cv": _Plot("Error of the survey, by age", "CV", "cv", lines="age"),
    "captool_suitability": _Plot("Suitability, mean of ages", "Share", "suitability", "mean"),
    "captool_svalbard": _Plot("Cod near Svalbard, mean", "Share", "svalbard_fraction", "mean"),
    "captool_area_ratios": _Plot("Ratio for a missed area, mean", "Factor", "ratio", "mean"),
}
_BOUNDS = {
    "survey_coverage": ("low_fraction", "high_fraction"),
    "capelin_spawning_survey": ("low_kt", "high_kt"),
}
_MOST_LINES = 6


def verdict(check: DataCheck) -> str:
    counts = f"{counted(len(check.errors), 'error')} and {counted(len(check.warnings), 'warning')}"
    if check.inherited:
        counts += f", {len(check.inherited):,} of the warnings from the base"
    if check.errors:
        return f"{counts}. No model can be fitted until the errors are put right."
    if check.files and len(check.warnings) > len(check.inherited):
        return f"{counts}. The data can be used, but read the warnings first."
    return f"{counts}. The data can be used."


def files_table(check: DataCheck) -> Table | None:
    """What was read from each of the user's files."""
    rows = [
        (one.file, one.table, *(shortlist(runs(years), 3) or "–" for years in one[2:4]))
        for one in check.files
        if one.table
    ]
    return Table(["File", "Read as", "Adds", "Replaces"], "llll", rows) if rows else None


def not_read(check: DataCheck) -> list[str]:
    return [f"{one.file} {one.reason}." for one in check.files if one.reason]


def advice_year_sentence(check: DataCheck) -> str:
    if not check.advice_year:
        return "The data have no autumn survey, so they can give no advice."
    year = check.advice_year
    kt = check.readable.rows("capelin_maturing").query("year == @year - 1").biomass_kt
    found = "".join(f", with {one:,.0f} kt above 14 cm" for one in kt)
    alone = (
        " The data have no earlier survey to check it against. To add the real series, put base = "
        '"public" in dataset.toml.'
    )
    return f"The last survey is of {year - 1}{found}, so the advice will be for {year}." + (
        alone * has_one_survey(check.readable)
    )


def contents_table(data: Dataset) -> Table:
    rows = (
        (name, shortlist(runs(table.year), 3), f"{len(table):,}") for name, table in data.items()
    )
    return Table(["Table", "Years", "Rows"], "llr", rows)


def write_check(check: DataCheck, folder: Path) -> Path:
    """Write problems.csv, and report.html, which also plots the series."""
    data = check.readable
    write_csv(folder / "problems.csv", check.table)
    with drawing.house_style():
        panels = [_panel(name, table, check.problems) for name, table in data.items()]
    key = "Shaded years have a problem in the file for that table. A line breaks at a missing year."
    opening = Alert(verdict(check)) if check.errors else verdict(check)
    blocks = [Block("", [opening, advice_year_sentence(check)])]
    if files := files_table(check):
        blocks.append(Block("Your files", [files]))
    if unread := not_read(check):
        blocks.append(Block("Not read as tables", [Bullets(unread)]))
    blocks += _problems("Errors", check.errors)
    blocks += _problems("Warnings", [one for one in check.warnings if one not in check.inherited])
    if data:
        rows_read = ((*row[:2], data.sources[row[0]]) for row in contents_table(data).rows)
        blocks += [
            Block("The series", [key, Figure([panel for panel in panels if panel], "")]),
            Block("Tables", [Table(["Table", "Years", "From"], "ttt", rows_read)]),
        ]
    blocks += _problems("Older warnings, from the base", check.inherited)
    sections = [Section("Findings", [*blocks, *origin_blocks(data.notes)])]
    return render("Data check", data.name, sections, folder / "report.html")


def _problems(title: str, problems: Sequence[Problem]) -> list[Block]:
    rows = [(problem.place, _as_sentence(problem.message)) for problem in problems]
    return [Block(title, [Table(["Where", "What"], "tt", rows)])] if rows else []


def _as_sentence(message: str) -> str:
    return f"It {message}" if message[0].islower() and not message.startswith("its ") else message


def _yearly(name: str, table: pd.DataFrame) -> pd.DataFrame:
    """A row for each year, and a column for each line."""
    plot = _PLOTS[name]
    if name == "capelin_survey":
        table = survey_biomass(table).rename(plot.column).reset_index()
    if name in _BOUNDS:
        values = table.set_index("year")[[plot.column, *_BOUNDS[name]]]
        return values.set_axis(["Stated", "Low", "High"], axis=1).dropna(how="all", axis=1)
    table = table.dropna(subset=plot.column)
    lines = table[plot.lines] if plot.lines else pd.Series("", table.index)
    wide = table.groupby([table.year, lines])[plot.column].agg(plot.summary).unstack()
    if name == "covariates":
        return (wide - wide.mean()) / wide.std().where(lambda sd: sd > 0, 1)
    return wide / wide.max() if name in ("herring_survey", "survey_indices") else wide


def _panel(name: str, table: pd.DataFrame, problems: Sequence[Problem]) -> Panel | None:
    plot, wide = _PLOTS[name], _yearly(name, table)
    if wide.empty:
        return None
    tables = (name, DERIVATIONS[name].source if name in DERIVATIONS else name)
    flagged = {year for problem in problems if problem.table in tables for year in problem.years}
    years = range(min({*wide.index, *flagged}), max({*wide.index, *flagged}) + 1)
    axes = drawing.new_axes(plot.title, "", plot.label, height=2.6)
    for line, series in wide.reindex(years).items():
        label = str(line) if wide.shape[1] <= _MOST_LINES else ""
        axes.plot(series, marker="o", markersize=2.5, linewidth=1.1, label=label, clip_on=False)
    for year in flagged:
        axes.axvspan(year - 0.5, year + 0.5, color=drawing.RED, alpha=0.18, linewidth=0)
    drawing.year_axis(axes, years)
    if name != "covariates" and plot.column not in (
        "temperature_c",
        "mean_length_cm",
        "correlation",
    ):
        axes.set_ylim(0, 1.05 * wide.max(axis=None) or 1)
    return drawing.finish(axes, f"{plot.title}, by year")
