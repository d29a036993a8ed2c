"""The maturation model in the report."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
import pandas as pd

from bayes_barents.checks.admissible import check_admissible
from bayes_barents.datasets.papers import paper_table
from bayes_barents.datasets.schemas.common import SEXES
from bayes_barents.equations.maturation import proportion_mature
from bayes_barents.formatting import MISSING, estimate, percent, year_ranges
from bayes_barents.inference.result import Fit
from bayes_barents.models.common.draws import flat
from bayes_barents.models.maturation.admissible import PROVISIONAL_INTENSITY, SEARCHED_CM
from bayes_barents.reporting.document import Block, Content, Figure, Panel, Table
from bayes_barents.reporting.figures import drawing
from bayes_barents.reporting.sections.fit import FitSection

_COLORS = {"female": drawing.BLUE, "male": drawing.GREEN}
_SETTINGS = {
    "unadjusted": ("Table 3", "Lengths as measured", "-"),
    "otolith": ("Table 5", "Taken back by otoliths", "--"),
    "double_otolith": ("Table 13", "Taken back twice as far", ":"),
    "working_group": ("", "The working group's knife edge", ""),
}
_LIMITS = {
    "min_3": "min_length_age3_cm",
    "min_4": "min_length_age4_cm",
    "max": "max_length_cm",
}


class MaturationSection(FitSection):
    about_the_prior = (
        "A spawner's length in March is its length in September plus its growth. Where only "
        "means and spreads are known, a longer length at maturity and less growth look alike, so "
        "the width of these intervals owes much to the priors on growth and on the sexes.",
    )

    def results(self) -> list[str]:
        female, male = (
            self.fit.group("posterior").length_at_maturity.sel(sex=sex) for sex in SEXES
        )
        return [
            f"Half of the female capelin mature at a September length of {estimate(female, 'cm')}, "
            f"and half of the males at {estimate(male, 'cm')}."
        ]

    @cached_property
    def figure(self) -> Figure:
        caption = "The median ogive and its 90% band, with the paper's three settings."
        return Figure([_ogive_panel(self.fit, sex) for sex in SEXES], caption)

    def explain(self, published: pd.DataFrame) -> list[str]:
        sentences = [
            "The paper's values are those of its Table 3, from lengths as measured. Its other "
            "settings are in the next table."
        ]
        missed = published[~published.inside]
        if (missed.variable == "length_at_maturity").any():
            sentences.append(
                "The paper fits the shape of the length frequencies alone, to surveys by sex, and "
                "tabulates neither. Its own length for males falls by 0.9 cm with the otoliths, "
                "and at a scaling of 1 its Table 2 admits no more than 15.3 cm."
            )
        if (missed.variable == "maturation_intensity").any():
            sentences.append(
                "The intensity is seen in the spread of the spawners' lengths. The paper takes "
                "that spread to be the same in March as in September, and here it may change "
                "(spread_change). Errors in the survey's shape also pass for a flatter ogive."
            )
        return sentences

    def findings(self) -> list[Block]:
        return [_settings(self.fit), _admissible(self.fit)]


def _ogive(fit: Fit, sex: str) -> tuple[np.ndarray, np.ndarray]:
    of_sex = fit.group("posterior").sel(sex=sex)
    return flat(of_sex.maturation_intensity), flat(of_sex.length_at_maturity)


def _ogive_panel(fit: Fit, sex: str) -> Panel:
    lengths = np.linspace(11, 19, 65)
    axes = drawing.new_axes(
        f"{sex.capitalize()}s", "Length in September (cm)", "Share that matures"
    )
    curves = proportion_mature(lengths[None], *(draws[:, None] for draws in _ogive(fit, sex)))
    drawing.band(axes, lengths, np.asarray(curves), _COLORS[sex], "Posterior")
    for row in paper_table("published/1990_maturation").query(f"sex == '{sex}'").itertuples():
        source, _, style = _SETTINGS[row.case]
        if source:
            curve = proportion_mature(lengths, row.intensity_per_cm, row.length_at_maturity_cm)
            axes.plot(lengths, curve, style, color=drawing.RED, linewidth=1, label=source)
    axes.set(xlim=(lengths[0], lengths[-1]), ylim=(0, 1.02))
    return drawing.finish(axes, f"The maturation ogive of {sex}s")


def _settings(fit: Fit) -> Block:
    printed = paper_table("published/1990_maturation").set_index(["case", "sex"])
    intensities, lengths = zip(*(_ogive(fit, sex) for sex in SEXES), strict=True)
    rows = [["Posterior", *map(estimate, (*lengths, *intensities))]]
    for case, (source, meaning, _) in _SETTINGS.items():
        values = printed.loc[case].loc[list(SEXES), ["length_at_maturity_cm", "intensity_per_cm"]]
        label = f"{meaning} ({source})" if source else meaning
        rows.append([label, *(f"{value:g}" for value in values.to_numpy().T.ravel())])
    headers = ["", "Females' length", "Males' length", "Females' intensity", "Males' intensity"]
    table = Table(headers, "lrrrr", rows, "Length at maturity in cm, and intensity per cm.")
    return Block("The paper's settings", [table])


def _admissible(fit: Fit) -> Block:
    contents: list[Content] = [
        "With too low a length at maturity, too few fish stay immature to be next year's stock. "
        "With too high a one, too few mature to be the winter's catch. As in the paper, the "
        f"limits are for an intensity of {PROVISIONAL_INTENSITY}, no natural mortality and a "
        "survey that is exact. A survey that is too low makes the upper limit too strict."
    ]
    if result := check_admissible(fit):
        panels = [
            _limits_panel(fit, f"From these data: {sex if sex in SEXES else 'both sexes'}", rows)
            for sex, rows in result.table.groupby("sex")
        ]
        caption = (
            "Bands are the posterior's 90% intervals. A limit for both sexes takes them to "
            "mature at one length, so compare it with a length between the two bands."
        )
        contents += [result.sentence, Figure(panels, caption), _limits_table(result.table)]
    else:
        contents.append(
            "These data set no limit. That takes a survey by length, and the next winter's catch "
            "or the next survey by age."
        )
    printed = paper_table("published/1990_admissible_maturing_length")
    printed = printed.rename(columns={column: limit for limit, column in _LIMITS.items()})
    printed = printed.melt(["year", "sex"], var_name="limit", value_name="length_cm").dropna()
    panels, shares = [], []
    for number, (sex, rows) in enumerate(printed.groupby("sex"), start=1):
        low = rows.length_cm[rows.limit != "max"].max()
        high = rows.length_cm[rows.limit == "max"].min()
        length = _ogive(fit, str(sex))[1]
        share = percent(float(np.mean((low < length) & (length < high))))
        shares.append(f"{low:.1f}–{high:.1f} cm for {sex}s, which holds {share} of the posterior")
        panels.append(_limits_panel(fit, f"The paper's Table {number}: {sex}s", rows))
    caption = f"The paper admits {', and '.join(shares)}."
    return Block("The admissible range", [*contents, Figure(panels, caption)])


def _limits_panel(fit: Fit, title: str, limits: pd.DataFrame) -> Panel:
    axes = drawing.new_axes(title, "Survey", "Length at maturity (cm)")
    for sex in [sex for sex in SEXES if sex == limits.sex.iloc[0]] or SEXES:
        low, high = np.quantile(_ogive(fit, sex)[1], [0.05, 0.95])
        axes.axhspan(low, high, color=_COLORS[sex], alpha=0.25, lw=0, label=f"{sex.capitalize()}s")
    is_upper = limits.limit == "max"
    for lengths, marker, color, label in (
        (limits[~is_upper].groupby("year").length_cm.max(), "^", drawing.INK, "At least"),
        (limits[is_upper].groupby("year").length_cm.min(), "v", drawing.RED, "At most"),
    ):
        found = lengths[np.isfinite(lengths)]
        axes.plot(found.index, found, marker, color=color, markersize=5, label=label)
    drawing.year_axis(axes, limits.year.to_numpy())
    return drawing.finish(axes, f"{title}. Limits on the length at maturity, and its posterior")


def _limits_table(limits: pd.DataFrame) -> Table:
    def cells(rows: pd.DataFrame) -> Sequence[str]:
        found = {r.limit: f"{_length(r.length_cm)} ({percent(r.met)})" for r in rows.itertuples()}
        return [found.get(limit, MISSING) for limit in _LIMITS]

    rows = (
        [f"{year}, {sex if sex in SEXES else 'both sexes'}", *cells(of_year)]
        for (year, sex), of_year in limits.groupby(["year", "sex"])
    )
    caption = "In cm. In brackets is the share of draws whose own ogives keep the limit."
    if len(assumed := limits.year[limits.catch_is_assumed]):
        caption += (
            f" After the surveys of {year_ranges(assumed)}, winter's share of the catch is "
            "assumed, at the median of the consumption model's prior."
        )
    headers = ["Survey", "At least, for age 3", "At least, for age 4", "At most"]
    return Table(headers, "lrrr", rows, caption)


def _length(cm: float) -> str:
    if np.isfinite(cm):
        return f"{cm:.1f}"
    return f"over {SEARCHED_CM[1]}" if cm > 0 else f"under {SEARCHED_CM[0]}"
