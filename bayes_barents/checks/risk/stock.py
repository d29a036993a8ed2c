"""A true stock for `check risk`, run forward through the years and the cod of a fit."""

from typing import NamedTuple

import jax
import numpy as np

from bayes_barents.checks.risk.operating_models import Truth
from bayes_barents.datasets.sizes import GRAMS_AT_14_CM
from bayes_barents.equations.winter import Predation, Winter, through_winter
from bayes_barents.models.assessment.data.history import History
from bayes_barents.models.assessment.data.surveys import ABOVE_14_CM
from bayes_barents.models.common.surveys import LENGTHS

# What all operating models share. The values give a stock of about the real one's size.
# Errors are standard deviations on the log scale.
GRAMS = GRAMS_AT_14_CM * (LENGTHS / 14) ** 3.5
_FIRST_ADULTS, _FIRST_SSB_KT = np.array([140.0, 35.0, 3.0]), 500.0
_MAX_RECRUITS, _HALF_SSB_KT, _RECRUITMENT_SD, _RECRUITMENT_AUTOCORRELATION = 150, 50, 0.8, 0.6
_RECORD_RECRUITS = 450  # billions, in a year of typical mortality
_MORTALITY_SD, _MORTALITY_AUTOCORRELATION, _SURVIVAL_SD = 0.5, 0.5, np.array([0.2, 0.4])
_USUAL_CM, _CROWDING_CM = np.array([9.5, 13.0, 15.2, 16.4]), np.array([0, 0.9, 0.3, 0])
_LENGTH_SD, _SPREAD_CM = 0.4, 1.2
_PREDATION_SD = 0.4  # with the error of the recorded cod
_AGE_SD, _BY_AGE = np.array([0.45, 0.15, 0.15, 0.15]), np.array([0.7, 1, 1, 1])
# The fleet takes this share of what the survey finds beyond the threshold, if it is there.
_HARVEST, _THRESHOLD_KT, _MOST_TAKEN = 0.3, 600, 0.9
_PROJECTIONS = 20_000

_through_winter = jax.jit(through_winter)


class TrueYear(NamedTuple):
    """A survey and the winter after it."""

    surveyed: np.ndarray  # billions by age, from 1, and length
    catch_kt: float
    march_kt: float
    ssb_kt: float
    consumption_per_cod: float  # kt for each billion immature cod of 1 kg

    @property
    def surveyed_kt(self) -> float:
        return _above_14_cm(self.surveyed)


class TrueStock:
    """`years` has each survey year. The winter after the last is unfished, and is only one draw."""

    def __init__(self, truth: Truth, history: History, rng: np.random.Generator) -> None:
        self._truth, self._rng, count = truth, rng, len(history.years)
        self._split = np.divide(history.options.catch_split, sum(history.options.catch_split))
        cod = history.predators.arrays(history.springs)
        self._cod = np.asarray(cod.cod_ability + truth.mature_cod_feeding * cod.mature_ability)
        self.early_years = int(truth.early_share * count)
        self.years: list[TrueYear] = []

        adults, parents = _FIRST_ADULTS, [_FIRST_SSB_KT] * 2
        mortality_error, recruitment_error, growth = 0.0, 0.0, 0.0
        for at in range(count):
            self._last_mortality_error = mortality_error
            mortality_error = float(self._next_mortality_error(mortality_error))
            mortality = truth.typical_mortality * np.exp(mortality_error)
            recruitment_error = float(
                self._next(recruitment_error, _RECRUITMENT_SD, _RECRUITMENT_AUTOCORRELATION)
            )
            at_two = _MAX_RECRUITS * parents[-2] / (_HALF_SSB_KT + parents[-2])
            at_two = min(at_two * np.exp(recruitment_error), _RECORD_RECRUITS)
            age_1 = at_two * np.exp(12 * truth.typical_mortality)

            crowding = np.log((100 + adults.sum()) / 300)
            growth = float(self._next(growth, _LENGTH_SD, 0.5))
            means = _USUAL_CM - _CROWDING_CM * crowding + growth + rng.normal(0, _LENGTH_SD, 4)
            shares = np.exp(-(((LENGTHS - means[:, None]) / _SPREAD_CM) ** 2) / 2)
            fish = shares / shares.sum(axis=1, keepdims=True) * np.append(age_1, adults)[:, None]

            length = truth.maturing_length + truth.maturing_length_crowding * crowding
            length += rng.normal(0, truth.maturing_length_sd)
            ogive = 1 / (1 + np.exp(4 * truth.maturation_intensity * (length - LENGTHS)))
            maturity = (1 - truth.returning_share) * ogive
            self._maturing_kt = float((fish[1:] @ (maturity * GRAMS)).sum())
            self.years.append(self._observed_year(at, fish, mortality))

            parents.append(self.years[-1].ssb_kt)
            older = fish[1:3] @ (1 - maturity) * np.exp(rng.normal(0, _SURVIVAL_SD))
            adults = np.append(age_1, older) * np.exp(-12 * mortality)

    def risk_of(self, catch_kt: float, escapement: float) -> float:
        """The true chance that this catch leaves under the escapement in the coming spring.

        The maturing stock of the last October is given, and its mortality and predation are not.
        """
        errors = self._next_mortality_error(np.full(_PROJECTIONS, self._last_mortality_error))
        mortality = self._truth.typical_mortality * np.exp(errors)
        cod = self._cod[-1] * self._rng.lognormal(0, _PREDATION_SD, _PROJECTIONS)
        ssb = np.asarray(self._winter(mortality, cod, catch_kt).balance[-1])
        return float(((ssb < escapement) | (ssb <= 0)).mean())

    def _observed_year(self, at: int, fish: np.ndarray, mortality: float) -> TrueYear:
        truth, rng, is_early = self._truth, self._rng, at < self.early_years
        catchability = truth.survey_catchability * (truth.early_catchability if is_early else 1)
        errors = rng.lognormal(0, np.sqrt(np.log1p(truth.survey_cv**2))) * rng.lognormal(0, _AGE_SD)
        surveyed = fish * (catchability * _BY_AGE * errors)[:, None]

        cod = self._cod[at] * rng.lognormal(0, _PREDATION_SD)
        unfished = float(self._winter(mortality, cod, 0.0).balance[-1])
        wanted = _HARVEST * max(_above_14_cm(surveyed) - _THRESHOLD_KT, 0)
        if is_early and truth.early_harvest:
            wanted = truth.early_harvest * unfished
        catch = min(wanted, _MOST_TAKEN * unfished) * (at < len(self._cod) - 1)
        winter = self._winter(mortality, cod, catch)
        march, april = (max(float(kt), 0) for kt in winter.balance[-2:])
        return TrueYear(surveyed, catch, march, april, float(winter.consumption) / self._cod[at])

    def _winter(
        self, mortality: float | np.ndarray, cod: float | np.ndarray, catch: float
    ) -> Winter:
        truth = self._truth
        predation = Predation(
            truth.max_consumption * cod,
            truth.predation_half_biomass,
            truth.predation_shape,
            truth.other_predation,
        )
        january = self._maturing_kt * np.exp(-3 * truth.autumn_mortality_ratio * mortality)
        return _through_winter(january, predation, catch * self._split)

    def _next_mortality_error(self, last: float | np.ndarray) -> np.ndarray:
        return self._next(last, _MORTALITY_SD, _MORTALITY_AUTOCORRELATION)

    def _next(self, last: float | np.ndarray, sd: float, correlation: float) -> np.ndarray:
        """A step of an AR(1) process."""
        return np.asarray(self._rng.normal(correlation * last, sd * np.sqrt(1 - correlation**2)))


def _above_14_cm(fish: np.ndarray) -> float:
    return float((fish[1:] @ (ABOVE_14_CM * GRAMS)).sum())
