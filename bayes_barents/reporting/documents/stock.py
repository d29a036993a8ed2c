"""The yearly estimates, as the workbook and the chapter both give them."""

import pandas as pd

from bayes_barents.models.common.surveys import RECRUIT_AGE
from bayes_barents.reporting.sections.fit import FitSection

_QUANTILES = ["q05", "q50", "q95"]


def yearly_quantiles(section: FitSection) -> pd.DataFrame:
    """The summary's yearly rows. The coming winter has the figures that the advice rests on."""
    rows = section.fit.summary().dropna(subset="year").astype({"year": int})
    for (name, year), quantiles in section.forecast.iterrows():
        rows.loc[(rows.variable == name) & (rows.year == year), _QUANTILES] = [
            *quantiles[_QUANTILES]
        ]
    return rows


def stock_summary(section: FitSection) -> pd.DataFrame:
    """By calendar year, up to the coming spring, and by variable and quantile."""
    rows = yearly_quantiles(section).query("group == ''")
    rows = rows.assign(year=rows.year + RECRUIT_AGE * (rows.variable == "recruitment"))
    table = rows.pivot(index="year", columns="variable", values=_QUANTILES).swaplevel(axis=1)
    springs = table["spawning_biomass", "q50"].dropna().index
    return table.loc[springs[0] - 1 : springs[-1]].sort_index(axis=1)
