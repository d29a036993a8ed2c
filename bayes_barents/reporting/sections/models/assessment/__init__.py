"""The assessment in the report, and on the advice sheet."""

from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from bayes_barents.advice.rule import B_LIM_KT, Advice
from bayes_barents.formatting import (
    MISSING,
    estimate,
    interval,
    listing,
    number,
    percent,
    year_ranges,
)
from bayes_barents.inference.result import Fit
from bayes_barents.models.assessment.data.history import history_of
from bayes_barents.models.assessment.observations import is_last_winter_observed
from bayes_barents.models.assessment.statements import (
    assumed_catches,
    level_sentence,
    scale_sentence,
)
from bayes_barents.models.common.draws import flat
from bayes_barents.reporting.document import Block, Figure, Panel, Table
from bayes_barents.reporting.figures import drawing
from bayes_barents.reporting.figures.drawing import BLUE, GREEN, GREY, INK, ORANGE
from bayes_barents.reporting.sections.advice import ESCAPEMENT_LINE, fan_panel, risk_panel
from bayes_barents.reporting.sections.fit import FitSection
from bayes_barents.reporting.sections.models.assessment.by_age import by_age_blocks
from bayes_barents.reporting.sections.models.cohort import flat_ogive

_RECENT_YEARS = 10
_FEWEST_COMPARED = 5
_DOTS: dict[str, Any] = {"marker": "o", "linestyle": "", "color": INK, "markersize": 2.5}
_BANDS = "Lines are medians, and bands 90% intervals."
_SHEET_HEIGHT = 2.6
_NOTABLE_RATIO = 1.2
_LEAST_DOUBT_KT = 0.5


class AssessmentSection(FitSection):
    about_the_prior = (
        "The prior is the stock run forward from its parameters, with the recorded catches and "
        "cod, and without any survey.",
    )
    shown_elsewhere = ("numbers_at_age", "fitted_survey", "total_biomass", "yearly_maturing_length")

    def results(self) -> list[str]:
        fit, advice = self.fit, self.advice
        posterior, history = fit.group("posterior"), history_of(fit.data, fit.spec.options)
        last = int(history.years[-1])
        now, coming = posterior.sel(survey_year=last, year=last), posterior.sel(year=last + 1)
        caught = float(coming.winter_catch.median())
        catch = f"a catch of {number(caught)} kt" if caught >= 0.5 else "no catch"
        ssb = estimate(coming.spawning_biomass, "kt")
        if advice and caught < 0.5:
            # The same forecast as in the table of options, which has more winters.
            row = advice.table.iloc[1]
            ssb = f"{number(row.ssb_q50, row.ssb_q95)} kt ({interval(row.ssb_q05, row.ssb_q95)})"
        return [
            f"On 1 October {last} the maturing stock was {estimate(now.maturing_biomass, 'kt')}. "
            f"With {catch}, cod would eat {estimate(coming.consumption, 'kt')} of it in the "
            f"winter, and {ssb} would spawn in {last + 1}.",
            f"In {last} cod ate {estimate(now.consumption, 'kt')}, and "
            f"{estimate(now.spawning_biomass, 'kt')} spawned.",
            f"The survey of {last + 1} is forecast to find "
            f"{estimate(posterior.next_survey, 'kt')} above 14 cm.",
            level_sentence(history)
            + " 'check sensitivity' shows by how much." * (not fit.spec.extension.has_variables),
            *_level_against_official(fit),
            *flat_ogive(fit),
        ]

    @cached_property
    def figure(self) -> Figure:
        fit, advice = self.fit, self.advice
        panels = [_spawners(fit, advice), _maturing(fit)]
        if advice:
            panels += [fan_panel(advice), risk_panel(advice)]
        return Figure(panels, _caption(fit, advice))

    def sheet_figure(self, advice: Advice) -> Figure:
        fit = self.fit
        panels = [
            _spawners(fit, advice, _SHEET_HEIGHT),
            _recruits(fit, _SHEET_HEIGHT),
            fan_panel(advice, _SHEET_HEIGHT),
            risk_panel(advice, _SHEET_HEIGHT),
        ]
        return Figure(panels, _caption(fit, advice))

    def basis(self, advice: Advice) -> list[str]:
        fit = self.fit
        history = history_of(fit.data, fit.spec.options)
        maturing = fit.group("posterior").maturing_biomass.sel(survey_year=advice.year - 1)
        shares = listing(percent(share / sum(advice.split or ())) for share in advice.split or ())
        seen = " This winter's own observations are included." * is_last_winter_observed(history)
        in_winter = history.data.rows("capelin_spawning_survey").query(f"year == {advice.year}")
        for kt in in_winter.biomass_kt.dropna() if fit.spec.options.spawning_survey else ():
            seen = f" This winter's spawning survey, of {number(kt)} kt, is included."
        scaling = fit.group("posterior").acoustic_scaling
        scaled = f" That is {estimate(scaling)}." if scaling.std() > 0 else ""
        return [
            f"The maturing stock on 1 October {advice.year - 1} was {estimate(maturing, 'kt')}, by "
            f"a state-space model of the surveys since {history.years[0]}.{seen} "
            + scale_sentence(fit.spec)
            + scaled,
            " ".join([level_sentence(history), *assumed_catches(history)]),
            *_level_against_official(fit),
            *flat_ogive(fit),
            f"The catch is split {shares} over January, February and March. It is the whole "
            "winter's, including any already taken.",
        ]

    def findings(self) -> list[Block]:
        fit = self.fit
        panels = [
            _recruits(fit),
            _finished(_series(fit, "consumption", "Spring", ORANGE), "Consumption by cod"),
            _finished(_series(fit, "natural_mortality", "Survey", GREEN), "Natural mortality"),
        ]
        if "yearly_maturing_length" in fit.summary().variable.to_numpy():
            lengths = _series(fit, "yearly_maturing_length", "Survey", GREEN)
            panels.append(
                drawing.finish(lengths, "The maturing length, by year and with intervals")
            )
        return [
            Block(
                "The stock's history",
                [Figure(panels, _BANDS), *_early_winters(fit), _recent_years(fit)],
            ),
            *by_age_blocks(fit),
            *filter(None, [_beside_official(fit), _official_advice(fit)]),
        ]


def official_comparison(fit: Fit) -> pd.DataFrame:
    """The posterior's q05, q50 and q95 of each spring that has an official figure."""
    own = fit.summary().query("variable == 'spawning_biomass'")[["year", "q05", "q50", "q95"]]
    official = history_of(fit.data, fit.spec.options).data.rows("official_spawning_biomass")
    table = own.astype({"year": int}).merge(official.astype({"year": int}))
    table = table[(table.biomass_kt > 0) & (table.q50 > 0)]
    return table.assign(inside=table.biomass_kt.between(table.q05, table.q95))


def _level_against_official(fit: Fit) -> list[str]:
    table = official_comparison(fit)
    ratio = (table.q50 / table.biomass_kt).median()
    if len(table) < _FEWEST_COMPARED or 1 / _NOTABLE_RATIO < ratio < _NOTABLE_RATIO:
        return []
    return [
        f"Past spawning stocks here are typically {ratio:.1f} times the official ones, so the same "
        f"escapement is a {'looser' if ratio > 1 else 'stricter'} limit here than it is there."
    ]


def _beside_official(fit: Fit) -> Block | None:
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
    axes = _series(fit, "spawning_biomass", "Spring", BLUE, "Estimate")
    axes.plot(table.year, table.biomass_kt, label="Official", **_DOTS)
    panel = _finished(axes, "The posterior and the official spawning biomass")
    return Block("Beside the official spawning stock", [sentence, Figure([panel], _BANDS)])


def _official_advice(fit: Fit) -> Block | None:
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


def _early_winters(fit: Fit) -> list[str]:
    history = history_of(fit.data, fit.spec.options)
    early = history.springs[:-1][~history.is_evidence[:-1]]
    return [
        f"That the stock survived the winters of {year_ranges(early)} is not used as evidence. "
        "Where the recorded catch of such a winter is more than the model has, its SSB only "
        "reflects the assumed error of that catch, and should not be quoted."
    ] * bool(len(early))


def _series(fit: Fit, name: str, dated_by: str, color: str, label: str = "") -> Axes:
    variable = fit.group("posterior")[name]
    years = variable[variable.dims[-1]].to_numpy()
    axes = drawing.new_axes(variable.attrs["long_name"], dated_by, variable.attrs["units"])
    drawing.band(axes, years, flat(variable), color, label)
    drawing.year_axis(axes, years)
    return axes


def _finished(axes: Axes, description: str) -> Panel:
    axes.set_ylim(bottom=0)
    return drawing.finish(axes, f"{description}, by year and with intervals")


def _is_assumed(fit: Fit, advice: Advice | None = None) -> np.ndarray:
    """For each winter, whether its catch rests on an assumption rather than on a record."""
    history = history_of(fit.data, fit.spec.options)
    is_assumed = np.ptp(flat(fit.group("posterior").winter_catch), axis=0) > _LEAST_DOUBT_KT
    is_assumed |= np.isin(history.springs, history.catches.assumed_kt.index)
    is_assumed[-1] &= advice is None
    return is_assumed


def _caption(fit: Fit, advice: Advice | None) -> str:
    assumed = " Hollow bars are assumed, as no record gives that winter's catch on its own."
    advised = " The last spring has the advised catch."
    return _BANDS + assumed * bool(_is_assumed(fit, advice).any()) + advised * bool(advice)


def _spawners(fit: Fit, advice: Advice | None, height: float = 3.1) -> Panel:
    posterior = fit.group("posterior")
    years, caught = posterior.year.to_numpy(), np.median(flat(posterior.winter_catch), axis=0)
    quantiles = np.quantile(flat(posterior.spawning_biomass), [0.05, 0.5, 0.95], axis=0)
    axes = drawing.new_axes("SSB and winter catch", "Spring", "kt", height)
    if advice:
        quantiles[:, -1] = advice.table.loc[0, ["ssb_q05", "ssb_q50", "ssb_q95"]]
        caught[-1] = advice.catch_kt
        axes.axhline(advice.escapement * advice.survey_scale, label="Escapement", **ESCAPEMENT_LINE)
    is_assumed = _is_assumed(fit, advice)
    for chosen, label, fill in ((~is_assumed, "Catch", GREY), (is_assumed, "Assumed", "white")):
        if chosen.any():
            style: dict[str, Any] = {"color": fill, "edgecolor": GREY, "lw": 0.8, "zorder": 0}
            axes.bar(years[chosen], caught[chosen], 0.65, label=label, **style)
    drawing.ribbon(axes, years, quantiles, BLUE, "SSB")
    drawing.year_axis(axes, years)
    return _finished(axes, "Spawning biomass and winter catch")


def _maturing(fit: Fit) -> Panel:
    history = history_of(fit.data, fit.spec.options)
    axes = _series(fit, "maturing_biomass", "Survey", BLUE, "Estimate")
    axes.plot(history.years, history.surveys.maturing_kt, label="Surveyed above 14 cm", **_DOTS)
    return _finished(axes, "The maturing stock and its survey")


def _recruits(fit: Fit, height: float = 3.1) -> Panel:
    """Up to the last survey's one-year-olds. No survey has seen the later year classes."""
    recruits = fit.group("posterior").recruitment[..., :-2]
    years = recruits.class_year.to_numpy()
    axes = drawing.new_axes("Recruitment at age 2", "Year class", "Billions", height)
    drawing.band(axes, years, flat(recruits), BLUE, "")
    drawing.year_axis(axes, years)
    return _finished(axes, "Recruitment")


def _recent_years(fit: Fit) -> Table:
    summary, posterior = (
        fit.summary().set_index(["variable", "year"]).sort_index(),
        fit.group("posterior"),
    )
    is_below = posterior.spawning_biomass < B_LIM_KT * posterior.acoustic_scaling
    below = is_below.mean(("chain", "draw")).to_series()
    winters = [*zip(fit.group("posterior").year.to_numpy(), _is_assumed(fit), strict=True)]

    def cell(name: str, year: int) -> str:
        row = summary.loc[name, year]
        return f"{number(row.q50, row.q95)} ({interval(row.q05, row.q95)})"

    rows = (
        (
            str(year),
            cell("maturing_biomass", year - 1),
            cell("consumption", year),
            f"{summary.q50['winter_catch', year]:,.0f}" + ", assumed" * bool(is_assumed),
            cell("spawning_biomass", year),
            percent(below[year]),
        )
        for year, is_assumed in winters[-_RECENT_YEARS:]
    )
    headers = [
        "Spring",
        "Maturing, the October before",
        "Consumption by cod",
        "Catch",
        "SSB",
        "P(SSB < B_lim)",
    ]
    caption = (
        f"The last winters, in kt. B_lim is {B_LIM_KT} kt. The last row has the catch that the "
        "data give, if any. It is from fewer simulated winters than the advice, so "
        "its last digits may differ."
    )
    return Table(headers, "lrrrrr", rows, caption)
