"""Growth in the report, with the recruitment that is fitted beside it."""

import numpy as np

from bayes_barents.datasets.papers import paper_table
from bayes_barents.equations.growth import USUAL_IMMATURE_CM, length_a_year_on, length_at_two
from bayes_barents.formatting import estimate, percent
from bayes_barents.inference.result import Fit
from bayes_barents.models.cohort.data.surveys import surveys_of
from bayes_barents.models.common.draws import flat
from bayes_barents.models.common.surveys import AGES, RECRUIT_AGE
from bayes_barents.models.stock.data import Sizes, sizes_of
from bayes_barents.reporting.document import Block, Figure, Panel
from bayes_barents.reporting.figures import drawing
from bayes_barents.reporting.sections.models.cohort import caveats
from bayes_barents.reporting.sections.models.recruitment import RecruitmentSection

_WEAK, _STRONG = 100, 400  # billions
_AGE_COLORS = {2: drawing.BLUE, 3: drawing.ORANGE, 4: drawing.GREEN}


class StockSection(RecruitmentSection):
    def variant(self) -> str:
        return "" if self.fit.spec.options.curve == "beverton_holt" else super().variant()

    def results(self) -> list[str]:
        posterior = self.fit.group("posterior")
        parameters = (posterior.recruit_length.to_numpy(), posterior.recruit_crowding.to_numpy())
        weak, strong = (length_at_two(*parameters, billions) for billions in (_WEAK, _STRONG))
        return [
            f"Two-year-olds are {estimate(weak, 'cm')} long in a year class of {_WEAK} billion, "
            f"and {estimate(strong, 'cm')} in one of {_STRONG} billion. The chance that older fish "
            "also grow less in a large stock is "
            f"{percent(float((posterior.increment_crowding > 0).mean()))}.",
            f"In the same fit, the maturing length is {estimate(posterior.maturing_length, 'cm')}, "
            f"natural mortality {estimate(posterior.natural_mortality, 'a month')}, and the "
            "highest "
            f"recruitment {estimate(posterior.max_recruitment, 'billion')}.",
            *caveats(self.fit),
        ]

    def findings(self) -> list[Block]:
        fit = self.fit
        sizes = sizes_of(surveys_of(fit.data, fit.spec.options))
        panels = [_recruits(fit, sizes), _increment(fit, sizes), _lengths(fit, sizes)]
        caption = (
            "Medians and 90% bands of the mean; single years scatter more widely. In the last "
            "panel, dots are the surveys, diamonds the paper's model, and older fish are predicted "
            "from the year before."
        )
        return [Block("Growth", [Figure(panels, caption)]), *super().findings()]


def _recruits(fit: Fit, sizes: Sizes) -> Panel:
    posterior, cells = fit.group("posterior"), sizes.usable & (AGES == RECRUIT_AGE)
    billions = np.linspace(0, 1.1 * sizes.numbers[cells].max(), 50)
    usual, slope = (
        flat(posterior[name])[:, None] for name in ("recruit_length", "recruit_crowding")
    )
    axes = drawing.new_axes("Length at age 2", "Recruitment (billions)", "Mean length (cm)")
    curves = np.asarray(length_at_two(usual, slope, billions[None]))
    drawing.band(axes, billions, curves, drawing.BLUE, "Posterior")
    seen = sizes.numbers[cells], sizes.length[cells]
    axes.plot(*seen, "o", color=drawing.INK, markersize=4, label="Surveyed")
    return drawing.finish(axes, "Mean length of two-year-olds against their number")


def _increment(fit: Fit, sizes: Sizes) -> Panel:
    posterior, billions = fit.group("posterior"), np.linspace(0, 1.1 * sizes.stock.max(), 50)
    names = ("length_increment", "increment_slowing", "increment_crowding")
    usual, slowing, slope = (flat(posterior[name])[:, None] for name in names)
    later = length_a_year_on(USUAL_IMMATURE_CM, usual, slowing, slope, billions[None])
    axes = drawing.new_axes(
        f"A year's growth from {USUAL_IMMATURE_CM} cm", "Fish of age 2 and more (billions)", "cm"
    )
    drawing.band(axes, billions, np.asarray(later) - USUAL_IMMATURE_CM, drawing.BLUE, "")
    axes.set_ylim(bottom=0)
    return drawing.finish(axes, "A year's growth against the size of the stock")


def _lengths(fit: Fit, sizes: Sizes) -> Panel:
    expected = fit.group("posterior").expected_length
    years, ages = np.array([cell.split(", age ") for cell in expected.length_cell.values], int).T
    axes = drawing.new_axes("Length at age", "", "Mean length (cm)")
    measured = fit.group("observed_data").mean_length.to_numpy()
    printed = paper_table("published/1982_simulated_length")
    for age in np.unique(ages):
        color, of_age = _AGE_COLORS[age], ages == age
        # A year that is left out breaks the band.
        draws = np.full((expected[..., 0].size, np.ptp(years) + 1), np.nan)
        draws[:, years[of_age] - years.min()] = flat(expected)[:, of_age]
        drawing.band(axes, years.min() + np.arange(draws.shape[1]), draws, color, f"Age {age}")
        axes.plot(years[of_age], measured[of_age], "o", color=color, markersize=3)
        theirs = printed[printed.year.isin(sizes.years) & (printed.age == age)]
        axes.plot(theirs.year, theirs.mean_length_cm, "D", color=color, fillstyle="none", ms=4)
    drawing.year_axis(axes, years)
    return drawing.finish(axes, "Surveyed and predicted mean lengths, by year and age")
