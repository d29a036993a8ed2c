"""The short table that a whole run ends in: one or two results of each model."""

from collections.abc import Iterator, Sequence

import pandas as pd

from bayes_barents.formatting import interval, number
from bayes_barents.inference.summary import elements
from bayes_barents.reporting.document import Table
from bayes_barents.reporting.sections.fit import FitSection
from bayes_barents.reporting.sections.simulation import SimulationSection
from bayes_barents.reporting.summary import first_of_each_model, gives_way

_OF_THE_WINTER = ("spawning_biomass", "consumption")
_VARIABLES = {
    "assessment": _OF_THE_WINTER,
    "consumption": _OF_THE_WINTER,
    "recruitment": ("max_recruitment",),
    "cohort": ("maturing_length", "natural_mortality"),
    "maturation": ("length_at_maturity",),
    "predation": ("acoustic_scaling",),
}


def headlines(sections: Sequence[FitSection], simulated: Sequence[SimulationSection]) -> Table:
    """Only converged results are in it. A yearly one is of the last winter that is no forecast."""
    rows = [
        row
        for section in first_of_each_model(sections)
        if section.fit.converged and not gives_way(section, sections)
        for row in _of_fit(section)
    ]
    for simulation in (section.simulation for section in simulated):
        if simulation.kind == "yield" and simulation.converged:
            found = simulation.summary().query("variable == 'msy' and group == 'winter'").iloc[0]
            rows.append(_row("yield", "Maximum sustainable yield, fished in winter", found))
    return Table(["Model", "Result", "Median", "90% interval"], "llrr", rows)


def _of_fit(section: FitSection) -> Iterator[list[str]]:
    fit = section.fit
    labels = [element.label for element in elements(fit.group("posterior"))]
    summary = fit.summary().assign(label=labels)
    for variable in _VARIABLES.get(fit.model, ()):
        rows = summary[summary.variable == variable]
        for _, found in (rows.iloc[-2:-1] if rows.year.notna().any() else rows).iterrows():
            yield _row(fit.model, found.label, found)


def _row(model: str, label: str, found: pd.Series) -> list[str]:
    median = number(found.q50, found.q95)
    return [model, f"{label} ({found.unit})", median, interval(found.q05, found.q95)]
