"""The strategies on a fit of the assessment: escapements and minimum quotas, in the report."""

from collections.abc import Iterable, Iterator

import pandas as pd

from bayes_barents.advice.rule import B_LIM_KT
from bayes_barents.formatting import MISSING, estimate, listing, percent
from bayes_barents.reporting.document import Block, Figure, Panel, Table
from bayes_barents.reporting.figures import drawing
from bayes_barents.reporting.figures.drawing import styles
from bayes_barents.reporting.sections.simulation import SimulationSection
from bayes_barents.simulation.result import Simulation

_SURVEY = ["survey_bias", "assumed_cv_factor"]


class HarvestRulesSection(SimulationSection):
    def __init__(self, simulation: Simulation) -> None:
        record, rules = simulation.record, simulation.rules()
        self._unfished, self._fished = rules.iloc[0], rules.iloc[1:]
        failed = "NOT CONVERGED: a fit behind these strategies. Their figures cannot be trusted."
        alerts = [failed * (not simulation.converged), record["approximation"], *record["cautions"]]
        results = _summary(self._unfished, self._fished)
        super().__init__(simulation, "Harvest control rules", filter(None, alerts), results)

    def source(self) -> str:
        return (
            "This is a management strategy evaluation (MSE). The true stock, or operating model, "
            "is a fit of the assessment, and the working group's method sets each year's total "
            "allowable catch (TAC)."
        )

    def findings(self) -> list[Block]:
        options, catches = (
            self.simulation.record["options"],
            self.simulation.group("draws").mean_catch,
        )
        headers = [
            "Escapement (kt)",
            "Minimum quota (kt)",
            "P(SSB < B_lim)",
            "When open",
            "Collapse",
            "Closed",
            "Mean catch (kt)",
            "Median (90%)",
        ]
        caption = (
            "P(SSB < B_lim) is the share of all years with an SSB under B_lim, ± its Monte Carlo "
            "error. “When open” is that share among the years with a TAC. “Collapse” is the chance "
            f"of {options['collapse_years']} years in a row under B_lim, and “Closed” is the share "
            "of years without a TAC. The last column gives the median and 90% interval of the "
            "sequences' mean catches."
        )
        blocks = []
        for survey, rules in self._fished.groupby(_SURVEY, sort=False):
            rows = (
                (
                    f"{r.escapement_kt:,g}",
                    f"{r.minimum_quota_kt:,g}" if r.minimum_quota_kt else "none",
                    f"{percent(r.p_below_blim, 1)} ± {100 * r.p_below_blim_error:.1f}",
                    MISSING if r.p_closed == 1 else percent(r.p_below_blim_when_open, 1),
                    percent(r.collapse_risk),
                    percent(r.p_closed),
                    f"{r.capelin_catch_kt:,.0f}",
                    estimate(catches.sel(rule=r.rule)),
                )
                for r in rules.itertuples()
            )
            panels = [self._panel(rules, "p_below_blim"), self._panel(rules, "capelin_catch_kt")]
            figure = Figure(panels, "Each line has one minimum quota, in kt. Grey is no fishing.")
            title = f"With {_survey_in_words(*survey)}"
            blocks.append(Block(title, [figure, Table(headers, "r" * 8, rows, caption)]))
        return blocks

    def _panel(self, rules: pd.DataFrame, column: str) -> Panel:
        is_risk = column == "p_below_blim"
        title = f"Years with an SSB under {B_LIM_KT} kt" if is_risk else "Mean catch"
        axes = drawing.new_axes(title, "Escapement (kt)", "Per cent" if is_risk else "kt")
        scale = 100 if is_risk else 1
        for (least, of), style in zip(rules.groupby("minimum_quota_kt"), styles(), strict=False):
            label = f"{least:g}" if least else "None"
            axes.plot(of.escapement_kt, scale * of[column], marker="o", ms=3, label=label, **style)
        if is_risk:
            axes.axhline(
                100 * self._unfished.p_below_blim, color=drawing.GREY, linewidth=2, zorder=0
            )
        axes.set_ylim(0, 1.08 * scale * self._fished[column].max() + 1e-9)
        return drawing.finish(axes, f"{title}, by escapement and minimum quota")

    def assumptions(self) -> Iterable[str]:
        record = self.simulation.record
        options, cv = record["options"], record["true_survey_cv"]
        assumed = listing(f"{cv * factor:.2f}" for factor in options["assumed_cv_factor"])
        return [
            f"Each of {options['sequences']:,} sequences is one posterior draw, run on from its "
            f"last survey for {options['years']} years with the assessment's equations and process "
            f"errors. The first {options['dropped_years']} years are not counted. All rules meet "
            "the same random numbers.",
            "The cod repeat their recorded history from a random year on, and do not respond to "
            "the capelin. Herring, temperature and any other covariates are random.",
            f"By the fit, the surveyed biomass above 14 cm has a CV of about {cv:.2f}. The advice "
            f"assumes a CV of {assumed}. For comparison, the working group's CVs by age amount to "
            f"{record['captool_survey_cv']:.2f} for the last survey.",
            "The advice projects each survey as the working group does, with the same list of "
            "autumn mortalities in every year. Every survey is complete, and its fish above 14 cm "
            f"are taken to mature. The accepted risk is {100 * options['risk']:g}%.",
            "A minimum quota is granted whatever the forecast. The whole TAC is caught, from the "
            "maturing stock in winter, as long as any is left.",
            "Recruitment never falls to nothing in the assessment, so a collapsed stock can always "
            "recover. The risk of a minimum quota may therefore be understated.",
        ]


def _summary(unfished: pd.Series, fished: pd.DataFrame) -> Iterator[str]:
    yield (
        f"With no fishing at all, the spawning-stock biomass (SSB) is under B_lim ({B_LIM_KT} kt) "
        f"in {percent(unfished.p_below_blim, 1)} of the years."
    )
    for survey, rules in fished.groupby(_SURVEY, sort=False):
        least = rules.minimum_quota_kt.min()
        plain, others = (
            rules[rules.minimum_quota_kt == least],
            rules[rules.minimum_quota_kt > least],
        )
        sentence = (
            f"With {_survey_in_words(*survey)}, escapements of "
            f"{listing(f'{kt:,g}' for kt in plain.escapement_kt)} kt"
            + f" and a minimum quota of {least:,g} kt"
            * bool(least)
            + f" give risks of {listing(percent(p, 1) for p in plain.p_below_blim)}. The fishery "
            f"is closed in {listing(map(percent, plain.p_closed))} of the years, and the mean "
            f"catch is {listing(f'{kt:,.0f}' for kt in plain.capelin_catch_kt)} kt."
        )
        if len(others):
            low, high = (percent(p, 1) for p in others.p_below_blim.agg(["min", "max"]))
            span = low if low == high else f"{low} to {high}"
            quotas = listing(f"{kt:,g}" for kt in others.minimum_quota_kt.unique())
            sentence += f" Under minimum quotas of {quotas} kt, the risk is {span}."
        yield sentence


def _survey_in_words(bias: float, factor: float) -> str:
    survey = "an unbiased survey"
    if bias != 1:
        survey = f"a survey that reads {percent(abs(bias - 1))} {'high' if bias > 1 else 'low'}"
    error = "is known" if factor == 1 else f"is taken as {factor:g} times what it is"
    return f"{survey} whose CV {error}" if bias == 1 else f"{survey} and whose CV {error}"
