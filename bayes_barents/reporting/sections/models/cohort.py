"""The cohort model in the report."""

from functools import cached_property

import jax
import numpy as np
import pandas as pd
import xarray as xr

from bayes_barents.equations.maturation import proportion_spawning
from bayes_barents.formatting import estimate, year_ranges
from bayes_barents.inference.result import Fit
from bayes_barents.models.cohort import published as printed_estimates
from bayes_barents.models.cohort.observations.march import shares_from
from bayes_barents.models.common.draws import flat
from bayes_barents.models.common.ogive import ogive
from bayes_barents.models.common.surveys import LENGTHS
from bayes_barents.reporting.document import Block, Figure, Panel, Table
from bayes_barents.reporting.figures import drawing
from bayes_barents.reporting.sections.fit import FitSection
from bayes_barents.reporting.sections.models.ogive import flat_ogive

_DOTS = 800
_SAFE_CHANCE = 0.8


class CohortSection(FitSection):
    about_the_prior = (
        "Parents and recruits follow from the surveys, which their prior already has. Their "
        "intervals come from the assumed survey error, which a large catch magnifies in what is "
        "left.",
    )

    def variant(self) -> str:
        return "least squares" if self.fit.spec.options.uses_ratios else ""

    def results(self) -> list[str]:
        fit = self.fit
        posterior, options = fit.group("posterior"), fit.spec.options
        years = fit.group("constant_data").survey_year.to_numpy()
        who = "capelin mature at" if options.is_knife_edge else "half of the capelin mature at"
        when = " in a usual year" * options.mortality_varies
        sentences = [
            f"By the cohorts in the surveys of {year_ranges([*years, *(years + 1)])}, {who} "
            f"{estimate(posterior.maturing_length, 'cm')}, and natural mortality is "
            f"{estimate(posterior.natural_mortality, 'a month')}{when}."
        ]
        if "returning_share" in posterior and posterior.returning_share.std() > 0:
            returning = estimate(100 * posterior.returning_share, "per cent")
            sentences.append(f"Of the fish that are long enough, {returning} skip spawning.")
        sentences += caveats(fit)
        if "yearly_maturing_length" in posterior:
            medians = posterior.yearly_maturing_length.median(("chain", "draw"))
            sentences.append(
                f"By the spawners' ages in March, the years' median maturing lengths run from "
                f"{medians.min():.1f} to {medians.max():.1f} cm."
            )
        return sentences

    @cached_property
    def figure(self) -> Figure | None:
        posterior = self.fit.group("posterior")
        panels = [
            _series(posterior[name], title, label)
            for name, title, label in (
                ("spawning_biomass", "Parent stock at the end of April", "Thousand tonnes (kt)"),
                ("recruits", "Their young, at age 2", "Billions"),
            )
            if name in posterior
        ]
        caption = f"By year of spawning. {drawing.INTERVAL_KEY} " + (
            "What cod ate is taken off, but for catch advice use the assessment's SSB."
            if "winter_mortality" in posterior
            else "Cod are not modelled, so these parents are not the SSB of catch advice."
        )
        return Figure(panels, caption) if panels else None

    def explain(self, published: pd.DataFrame) -> list[str]:
        return explanations(self.fit, published)

    def findings(self) -> list[Block]:
        fit = self.fit
        caption = (
            "A lower maturing length leaves fewer immature fish, and so less for mortality to "
            "explain. The ogive is shown with its 90% band, in classes of 0.5 cm."
        )
        figure = Figure([_ridge(fit), _ogive(fit)], caption)
        return [Block("Maturation against mortality", [figure, _by_age(fit)]), *_march_ages(fit)]


def caveats(fit: Fit) -> list[str]:
    return [*_pull_of_spawning(fit), *flat_ogive(fit)]


def _pull_of_spawning(fit: Fit) -> list[str]:
    if "spawned" not in fit.group("observed_data"):
        return []
    chance = fit.group("posterior").chance_of_lasting.mean(("chain", "draw")).to_series()
    narrow = chance.index[chance < _SAFE_CHANCE]
    return [
        f"In {year_ranges(narrow)} the catch came close to all the spawners that the survey "
        "shows. That some were left pulls maturing length and mortality down, perhaps by more than "
        "their intervals show. Compare a fit with options.spawning_is_evidence=false."
    ] * bool(len(narrow))


def _by_age(fit: Fit) -> Table:
    expected = fit.group("posterior").expected_survivors.median(("chain", "draw"))
    ratios = (fit.group("observed_data").survivors / expected).to_series()
    rows = [
        [str(age).capitalize(), str(len(of)), str((of > 1).sum()), f"{of.median():.2f}"]
        for age, of in ratios.groupby(lambda cohort: cohort.split(", ")[1])
    ]
    return Table(
        ["Counted again at", "Cohorts", "More than predicted", "Surveyed ÷ predicted, median"],
        "lrrr",
        rows,
        "All ages share one mortality and ogive. A ratio far from 1 says that they do not suit "
        "that age, though a widely scattered count has its median below its mean.",
    )


def _march_ages(fit: Fit) -> list[Block]:
    if "age_composition" not in fit.observations:
        return []
    seen = shares_from(fit.group("observed_data").age_composition.to_numpy())
    replicates = fit.group("posterior_predictive").age_composition
    fitted = shares_from(replicates.mean(("chain", "draw")).to_numpy())
    rows = [
        [str(year + 1), *(" : ".join(f"{abs(100 * share):.0f}" for share in of) for of in shares)]
        for year, *shares in zip(
            fit.group("posterior").march_year.to_numpy(),
            *(seen[:, 0], fitted[:, 0], seen[:, 1], fitted[:, 1]),
            strict=True,
        )
    ]
    headers = ["Year", "March catch", "Fitted", "Autumn survey", "Fitted"]
    caption = (
        "Per cent at ages 3, 4 and 5. Each set enters the fit as two contrasts: age 3 against 4, "
        "and both against 5."
    )
    return [Block("The spawners' ages", [Table(headers, "lrrrr", rows, caption)])]


def explanations(fit: Fit, published: pd.DataFrame) -> list[str]:
    missed = {*published.variable[~published.inside & ~published.is_input.astype(bool)]}
    sentences = []
    if missed & {"natural_mortality", "yearly_mortality", "maturing_length"}:
        sentences.append(
            "Here a heavy catch that left spawners speaks for a low mortality; "
            "options.spawning_is_evidence=false shows by how much. "
            * ("spawned" in fit.group("observed_data"))
            + "The paper takes a knife edge, on 1973–80. Its least squares divides by the "
            "observation, which favours predicting too few fish, and so a high mortality."
        )
    if "spawning_biomass" in missed:
        sentences.append(
            "The parents are a small difference between a mature stock and a catch. The paper had "
            "the catch by month and age, and does not print it."
            + " It does not take off what cod eat; options.cod_predation=false does the same."
            * ("winter_mortality" in fit.group("posterior"))
        )
    if "cohort_mortality" in missed:
        sentences.append(
            "The paper's mortalities by age use a maturing length for each year, from March ages "
            "that it does not print. These use one ogive for all years, which matters most for "
            "the older fish."
        )
    if "yearly_maturing_length" in missed:
        sentences.append("The paper's March ages are not printed, and may differ from these.")
    return sentences


def _series(variable: xr.DataArray, title: str, label: str) -> Panel:
    draws = flat(variable)
    axes = drawing.new_axes(title, "", label)
    places = drawing.year_places(axes, variable[variable.dims[-1]].to_numpy())
    drawing.intervals(axes, places, draws, drawing.BLUE, "")
    axes.set_ylim(bottom=0)
    return drawing.finish(axes, f"{title}, by year")


def _ridge(fit: Fit) -> Panel:
    posterior = fit.group("posterior")
    length, mortality = (flat(posterior[n]) for n in ("maturing_length", "natural_mortality"))
    step = max(len(length) // _DOTS, 1)
    axes = drawing.new_axes("The ridge", "Maturing length (cm)", "Mortality (per month)")
    axes.plot(length[::step], mortality[::step], ".", markersize=2.5, alpha=0.6, label="Posterior")
    printed = {p.variable: p.value for p in printed_estimates(fit.spec.options)}
    axes.plot(
        printed["maturing_length"],
        printed["natural_mortality"],
        label="Paper",
        **drawing.PAPER_MARKER,
    )
    return drawing.finish(axes, "Draws of natural mortality against maturing length")


def _ogive(fit: Fit) -> Panel:
    posterior = fit.group("posterior")
    intensity = None
    if not fit.spec.options.is_knife_edge:
        intensity = flat(posterior.maturation_intensity)
    shares = jax.vmap(ogive)(flat(posterior.maturing_length), intensity)
    if "returning_share" in posterior:
        shares = proportion_spawning(shares, flat(posterior.returning_share)[:, None])
    axes = drawing.new_axes("The ogive", "Length in autumn (cm)", "Share that matures")
    drawing.band(axes, LENGTHS, np.asarray(shares), drawing.BLUE, "")
    axes.set(xlim=(9, 19), ylim=(0, 1.02))
    return drawing.finish(axes, "The share that matures, by length")
