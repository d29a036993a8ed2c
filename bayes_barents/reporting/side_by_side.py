"""The SSB and the consumption of several models, for the years that they share."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from bayes_barents.formatting import MISSING, listing
from bayes_barents.inference.result import Fit
from bayes_barents.models.common.draws import flat
from bayes_barents.reporting.cells import figure_of
from bayes_barents.reporting.document import Block, Figure, Section, Table
from bayes_barents.reporting.figures.comparison import overlay


class _Role(NamedTuple):
    differs: str
    quote_for: str


# In the order of preference.
_ROLES = {
    "assessment": _Role(
        "It fits the surveys, the stomachs and the catches together. Its consumption includes "
        "that of mature cod, and leaves out the cod near Svalbard.",
        "The SSB, the consumption and the advice",
    ),
    "consumption": _Role(
        "It takes each October's survey above 14 cm as the maturing stock, and each winter by "
        "itself. Only immature cod eat, but those near Svalbard count too.",
        "Consumption by the 1994 paper's method",
    ),
    "cohort": _Role(
        "It estimates the maturing stock from the fish that are missing a year later, and follows "
        "it to the end of April. It sees no stomachs, and in a winter without "
        "cod data its parents include most of what cod ate.",
        "Maturing length, natural mortality and long-term yield",
    ),
    "predation": _Role(
        "It estimates from the stomachs how far the survey falls short. Its SSB is divided by that "
        "acoustic scaling here, and its consumption, which is of mature capelin only, is not.",
        "The acoustic scaling and the spawning migration",
    ),
    "multispecies": _Role(
        "Each age matures by its mean length, and overlap does not vary between winters, so single "
        "years are rough. Its consumption is that of immature cod outside the Svalbard area.",
        "Comparing harvest rules",
    ),
}
_TITLES = {
    "spawning_biomass": "SSB on the survey's scale",
    "consumption": "Consumption by cod in January–March",
}


def side_by_side(fits: Sequence[Fit]) -> list[Section]:
    """Of each model's first converged fit. There is no section unless two share a year."""
    first = {fit.model: fit for fit in reversed(fits) if fit.converged}
    ordered = [first[model] for model in _ROLES if model in first]
    series = {name: found for name in _TITLES if (found := shared_years(ordered, name))}
    if not series:
        return []
    models = [model for model in _ROLES if any(model in found for found in series.values())]
    opening = (
        f"The models {listing(models)} each estimate the spawning-stock biomass (SSB), from other "
        "data and other assumptions. Each interval holds only if its own model does. "
    )
    opening += (
        "Quote the assessment, and use the others to see what it rests on."
        if "assessment" in models
        else "For the SSB and the advice, quote the assessment where the data allow one."
    )
    roles = Table(
        ["Model", "Why it differs", "Quote it for"], "ltt", ((m, *_ROLES[m]) for m in models)
    )
    # A model keeps its place where it has no series, so that it has one style in both panels.
    panels = [
        overlay({model: found.get(model, pd.DataFrame()) for model in models}, _TITLES[name], "kt")
        for name, found in series.items()
    ]
    figure = Figure(panels, "Lines and dots are medians, and bands and bars 90% intervals.")
    tables = [Block(_TITLES[name], [_table(found)]) for name, found in series.items()]
    return [Section("The models side by side", [Block("", [opening, figure, roles]), *tables])]


def shared_years(fits: Sequence[Fit], name: str) -> dict[str, pd.DataFrame]:
    """By model, the quantiles of the years that another model has too."""
    found = {fit.model: rows for fit in fits if (rows := _quantiles(fit, name)) is not None}
    counts = pd.Series([year for rows in found.values() for year in rows.index]).value_counts()
    shared = {model: rows[counts[rows.index].to_numpy() > 1] for model, rows in found.items()}
    return {model: rows for model, rows in shared.items() if len(rows)}


def _quantiles(fit: Fit, name: str) -> pd.DataFrame | None:
    posterior = fit.group("posterior")
    if name == "consumption" and fit.model == "multispecies":
        name = "immature_cod_consumption"
    if name not in posterior:
        return None
    draws = posterior[name]
    if name == "spawning_biomass" and "acoustic_scaling" in posterior:
        draws = draws / posterior.acoustic_scaling
    elif name == "spawning_biomass":
        draws = draws / getattr(fit.spec.options, "survey_scale", 1)
    quantiles = np.quantile(flat(draws), [0.05, 0.5, 0.95], axis=0)
    return pd.DataFrame(quantiles.T, draws[draws.dims[-1]].to_numpy(), ["q05", "q50", "q95"])


def _table(found: dict[str, pd.DataFrame]) -> Table:
    cells = pd.DataFrame(
        {model: {r.Index: figure_of(r) for r in rows.itertuples()} for model, rows in found.items()}
    )
    rows = ([str(year), *row] for year, row in cells.sort_index().fillna(MISSING).iterrows())
    caption = (
        "Medians and 90% intervals in kt. A coming winter has only the catch that is on record."
    )
    return Table(["Year", *cells.columns], "l" + "r" * len(found), rows, caption)
