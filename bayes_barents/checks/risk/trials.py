"""The pieces of `check risk`: simulate a history, fit it, advise, and score against the truth."""

from typing import Any

import numpy as np

from bayes_barents.advice.counterpart import counterpart
from bayes_barents.advice.rule import B_LIM_KT, largest_catch
from bayes_barents.checks.risk.operating_models import OPERATING_MODELS
from bayes_barents.checks.risk.sampling import sampled
from bayes_barents.checks.risk.stock import TrueStock
from bayes_barents.datasets.dataset import Dataset
from bayes_barents.errors import InputError
from bayes_barents.inference.refitting import Refitter
from bayes_barents.inference.result import Fit
from bayes_barents.models.assessment.data.history import history_of
from bayes_barents.models.assessment.projection import project
from bayes_barents.models.assessment.quantities import quantities
from bayes_barents.models.captool.data.inputs import inputs_of
from bayes_barents.models.captool.projection import fresh_conditions, winters_of
from bayes_barents.models.common.draws import flat
from bayes_barents.runtime.job import Work
from bayes_barents.specification.definition import Specification
from bayes_barents.specification.resolving import specify

SHORT_RUN = {"chains": 2, "tune": 300, "draws": 300, "max_extensions": 0}
# The rule promises nothing for a closed fishery, so a history must end in a survey of some size.
# The upper bound is the largest on record.
LAST_SURVEY_KT = (600, 4000)
_MOST_TRIES = 500
_PROJECTIONS_A_DRAW, _CAPTOOL_REPEATS = 30, 4
# A list of mortalities or of missed areas is the real stock's, so a history does not take those.
_CAPTOOL_SETTINGS = (
    "captool_replicates",
    "captool_survey_cv",
    "captool_suitability",
    "captool_svalbard",
)
# With so many fish every age has a mean length, so any history fits into that model.
_ABUNDANT = 1e8


def trial_runner(
    spec: Specification, data: Dataset, seed: int, escapement: float, risk: float
) -> Work:
    """The work on a piece, which is the numbers of an operating model and of a replicate."""
    return Trials(spec, data, seed, escapement, risk).run


class Trials:
    """A history follows from the seed and the data's design, so all forms meet the same ones."""

    def __init__(
        self, spec: Specification, data: Dataset, seed: int, escapement: float, risk: float
    ) -> None:
        self._history, self._seed = history_of(data, spec.options), seed
        self._escapement, self._risk = escapement, risk
        self._spec = specify(spec, {"options": {"survey_series": "main"}, "sampler": SHORT_RUN})
        self._refitter = Refitter(self._spec, self.simulated(0, 0, _ABUNDANT)[1])
        self._captool = _counterpart_of(spec, data)

    def simulated(self, model: int, replicate: int, scale: float = 1) -> tuple[TrueStock, Dataset]:
        """The true stock, and what was observed of it."""
        for attempt in range(_MOST_TRIES):
            rng = np.random.default_rng([self._seed, replicate, attempt])
            truth = OPERATING_MODELS[model].drawn(rng)
            stock = TrueStock(truth, self._history, rng)
            if LAST_SURVEY_KT[0] <= stock.years[-1].surveyed_kt <= LAST_SURVEY_KT[1]:
                return stock, sampled(stock, truth, self._history, rng, scale)
        raise InputError(
            f"None of {_MOST_TRIES} simulated stocks ends with {LAST_SURVEY_KT[0]} kt in its "
            "last survey. Are the fit's cod in the right unit?"
        )

    def run(self, piece: tuple[int, int]) -> dict[str, Any]:
        """The advice, its true risk, and how the estimates of SSB stand to the truth."""
        stock, data = self.simulated(*piece)
        seed = int(np.random.SeedSequence([self._seed, *piece]).generate_state(1)[0])
        spec = specify(self._spec, {"sampler": {"seed": seed}})
        judged = {"spawning_biomass": quantities(spec.options)["spawning_biomass"]}
        fit = self._refitter.fit(spec, data, judged)
        posterior, rng = fit.group("posterior"), np.random.default_rng(seed)
        projection = project(posterior, data, spec, rng, _PROJECTIONS_A_DRAW)
        catch = largest_catch(projection, self._escapement, self._risk)

        true = np.array([year.ssb_kt for year in stock.years])[stock.early_years :]
        draws = flat(posterior.spawning_biomass)[:, stock.early_years :]
        low, median, high = np.quantile(draws, [0.05, 0.5, 0.95], axis=0)
        is_inside, is_collapsed = (low <= true) & (true <= high), true < B_LIM_KT
        return {
            "catch_kt": catch,
            "true_risk": stock.risk_of(catch, self._escapement),
            "coverage": is_inside.mean(),
            "years_above_blim": (~is_collapsed).sum(),
            "inside_above_blim": is_inside[~is_collapsed].sum(),
            "ssb_ratio": np.median(median / np.maximum(true, 1e-9)),
            "ess": fit.summary().ess_bulk.iloc[-1],
            "has_diverged": fit.group("sample_stats").diverging.any().item(),
            **self._by_captool(stock, data, rng),
        }

    def _by_captool(
        self, stock: TrueStock, data: Dataset, rng: np.random.Generator
    ) -> dict[str, float]:
        """The working group's advice from the same data, and its true risk."""
        catch = risk = np.nan
        if fit := self._captool:
            tables = {**data, **fit.data.only(_CAPTOOL_SETTINGS)}
            inputs = inputs_of(Dataset(data.name, tables, {}), fit.spec.options)
            drawn = fresh_conditions(fit.group("posterior"), inputs.lists, rng, _CAPTOOL_REPEATS)
            catch = largest_catch(winters_of(drawn, inputs), self._escapement, self._risk)
            risk = stock.risk_of(catch, self._escapement)
        return {"captool_catch_kt": catch, "captool_true_risk": risk}


def _counterpart_of(spec: Specification, data: Dataset) -> Fit | None:
    try:
        return counterpart(spec, data)
    except InputError:
        return None
