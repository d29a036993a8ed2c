"""The predation model in the report."""

from functools import cached_property

import pandas as pd

from bayes_barents.checks.learning import check_learning, mostly_prior
from bayes_barents.formatting import estimate, listing
from bayes_barents.inference.result import Fit
from bayes_barents.models.common.draws import flat
from bayes_barents.models.predation.data.winters import winters_of
from bayes_barents.models.predation.replay import Replay
from bayes_barents.reporting.document import Block, Bullets, Figure, Panel
from bayes_barents.reporting.figures import drawing
from bayes_barents.reporting.sections.fit import WINTER_SERIES, FitSection
from bayes_barents.reporting.sections.models.predation import flows, migration, paper, stomachs

_WINTERS_IN_SUMMARY = 5


class PredationSection(FitSection):
    about_the_prior = (
        "The stocks and the catch are inputs, so the prior already holds them. For a past winter, "
        "it also holds that the stock was large enough to last.",
    )

    def variant(self) -> str:
        return "the paper's t likelihood" if self.fit.spec.options.likelihood == "t" else ""

    def results(self) -> list[str]:
        fit = self.fit
        posterior, winters = fit.group("posterior"), winters_of(fit.data, fit.spec.options)
        years = winters.past_years[-_WINTERS_IN_SUMMARY:]
        ssb = (f"{estimate(posterior.spawning_biomass.sel(year=y))} in {y}" for y in years)
        ratio = posterior.mature_ratio.sel(year=winters.past_years).mean("year")
        scaling = posterior.acoustic_scaling
        of_scaling = (
            "For the stomachs, the cod stock and the capelin to agree in the model of migration "
            f"and predation, the capelin must be scaled by {estimate(scaling)}. Their mature stock "
            f"is then {estimate(scaling * ratio, 'times')} the survey's biomass above 14 cm. That "
            "need not be the survey's fault: any persistent error in the cod stock or their "
            "digestion ends up in this scaling."
        )
        if fit.spec.priors["acoustic_scaling"].is_fixed:
            of_scaling = (
                f"The acoustic scaling is fixed at {float(scaling.max()):g}, not estimated."
            )
        sentences = [of_scaling, f"With that scaling, the SSB in kt was {listing(ssb)}."]
        if "lowest_scaling" in posterior:
            sentences[0] += (
                " The paper takes the lowest scaling at which no area is emptied, which here is "
                f"{estimate(posterior.lowest_scaling)}."
            )
        if not winters.table.is_surveyed[years].all():
            sentences[-1] += " These rest on an assumed stock, not on a survey."
            if fit.data.name == "papers":
                sentences[-1] += (
                    " It comes from the 1990 paper's results, so neither they nor the scaling are "
                    "independent of that paper."
                )
        return sentences

    @cached_property
    def figure(self) -> Figure:
        panels = [
            _stock_panel(self.fit, "With the acoustic scaling", ""),
            _stock_panel(self.fit, "On the survey's scale", "_survey_scale"),
        ]
        return Figure(panels, drawing.INTERVAL_KEY)

    def explain(self, published: pd.DataFrame) -> list[str]:
        return paper.explanations(self.fit, published)

    def findings(self) -> list[Block]:
        fit = self.fit
        winters = winters_of(fit.data, fit.spec.options)
        replay = Replay(fit.group("posterior"), fit.group("constant_data"))
        blocks = [
            paper.all_runs(fit, winters.past_years),
            _barely_informed(fit),
            flows.maps(replay, winters.past_years),
            stomachs.observed_against_predicted(fit, winters.stomachs.cells),
            stomachs.ridge(fit),
            migration.sensitivity(replay, winters.past_years),
            migration.against_temperature(fit, replay, winters.past_years),
            migration.forecast(replay, winters),
        ]
        return [block for block in blocks if block]


def _stock_panel(fit: Fit, title: str, suffix: str) -> Panel:
    posterior = fit.group("posterior")
    past = posterior.sel(year=posterior.past_year.to_numpy())
    axes = drawing.new_axes(title, "Spring", "Thousand tonnes (kt)")
    places = drawing.year_places(axes, past.year.to_numpy())
    for (name, style), shift in zip(WINTER_SERIES.items(), (-0.14, 0.14), strict=True):
        drawing.intervals(axes, places + shift, flat(past[name + suffix]), *style)
    drawing.log_scale_if_wide(axes, flat(past["spawning_biomass" + suffix]))
    if axes.get_yscale() == "linear":
        axes.set_ylim(bottom=0)
    return drawing.finish(axes, f"Spawning biomass and consumption by year. {title}")


def _barely_informed(fit: Fit) -> Block:
    table = check_learning(fit).table
    table = table[table.year.isna() | table.year.isin(fit.group("posterior").past_year.values)]
    main = mostly_prior(table[table.main])
    items = [
        f"Of the main quantities, these are mostly prior: {'; '.join(main)}. "
        "Their intervals are nearly as wide as before the data, even where a median has moved."
        if main
        else "None of the main quantities is mostly prior.",
    ]
    if not fit.spec.priors["half_value"].is_fixed:
        items.append(
            "The stomachs tell how much capelin a cod meets, against the half value. So they see "
            "the stock, the half value and the sizes of the areas only as one ratio, and the half "
            "value is no better known than the other two."
        )
    if not fit.spec.priors["acoustic_scaling"].is_fixed:
        items.append(
            "The scaling has a floor, for the stock must bear the catch and what the stomachs show "
            "was eaten. Little but its prior holds it from above, and the same goes for the upper "
            "end of every spawning biomass."
        )
    if "capelin_crowding" in fit.group("posterior"):
        items.append(
            "Without a survey by area, the stomachs cannot tell x1 from where the capelin started. "
            "They see the share that took the western route"
            + (
                ", so quote that (western_share)."
                if "western_share" in fit.group("posterior")
                else "."
            )
        )
    return Block("What the data barely inform", [Bullets(items)])
