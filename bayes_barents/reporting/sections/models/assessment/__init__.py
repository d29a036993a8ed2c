"""The assessment in the report, and on the advice sheet."""

from functools import cached_property

import pandas as pd

from bayes_barents.advice.basis import Basis
from bayes_barents.advice.counterpart import Beside, beside
from bayes_barents.advice.rule import B_LIM_KT, Advice
from bayes_barents.errors import InputError, NotConvergedError
from bayes_barents.formatting import (
    estimate,
    listing,
    number,
    percent,
    year_ranges,
)
from bayes_barents.inference.result import Fit
from bayes_barents.models.assessment.data.history import history_of
from bayes_barents.models.assessment.observations import is_last_winter_observed
from bayes_barents.models.assessment.statements import (
    level_sentence,
    scale_sentence,
    stand_ins,
)
from bayes_barents.reporting.cells import figure_of
from bayes_barents.reporting.document import Block, Figure, Table
from bayes_barents.reporting.figures import drawing
from bayes_barents.reporting.figures.drawing import GREEN
from bayes_barents.reporting.sections.advice import fan_panel, risk_panel
from bayes_barents.reporting.sections.basis import beside_sentence
from bayes_barents.reporting.sections.fit import FitSection
from bayes_barents.reporting.sections.models.assessment.by_age import by_age_blocks
from bayes_barents.reporting.sections.models.assessment.figures import (
    BANDS,
    caption_of,
    is_assumed_catch,
    maturing_panel,
    process_panels,
    recruits_panel,
    series_axes,
    ssb_panel,
)
from bayes_barents.reporting.sections.models.assessment.official import (
    beside_official,
    level_against_official,
    official_advice_block,
    official_sentence,
)
from bayes_barents.reporting.sections.models.ogive import flat_ogive

_RECENT_YEARS, _YEARS_ON_SHEET = 10, 3
_SHEET_HEIGHT = 2.2


class AssessmentSection(FitSection):
    about_the_prior = (
        "The prior is the stock run forward from its parameters, with the recorded catches and "
        "cod, and without any survey.",
    )
    shown_elsewhere = ("numbers_at_age", "fitted_survey", "total_biomass", "yearly_maturing_length")

    @cached_property
    def _captool(self) -> Beside | str:
        """The working group's method on the same data, or why it cannot be run."""
        try:
            return beside(self.winter) if self.winter else ""
        except (InputError, NotConvergedError) as error:
            return f"The working group's method gives no figure to compare. {error}"

    def beside_advice(self) -> list[str]:
        official = official_sentence(self.fit, self.advice.year) if self.advice else ""
        if isinstance(self._captool, str) or not (self.winter and self.advice):
            method = str(self._captool or "")
        else:
            method = beside_sentence(self.winter, self._captool, self.advice.catch_error_kt)
        return [f"{official} {method}".strip()] * bool(official or method)

    def bases(self) -> dict[str, Basis]:
        if isinstance(self._captool, str) or not self.winter:
            return super().bases()
        other = self._captool.basis
        method = "Working group's method" + ", approximated" * bool(other.fit.approximation)
        return {"This assessment": self.winter, method: other}

    def doubts(self) -> dict[str, str]:
        history = history_of(self.fit.data, self.fit.spec.options)
        found = {}
        if history.surveys.unsurveyed[-1]:
            found["survey"] = "forecast, as there was none"
        elif history.surveys.coverage.low[-1] < 1:
            found["survey"] = "with its assumed coverage"
        if history.springs[-1] in history.predators.carried_forward(history.springs):
            recorded = history.predators.ability.loc[: history.springs[-1]].index[-1]
            found["cod"] = f"carried forward from {recorded}"
        return found

    def own_catch(self) -> float:
        return float(self.fit.group("posterior").winter_catch.isel(year=-1).median())

    def results(self) -> list[str]:
        fit, caught = self.fit, self.own_catch()
        posterior, history = fit.group("posterior"), history_of(fit.data, fit.spec.options)
        last = int(history.years[-1])
        now = posterior.sel(survey_year=last, year=last)
        catch = f"a catch of {number(caught)} kt" if caught >= 0.5 else "no catch"
        consumption, ssb = (
            figure_of(self.quantiles.loc[name, last + 1], "kt")
            for name in ("consumption", "spawning_biomass")
        )
        return [
            f"On 1 October {last} the maturing stock was {estimate(now.maturing_biomass, 'kt')}. "
            f"With {catch}, cod would eat {consumption} of it in the winter, and {ssb} would "
            f"spawn in {last + 1}.",
            f"In {last} cod ate {estimate(now.consumption, 'kt')}, and "
            f"{estimate(now.spawning_biomass, 'kt')} spawned.",
            f"The survey of {last + 1} is forecast to find "
            f"{estimate(posterior.next_survey, 'kt')} above 14 cm.",
            level_sentence(history)
            + " 'check sensitivity' shows by how much." * (not fit.spec.extension.has_variables),
            *level_against_official(fit),
            *flat_ogive(fit),
        ]

    @cached_property
    def quantiles(self) -> pd.DataFrame:
        yearly = self.fit.summary().dropna(subset="year").query("group == ''")
        table = yearly.set_index(["variable", "year"])[["q05", "q50", "q95"]].sort_index()
        for key, quantiles in self.forecast.iterrows():
            table.loc[key] = quantiles
        return table

    @cached_property
    def figure(self) -> Figure:
        fit, advice = self.fit, self.advice
        panels = [ssb_panel(fit, advice), maturing_panel(fit)]
        if advice:
            panels += [fan_panel(advice), risk_panel(advice)]
        return Figure(panels, caption_of(fit, advice))

    def sheet_figure(self, advice: Advice) -> Figure:
        fit = self.fit
        panels = [
            ssb_panel(fit, advice, _SHEET_HEIGHT),
            recruits_panel(fit, _SHEET_HEIGHT),
            fan_panel(advice, _SHEET_HEIGHT),
            risk_panel(advice, _SHEET_HEIGHT),
        ]
        return Figure(panels, caption_of(fit, advice))

    def basis(self, advice: Advice) -> list[str]:
        fit = self.fit
        history = history_of(fit.data, fit.spec.options)
        shares = listing(percent(share / sum(advice.split or ())) for share in advice.split or ())
        seen = " This winter's own observations are included." * is_last_winter_observed(history)
        in_winter = history.data.rows("capelin_spawning_survey").query(f"year == {advice.year}")
        for kt in in_winter.biomass_kt.dropna() if fit.spec.options.spawning_survey else ():
            seen = f" This winter's spawning survey, of {number(kt)} kt, is included."
        scaling = fit.group("posterior").acoustic_scaling
        scaled = f" That is {estimate(scaling)}." if scaling.std() > 0 else ""
        recent = stand_ins(history, advice.year - _YEARS_ON_SHEET)
        return [
            f"The estimates are from a state-space model of the surveys since {history.years[0]}."
            f"{seen} {scale_sentence(fit.spec)}{scaled} {level_sentence(history)}",
            *[" ".join(recent)] * bool(recent),
            *level_against_official(fit),
            *flat_ogive(fit),
            f"The catch is split {shares} over January, February and March. It is the whole "
            "winter's, including any already taken.",
        ]

    def findings(self) -> list[Block]:
        fit = self.fit
        panels = process_panels(fit)
        if "yearly_maturing_length" in fit.summary().variable.to_numpy():
            lengths = series_axes(fit, "yearly_maturing_length", "Survey", GREEN)
            panels.append(
                drawing.finish(lengths, "The maturing length, by year and with intervals")
            )
        return [
            Block(
                "The stock's history",
                [Figure(panels, BANDS), *early_winters(fit), self._recent_years()],
            ),
            *by_age_blocks(fit),
            *filter(None, [beside_official(fit), official_advice_block(fit)]),
        ]

    def _recent_years(self) -> Table:
        posterior, quantiles = self.fit.group("posterior"), self.quantiles
        is_below = posterior.spawning_biomass < B_LIM_KT * posterior.acoustic_scaling
        below = is_below.mean(("chain", "draw")).to_series()
        if self.winter:
            below[self.winter.year] = self.winter.risk_below_blim(self.own_catch())
        winters = [*zip(posterior.year.to_numpy(), is_assumed_catch(self.fit), strict=True)]
        rows = (
            (
                str(year),
                figure_of(quantiles.loc["maturing_biomass", year - 1]),
                figure_of(quantiles.loc["consumption", year]),
                f"{quantiles.q50['winter_catch', year]:,.0f}" + ", assumed" * bool(is_assumed),
                figure_of(quantiles.loc["spawning_biomass", year]),
                percent(below[year], 1),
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
            "data give, if any."
        )
        return Table(headers, "lrrrrr", rows, caption)


def early_winters(fit: Fit) -> list[str]:
    history = history_of(fit.data, fit.spec.options)
    early = history.springs[:-1][~history.is_evidence[:-1]]
    return [
        f"That the stock survived the winters of {year_ranges(early)} is not used as evidence. "
        "Where the recorded catch of such a winter is more than the model has, its SSB only "
        "reflects the assumed error of that catch, and should not be quoted."
    ] * bool(len(early))
