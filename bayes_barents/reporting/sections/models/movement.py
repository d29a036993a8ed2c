"""The calibrated movement in the report."""

import numpy as np
import pandas as pd

from bayes_barents.formatting import estimate, number, percent, year_ranges
from bayes_barents.reporting.document import Block, Table
from bayes_barents.reporting.sections.fit import FitSection


class MovementFitSection(FitSection):
    def results(self) -> list[str]:
        of = self.fit.group("posterior")
        return [
            *self._against_baselines(),
            f"Calibrated to the years from the autumns of {year_ranges(of.start_year)}, immature "
            f"capelin move on in winter while the water is below "
            f"{estimate(of.capelin_winter_temperature, '°C')}, and cod turn south below "
            f"{estimate(of.cod_lower_temperature, '°C')}.",
            f"Other food gives cod a feeding level of {estimate(of.other_food)}. The hindcast "
            "check tells whether this rule forecasts better than the paper's, or than no movement.",
        ]

    def _against_baselines(self) -> list[str]:
        if "mismatch" not in (posterior := self.fit.group("posterior")):
            return []
        given, own = self.fit.group("constant_data"), posterior.mismatch.mean("survey")
        staying, uniform = (float(given[f"{of}_mismatch"].mean()) for of in ("staying", "uniform"))
        verdict = "does better than" if own.median() < staying else "does not beat"
        return [
            f"In the fitted years, the calibrated rule {verdict} fish that stay where they are. "
            f"Its mismatch with the stations' shares, where 0 is perfect, is {estimate(own)}, "
            f"against {staying:.2f} for staying put and {uniform:.2f} for a uniform sea."
        ]

    def explain(self, published: pd.DataFrame) -> list[str]:
        return [
            "The paper's figures are its rule 10, the best of fifteen that were tried on 1990–96. "
            "The priors were set to cover all fifteen."
        ]

    def findings(self) -> list[Block]:
        posterior, given = self.fit.group("posterior"), self.fit.group("constant_data")
        gaps = (posterior.level - posterior.emulated.mean("start_year")).transpose("feature", ...)
        columns = (given.emulator_explains.values, given.emulator_lasting_error.values, gaps.values)
        rows = (
            [str(name).capitalize(), percent(max(share, 0)), number(error), estimate(np.ravel(gap))]
            for name, share, error, gap in zip(given.feature.values, *columns, strict=True)
        )
        caption = (
            "Places are in km, temperatures in °C, growth on the log scale and a mismatch from 0 "
            "to 1. The emulator is scored on runs that it "
            "was not given. The last column is how far the surveys lie from the calibrated "
            "simulator in every year: a large one is something that no rule can reproduce."
        )
        headers = ["Feature", "Emulator explains", "Its persistent error", "Survey less simulator"]
        return [Block("What is compared", [Table(headers, "lrrr", rows, caption)])]
