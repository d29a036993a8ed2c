"""The recruitment model in the report."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
import xarray as xr

from bayes_barents.equations.recruitment import beverton_holt
from bayes_barents.formatting import estimate
from bayes_barents.models.common.draws import flat
from bayes_barents.models.recruitment import CURVE_NAMES, printed_curve
from bayes_barents.reporting.document import Block, Figure
from bayes_barents.reporting.figures import drawing
from bayes_barents.reporting.sections.fit import FitSection
from bayes_barents.reporting.sections.models.cohort import explanations
from bayes_barents.simulation.sustainable_yield.draws import likelihood_of
from bayes_barents.simulation.sustainable_yield.tables import recruitment_table


class RecruitmentSection(FitSection):
    def variant(self) -> str:
        likelihood = likelihood_of(self.fit)
        errors = "" if likelihood == "least_squares" else f" ({likelihood})"
        return CURVE_NAMES[self.fit.spec.options.curve] + errors

    def results(self) -> list[str]:
        posterior = self.fit.group("posterior")
        reaches = "levels off" if self.fit.spec.options.curve == "beverton_holt" else "peaks"
        derived = ", derived from the surveys" * ("spawning_biomass" in posterior)
        return [
            f"Recruitment {reaches} at "
            f"{estimate(posterior.max_recruitment, 'billion two-year-olds')}, and a spawning "
            f"stock of {estimate(posterior.half_biomass, 'kt')} gives half of that. This rests on "
            f"{posterior.sizes['year']} year classes{derived}."
        ]

    def explain(self, published: pd.DataFrame) -> list[str]:
        fit = self.fit
        if "spawning_biomass" not in fit.group("posterior"):
            return []
        count = fit.group("posterior").sizes["year"]
        return [
            "The paper fits its curve by least squares to the year classes of 1974–79, and takes "
            f"their parents as known. This fit has {count} year classes, and uncertain parents.",
            *explanations(fit, published),
        ]

    def findings(self) -> list[Block]:
        fit = self.fit
        posterior = fit.group("posterior")
        parameters = (flat(posterior[n]) for n in ("max_recruitment", "half_biomass"))
        printed = {p.variable: p.value for p in printed_curve(fit.spec.options)}
        figure = recruitment_figure(
            RecruitmentSection.variant(self), recruitment_table(fit, *parameters), printed
        )
        return [Block("Stock and recruitment", [figure])]


def recruitment_figure(title: str, table: xr.Dataset, printed: Mapping[str, float]) -> Figure:
    """From a `recruitment_table`, and the parameters of the paper's curve if it has one."""
    biomass, recruits = table.spawning_biomass_kt.to_numpy(), table.recruits_billions
    axes = drawing.new_axes(title, "Spawning biomass (kt)", "Recruits at age 2 (billions)")
    low, parents, high = table.parents_kt.to_numpy()
    axes.hlines(recruits, low, high, color=drawing.GREY, linewidth=0.6, zorder=1)
    drawing.ribbon(axes, biomass, table.curve, drawing.BLUE, "Posterior")
    if printed:
        axes.plot(
            biomass, beverton_holt(biomass, **printed), "--", color=drawing.RED, label="Paper"
        )
    axes.plot(parents, recruits, "o", color=drawing.INK, markersize=4, label="Year classes")
    axes.set(xlim=(0, biomass[-1]), ylim=(0, None))
    caption = "The median curve and its 90% band. Single year classes scatter more widely."
    caption += " Grey bars are their parents' 90% intervals." * bool(np.any(low < high))
    panel = drawing.finish(axes, "Recruits against spawning biomass, with the fitted curve")
    return Figure([panel], caption)
