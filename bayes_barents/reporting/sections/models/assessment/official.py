"""The assessment beside the official figures."""

import numpy as np
import pandas as pd

from bayes_barents.formatting import (
    MISSING,
    year_ranges,
)
from bayes_barents.inference.result import Fit
from bayes_barents.models.assessment.data.history import history_of
from bayes_barents.reporting.document import Block, Figure, Table
from bayes_barents.reporting.figures.drawing import BLUE
from bayes_barents.reporting.sections.models.assessment.figures import (
    BANDS,
    DOTS,
    finished,
    series_axes,
)

_FEWEST_COMPARED = 5
_NOTABLE_RATIO = 1.2


def official_comparison(fit: Fit) -> pd.DataFrame:
    """The posterior's q05, q50 and q95 of each spring that has an official figure."""
    own = fit.summary().query("variable == 'spawning_biomass'")[["year", "q05", "q50", "q95"]]
    official = history_of(fit.data, fit.spec.options).data.rows("official_spawning_biomass")
    table = own.astype({"year": int}).merge(official.astype({"year": int}))
    table = table[(table.biomass_kt > 0) & (table.q50 > 0)]
    return table.assign(inside=table.biomass_kt.between(table.q05, table.q95))


def level_against_official(fit: Fit) -> list[str]:
    table = official_comparison(fit)
    ratio = (table.q50 / table.biomass_kt).median()
    if len(table) < _FEWEST_COMPARED or 1 / _NOTABLE_RATIO < ratio < _NOTABLE_RATIO:
        return []
    return [
        f"Past spawning stocks here are typically {ratio:.1f} times the official ones, so the same "
        f"escapement is a {'looser' if ratio > 1 else 'stricter'} limit here than it is there."
    ]


def beside_official(fit: Fit) -> Block | None:
    table = official_comparison(fit)
    if len(table) < _FEWEST_COMPARED:
        return None
    correlation = np.corrcoef(np.log(table.biomass_kt), np.log(table.q50))[0, 1]
    sentence = (
        f"In {year_ranges(table.year)}, {table.inside.sum()} of {len(table)} official figures lie "
        f"inside the 90% intervals. On the log scale the two have a correlation of "
        f"{correlation:.2f}, and the median here is typically "
        f"{(table.q50 / table.biomass_kt).median():.2f} times the official figure. The model is "
        "not fitted to those figures, but it shares their surveys."
    )
    title = "SSB beside the official figures"
    axes = series_axes(fit, "spawning_biomass", "Spring", BLUE, "Estimate", title)
    axes.plot(table.year, table.biomass_kt, label="Official", **DOTS)
    panel = finished(axes, "The posterior and the official spawning biomass")
    return Block(
        "Beside the official spawning stock",
        [sentence, Figure([panel], f"The estimated and the official SSB. {BANDS}")],
    )


def official_sentence(fit: Fit, year: int) -> str:
    """Without it, a reader takes our run of the working group's method for the official figure."""
    rows = fit.data.rows("official_advice").reindex(columns=["year", "advice_kt"]).dropna()
    return "".join(
        f"The official advice for {year} was {kt:,g} kt."
        for kt in rows.advice_kt[rows.year == year]
    )


def official_advice_block(fit: Fit) -> Block | None:
    history = history_of(fit.data, fit.spec.options)
    official = history.data.rows("official_advice")
    official = official[official.year.isin(history.springs)]
    if official.empty:
        return None
    rows = (
        (
            str(r.year),
            *(
                MISSING if pd.isna(kt) else f"{kt:,g}"
                for kt in (r.advice_kt, r.maturing_kt, r.consumption_kt, r.ssb_kt)
            ),
        )
        for r in official.itertuples()
    )
    headers = [
        "Spring",
        "Advice",
        "Maturing, the October before",
        "Consumption by cod",
        "Median SSB",
    ]
    caption = "In kt, as published, with the advised catch taken. The model is not fitted to these."
    return Block("The official advice", [Table(headers, "lrrrr", rows, caption)])
