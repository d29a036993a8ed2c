"""The working group's method in the report, and on the advice sheet."""

from functools import cached_property

from bayes_barents.advice.rule import Advice
from bayes_barents.formatting import estimate, interval, number
from bayes_barents.models.captool.data.inputs import inputs_of
from bayes_barents.models.captool.observations import MEDIANS, published_winters
from bayes_barents.reporting.cells import figure_of
from bayes_barents.reporting.document import Alert, Block, Checklist, Figure, Table
from bayes_barents.reporting.sections.advice import fan_panel, risk_panel
from bayes_barents.reporting.sections.basis import rests_on_block
from bayes_barents.reporting.sections.fit import FitSection
from bayes_barents.reporting.sections.fit_checks import (
    assumptions_block,
    diagnostics_block,
    provenance_block,
)

_CAPTION = "Lines are medians, and the paler band is the 90% interval."


class CaptoolSection(FitSection):
    """Nothing of the coming winter is fitted, so it has no checks of fit to the data."""

    def results(self) -> list[str]:
        if not self.winter:
            return []
        year, forecast = self.winter.year, self.forecast.droplevel(1)
        maturing, consumption, ssb = (
            figure_of(forecast.loc[name], "kt")
            for name in ("maturing_biomass", "consumption", "spawning_biomass")
        )
        return [
            f"On 1 October {year - 1} the maturing stock was {maturing}. With no catch, cod would "
            f"eat {consumption} of it in the winter, and {ssb} would spawn in {year}."
        ]

    def doubts(self) -> dict[str, str]:
        inputs = inputs_of(self.fit.data, self.fit.spec.options)
        is_raised = len({*inputs.area_ratios.values}) > 1
        found = {"survey": "with the area that it missed"} if is_raised else {}
        if inputs.cod.year <= inputs.year:
            found["cod"] = f"carried forward from {inputs.cod.year} with no added error"
        return found

    @cached_property
    def figure(self) -> Figure | None:
        advice = self.advice
        return Figure([fan_panel(advice), risk_panel(advice)], _CAPTION) if advice else None

    def sheet_figure(self, advice: Advice) -> Figure:
        return Figure([fan_panel(advice, 2.6), risk_panel(advice, 2.6)], _CAPTION)

    @cached_property
    def blocks(self) -> list[Block]:
        fit = self.fit
        return [
            *[Block("", [*map(Alert, self.alerts)])] * bool(self.alerts),
            Block("Acceptance checklist", [Checklist(fit.convergence, []), *fit.extensions]),
            *([rests_on_block(self.bases(), self.doubts())] if self.winter else []),
            *([self._calibration(), diagnostics_block(fit)] if fit.approximation else []),
            assumptions_block(fit),
            provenance_block(fit),
        ]

    def _calibration(self) -> Block:
        fit, posterior = self.fit, self.fit.group("posterior")
        published = published_winters(inputs_of(fit.data, fit.spec.options))[[*MEDIANS]]
        fitted = fit.summary().query("variable == 'fitted_median'").itertuples()
        rows = (
            (r.group, f"{kt:,g}", number(r.q50, r.q95), interval(r.q05, r.q95))
            for r, kt in zip(fitted, published.to_numpy().ravel(), strict=True)
        )
        sentence = (
            f"The maximum consumption rate is {estimate(posterior.max_consumption, 'kt')} a month "
            "for a billion cod of 1 kg, and the half-saturation biomass is "
            f"{estimate(posterior.predation_half_biomass, 'kt')}."
        )
        caption = (
            "The official medians in kt, with the advised catch taken. Four figures set three "
            "parameters and the error of each winter's cod, so a close fit shows little."
        )
        table = Table(["Median of", "Published", "Fitted", "90% interval"], "lrrr", rows, caption)
        return Block("The calibration of predation", [sentence, table])
