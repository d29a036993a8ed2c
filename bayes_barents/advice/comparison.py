"""Several fits by label: their advice side by side, and a bridge from the first to each other."""

from collections.abc import Mapping
from functools import cached_property

import pandas as pd

from bayes_barents.advice.basis import Basis
from bayes_barents.advice.bridge import Bridge, bridge
from bayes_barents.advice.rule import ADVICE_COLUMNS, Advice, advise, check_rule
from bayes_barents.errors import InputError, require_kind
from bayes_barents.inference.result import Fit


class Comparison:
    """A fit that gives no advice is still compared in all else.

    Attributes
    ----------
    advice
        By label, of the fits that give any.
    remarks
        Why a fit has no advice, or no bridge.
    """

    def __init__(
        self, fits: Mapping[str, Fit], escapement: float = 200, risk: float = 0.05
    ) -> None:
        for label, fit in fits.items():
            require_kind(label, str, 'Fits to compare have labels of text, as {"2024": fit}')
            require_kind(fit, Fit, "A comparison needs a Fit, from `fit` or `load_fit`")
        if len(fits) < 2:
            raise InputError("A comparison needs two fits or more.")
        check_rule(escapement, risk)
        self.fits, self.escapement, self.risk = dict(fits), escapement, risk
        self.advice: dict[str, Advice] = {}
        self.remarks: list[str] = []
        for label, fit in fits.items():
            try:
                if fit.converged:
                    self.advice[label] = advise(fit, escapement, risk)
            except InputError as error:
                self.remarks.append(f"{label} gives no advice. {error}")
        self.bridges: list[Bridge] = []
        labels = [*self.advice]
        for label in labels[1:]:
            ends = fits[labels[0]], fits[label]
            try:
                self.bridges.append(bridge(*ends, escapement, risk, labels=(labels[0], label)))
            except InputError as error:
                self.remarks.append(f"There is no bridge to {label}. {error}")

    @property
    def table(self) -> pd.DataFrame:
        """The rows of comparison.csv: `label`, and then those of each advice.csv."""
        columns = ["label", *ADVICE_COLUMNS]
        tables = [advice.table.assign(label=label) for label, advice in self.advice.items()]
        return (
            pd.concat(tables, ignore_index=True)[columns]
            if tables
            else pd.DataFrame(columns=columns)
        )

    @cached_property
    def bases(self) -> dict[str, Basis]:
        fits = {label: self.fits[label] for label in self.advice}
        return {
            label: Basis(fit, fit.spec, self.escapement, self.risk) for label, fit in fits.items()
        }
