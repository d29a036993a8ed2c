"""The recruitment model in the report."""

import numpy as np

from bayes_barents.advice.rule import Advice
from bayes_barents.equations.recruitment import beverton_holt
from bayes_barents.inference.result import Fit
from bayes_barents.models.recruitment import CURVE_NAMES, CURVES, published
from bayes_barents.reporting import drawing
from bayes_barents.reporting.document import Block, Figure
from bayes_barents.reporting.stories.base import Story, estimate


class RecruitmentStory(Story):
    def variant(self, fit: Fit) -> str:
        errors = "" if fit.spec.options.likelihood == "least_squares" else " (lognormal)"
        return CURVE_NAMES[fit.spec.options.curve] + errors

    def headline(self, fit: Fit, advice: Advice | None) -> list[str]:
        posterior = fit.group("posterior")
        reaches = "levels off" if fit.spec.options.curve == "beverton_holt" else "peaks"
        return [
            f"Recruitment {reaches} at "
            f"{estimate(posterior.max_recruitment, 'billion two-year-olds')}, and a spawning "
            f"stock of {estimate(posterior.half_biomass, 'kt')} gives half of that. This rests on "
            f"{posterior.sizes['year']} year classes."
        ]

    def blocks(self, fit: Fit) -> list[Block]:
        posterior, series = fit.group("posterior"), fit.data["stock_recruitment"]
        biomass = np.linspace(0, 1.4 * series.spawning_biomass_kt.max(), 60)
        parameters = (
            drawing.flat(posterior[n])[:, None] for n in ("max_recruitment", "half_biomass")
        )
        curves = np.asarray(CURVES[fit.spec.options.curve](biomass, *parameters))
        axes = drawing.new_axes(
            self.variant(fit), "Spawning biomass (kt)", "Recruits at age 2 (billions)"
        )
        drawing.band(axes, biomass, curves, drawing.BLUE, "Posterior")
        if paper := published(fit.spec.options):
            printed = beverton_holt(biomass, **{p.variable: p.value for p in paper})
            axes.plot(biomass, printed, "--", color=drawing.RED, label="Paper")
        axes.plot(
            series.spawning_biomass_kt,
            series.recruits_billions,
            "o",
            color=drawing.INK,
            markersize=4,
            label="Year classes",
        )
        axes.set(xlim=(0, biomass[-1]), ylim=(0, None))
        caption = "The median curve and its 90% band. Single year classes scatter more widely."
        panel = drawing.finish(axes, "Recruits against spawning biomass, with the fitted curve")
        return [Block("Stock and recruitment", [Figure([panel], caption)])]
