"""A name for each figure of a report, which stays the same from year to year."""

import re
from collections.abc import Container, Iterable
from typing import NamedTuple

import matplotlib.figure

from bayes_barents.datasets.readers.grid import plain_name
from bayes_barents.reporting.document import Content, Figure, Panel
from bayes_barents.reporting.figures.drawing import TITLE

# The figures that are asked for most, by the start of their titles.
_SHORT_NAMES = {
    "SSB and winter catch": "spawning_biomass",
    "Spawning-stock biomass (SSB) on 1 April": "spawning_biomass",
    "Maturing stock on 1 October": "maturing_biomass",
    "Recruitment at age 2": "recruitment",
    "Consumption by cod in January–March": "consumption",
    "Mortality in the year after a survey": "natural_mortality",
    "Maturing stock until": "winter",
    "Risk that under": "risk",
    "Risk of missing": "risk",
    "From one advice to the other": "bridge",
}
_SYNONYMS = {
    "ssb": "spawning_biomass",
    "spawning_stock_biomass": "spawning_biomass",
    "maturing_biomass_on_1_october": "maturing_biomass",
    "consumption_by_cod": "consumption",
}
_CHANGING = re.compile(r"( (?:for|in|of))? \d{4}\b|: rho .*")


class Plot(NamedTuple):
    """A figure of a report, with its caption and its alternative text. Get them with `plots`.

    Examples
    --------
    >>> import bayes_barents as bb
    >>> bb.plots(bb.fit("consumption"))["risk"].figure.savefig("risk.pdf")
    """

    figure: matplotlib.figure.Figure
    caption: str
    alt_text: str


def named(
    contents: Iterable[Content], prefix: str = "", taken: Container[str] = ()
) -> dict[str, Plot]:
    """Of contents that were made under `keeping_figures`. A name that recurs gets a number."""
    found: dict[str, Plot] = {}
    for figure in (content for content in contents if isinstance(content, Figure)):
        for panel in (panel for panel in figure.panels if panel.drawn):
            stem = name = prefix + _name_of(panel)
            copy = 1
            while name in found or name in taken:
                copy += 1
                name = f"{stem}_{copy}"
            found[name] = Plot(panel.drawn, figure.caption, panel.description)
    return found


def _name_of(panel: Panel) -> str:
    titles = (text.get_text() for text in panel.drawn.texts if text.get_gid() == TITLE)
    title = next(titles, panel.description)
    short = (name for start, name in _SHORT_NAMES.items() if title.startswith(start))
    kind = "_prior" * ("prior and posterior" in panel.description)
    kind += "_qq" * ("Q–Q" in panel.description) + "_residuals" * ("bubble" in panel.description)
    name = next(short, plain_name(_CHANGING.sub("", title))[:60])
    return _SYNONYMS.get(name, name).removesuffix(kind) + kind
