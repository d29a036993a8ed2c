"""Each kind of observation, declared once: table, timing, prediction, catchability and error."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal

import jax.numpy as jnp
import numpy as np
from jax import Array
from scipy import stats

from bayes_barents.equations.winter import MONTHS
from bayes_barents.models.assessment.data.arrays import (
    AGE_LABELS,
    Cells,
    Inputs,
    finite_cells,
)
from bayes_barents.models.assessment.data.history import History
from bayes_barents.models.assessment.data.indices import log_indices
from bayes_barents.models.assessment.data.surveys import by_year
from bayes_barents.models.assessment.options import Options
from bayes_barents.models.assessment.trajectory import Trajectory, at_places, total_biomass
from bayes_barents.models.assessment.winter import full_ration
from bayes_barents.models.common.surveys import FEW_BILLIONS
from bayes_barents.models.common.survival import FEWEST_SPAWNERS_KT
from bayes_barents.models.common.winter import Parameters
from bayes_barents.runtime.array_types import Values
from bayes_barents.specification.definition import Quantity, Specification

# A table by survey year, and by column if the observation has columns; or one value for all of it.
Term = Callable[[Parameters, Trajectory, Inputs], Values]

_SPAWNING_SURVEY_CV = 0.3  # where the data state no error
_WIDTH_OF_90_PERCENT = 2 * stats.norm.ppf(0.95)
_MARCH = MONTHS.index("March")


@dataclass(frozen=True)
class Observation:
    """A series that the model is fitted to: link(catchability × prediction), plus an error.

    Attributes
    ----------
    name, quantity
        The observed variable's name, and its label in reports.
    table
        The tidy table that it comes from.
    timing
        "survey" is 1 October, dated by its own year. "winter" is the January–March after it.
    read
        The observed values on the scale of `link`, with any variance that the data state. Without
        it, they are the logarithms of the series `name` in the table "survey_indices".
    prediction
        The true quantity that is measured.
    catchability
        The measured over the true quantity.
    error
        The standard deviation on the scale of `link`. The stated variance adds to its square.
    link
        From the natural scale to that on which the errors are added.
    columns
        Their labels, from the options, if it has several values in a year.
    degrees_of_freedom
        Of Student's t, for errors with heavy tails. Without them the errors are normal.
    priors
        Those that nothing else uses. They are left out of a fit that lacks this observation.
    """

    name: str
    quantity: Quantity
    table: str
    timing: Literal["survey", "winter"]
    prediction: Term
    error: Term
    read: Callable[[History], Cells] | None = None
    catchability: Term = lambda p, trajectory, inputs: jnp.ones(())
    link: Callable[[Array], Array] = jnp.log
    columns: Callable[[Options], Sequence[str]] = lambda options: ()
    degrees_of_freedom: float | None = None
    priors: tuple[str, ...] = ()

    def cells(self, history: History) -> Cells:
        """What the data have of it."""
        if self.read:
            return self.read(history)
        rows = history.data.rows(self.table)
        years = history.springs if self.timing == "winter" else history.years
        value, cv = (by_year(rows[rows.series == self.name], of, years) for of in ("value", "cv"))
        return finite_cells(np.log(value), np.log1p(np.nan_to_num(cv) ** 2))

    def expected(
        self, p: Parameters, trajectory: Trajectory, inputs: Inputs
    ) -> tuple[Array, Array]:
        """The centre and scale of each observed value. Any filling is standard normal."""
        given, cells = (p, trajectory, inputs), inputs.observations[self.name]
        table = jnp.multiply(self.catchability(*given), self.prediction(*given))
        error = at_places(jnp.broadcast_to(self.error(*given), table.shape), cells)
        variance = cells.used * (error**2 + cells.variance) + (1 - cells.used)
        return self.link(at_places(table, cells)) * cells.used, jnp.sqrt(variance)


def _by_period(early_and_later: Array, inputs: Inputs) -> Array:
    return jnp.where(inputs.yearly.is_early > 0, early_and_later[0], early_and_later[1])


def autumn_catchability(p: Parameters, trajectory: Trajectory, inputs: Inputs) -> Array:
    """By year and age, apart from the year's own error."""
    age_1 = _by_period(p["age_1_catchability"], inputs)
    by_age = jnp.column_stack([age_1, jnp.ones_like(trajectory.adults)])
    return by_age * (trajectory.coverage / p["acoustic_scaling"])[:, None]


def autumn_catchability_in_year(p: Parameters, trajectory: Trajectory, inputs: Inputs) -> Array:
    """With the error that all ages of a survey share."""
    cv = jnp.where(inputs.yearly.has_cv[:, None] > 0, inputs.yearly.shared_cv, p["survey_cv"])
    sd = jnp.sqrt(jnp.log1p(cv**2) + inputs.coverage.log_sd[:, None] ** 2)
    shared = jnp.exp(sd * p["survey_effect"][:, None] / p["survey_cv"])
    return autumn_catchability(p, trajectory, inputs) * shared


def age_error(p: Parameters, trajectory: Trajectory, inputs: Inputs) -> Array:
    age_1 = _by_period(p["age_1_sd"], inputs)
    return jnp.column_stack([age_1, jnp.full(trajectory.adults.shape, p["age_sd"])])


def _surveyed_above_14_cm(p: Parameters, trajectory: Trajectory, inputs: Inputs) -> Array:
    """kt by adult age. Where the survey has numbers too, this tells only of the fishes' sizes."""
    expected = autumn_catchability_in_year(p, trajectory, inputs) * trajectory.numbers
    billions = jnp.where(inputs.yearly.is_counted > 0, inputs.yearly.surveyed_numbers, expected)
    return billions[:, 1:] * trajectory.flows.grams_above_14_cm


def _error_above_14_cm(p: Parameters, trajectory: Trajectory, inputs: Inputs) -> Array:
    kt = _surveyed_above_14_cm(p, trajectory, inputs)
    uncounted = (1 - inputs.yearly.is_counted[:, 1:]) * kt / kt.sum(axis=1, keepdims=True)
    return jnp.sqrt(p["condition_sd"] ** 2 + (uncounted**2).sum(axis=1) * p["age_sd"] ** 2)


def _stomach_ratio(p: Parameters, trajectory: Trajectory, inputs: Inputs) -> Array:
    """Capelin as a share of an immature cod's weight, over all the days of a winter."""
    when_full = len(MONTHS) * full_ration(p, inputs.switches) * trajectory.feeding_cod
    feeding_level = trajectory.flows.winter.consumption / when_full + p["immature_prey"]
    return p["full_stomach_ratio"] * feeding_level


def _kg_for_each_cod(p: Parameters, trajectory: Trajectory, inputs: Inputs) -> Array:
    """In a winter with stomachs it follows from them, so that they are not counted twice."""
    sampled = inputs.yearly.stomach_ratio / jnp.exp(p["sampling_bias"])
    modelled = _stomach_ratio(p, trajectory, inputs)
    ratio = jnp.where(inputs.yearly.has_stomachs > 0, sampled, modelled)
    return ratio / p["full_stomach_ratio"] * len(MONTHS) * full_ration(p, inputs.switches) / 1000


def _indexed(p: Parameters, trajectory: Trajectory, inputs: Inputs) -> Array:
    """What each of the user's indices measures, in the order of `MEASURES`."""
    flows = trajectory.flows
    winter = (*flows.winter.balance[:-1], flows.ssb_kt, flows.winter.consumption)
    measures = (
        total_biomass(trajectory, inputs),
        flows.maturing_kt,
        trajectory.numbers,
        *(jnp.maximum(kt, 0) + FEWEST_SPAWNERS_KT for kt in winter),
    )
    return jnp.column_stack(measures) @ inputs.index_measures


def _users_indices(name: str, label: str, timing: Literal["survey", "winter"]) -> Observation:
    return Observation(
        name,
        Quantity(label, "log scale"),
        table="survey_indices",
        timing=timing,
        columns=lambda options: [*options.indices],
        read=lambda history: log_indices(history, in_winter=timing == "winter"),
        prediction=_indexed,
        catchability=lambda p, trajectory, inputs: jnp.exp(p["index_log_catchability"]),
        error=lambda p, trajectory, inputs: p["index_sd"],
        priors=("index_log_catchability", "index_sd"),
    )


def spawning_surveys(history: History) -> Cells:
    """The stated error is the larger of those that the CV and the bounds give."""
    table = history.data.rows("capelin_spawning_survey")
    table = table if history.options.spawning_survey else table[:0]
    kt, cv, low, high = (
        by_year(table, name, history.springs) for name in ("biomass_kt", "cv", "low_kt", "high_kt")
    )
    variance = np.fmax(np.log1p(cv**2), (np.log(high / low) / _WIDTH_OF_90_PERCENT) ** 2)
    return finite_cells(
        np.log(np.where(np.isnan(kt), np.sqrt(low * high), kt)),
        np.nan_to_num(variance, nan=np.log1p(_SPAWNING_SURVEY_CV**2)),
    )


OBSERVATIONS = (
    Observation(
        "log_numbers",
        Quantity("Surveyed numbers", "log of billions + 0.1"),
        table="capelin_at_age",
        timing="survey",
        columns=lambda options: AGE_LABELS,
        read=lambda history: finite_cells(*history.surveys.log_numbers),
        prediction=lambda p, trajectory, inputs: trajectory.numbers,
        catchability=autumn_catchability_in_year,
        link=lambda billions: jnp.log(billions + FEW_BILLIONS),
        error=age_error,
    ),
    # A length distribution is taken as exact, so its mean has the process error alone.
    Observation(
        "mean_length",
        Quantity("Mean lengths", "cm"),
        table="capelin_survey",
        timing="survey",
        columns=lambda options: AGE_LABELS[1:],
        read=lambda history: finite_cells(history.surveys.mean_lengths),
        prediction=lambda p, trajectory, inputs: trajectory.expected.lengths,
        link=jnp.asarray,
        error=lambda p, trajectory, inputs: trajectory.spread.lengths,
    ),
    Observation(
        "stated_length",
        Quantity("Mean lengths without a distribution", "cm"),
        table="capelin_at_age",
        timing="survey",
        columns=lambda options: AGE_LABELS[1:],
        read=lambda history: finite_cells(history.surveys.length_hints),
        prediction=lambda p, trajectory, inputs: trajectory.states.lengths,
        link=jnp.asarray,
        error=lambda p, trajectory, inputs: p["stated_length_sd"],
        priors=("stated_length_sd",),
    ),
    Observation(
        "log_above_14_cm",
        Quantity("Surveyed biomass above 14 cm", "log of kt"),
        table="capelin_maturing",
        timing="survey",
        read=lambda history: finite_cells(
            np.log(np.where(history.surveys.has_lengths, np.nan, history.surveys.maturing_kt))
        ),
        prediction=lambda *given: _surveyed_above_14_cm(*given).sum(axis=1),
        error=_error_above_14_cm,
    ),
    Observation(
        "log_stomach_ratio",
        Quantity("Capelin in stomachs", "log of share"),
        table="cod_stomachs",
        timing="winter",
        read=lambda history: finite_cells(
            np.log(history.predators.stomach_ratios(history.springs))
        ),
        prediction=_stomach_ratio,
        catchability=lambda p, trajectory, inputs: jnp.exp(p["sampling_bias"]),
        error=lambda p, trajectory, inputs: p["stomach_sd"],
    ),
    Observation(
        "log_eaten",
        Quantity("Consumption series", "log of kg"),
        table="cod_consumption",
        timing="winter",
        read=lambda history: finite_cells(np.log(history.predators.series_kg(history.springs))),
        prediction=_kg_for_each_cod,
        catchability=lambda p, trajectory, inputs: p["series_calibration"],
        error=lambda p, trajectory, inputs: jnp.sqrt(
            p["series_sd"] ** 2 + (1 - inputs.yearly.has_stomachs) * p["stomach_sd"] ** 2
        ),
        degrees_of_freedom=4,
        priors=("series_calibration", "series_sd"),
    ),
    Observation(
        "log_spawning_survey",
        Quantity("Spawning survey", "log of kt"),
        table="capelin_spawning_survey",
        timing="winter",
        read=spawning_surveys,
        prediction=lambda p, trajectory, inputs: jnp.maximum(
            trajectory.flows.winter.balance[_MARCH], 0
        ),
        catchability=lambda p, trajectory, inputs: (
            p["spawning_survey_catchability"] / p["acoustic_scaling"]
        ),
        link=jnp.log1p,
        error=lambda p, trajectory, inputs: p["spawning_survey_sd"],
        priors=("spawning_survey_catchability", "spawning_survey_sd"),
    ),
    _users_indices("log_autumn_index", "Autumn indices", "survey"),
    _users_indices("log_winter_index", "Winter indices", "winter"),
)


def observed_winters(history: History, *names: str) -> np.ndarray:
    """The springs that have an observation of their winter: of any kind, or of these."""
    kinds = (o for o in OBSERVATIONS if o.timing == "winter" and (o.name in names or not names))
    rows = [
        kind.cells(history).place // (len(kind.columns(history.options)) or 1) for kind in kinds
    ]
    return history.springs[np.unique(np.concatenate(rows))]


def is_last_winter_fitted(history: History, spec: Specification) -> bool:
    """Whether the posterior may know more of the coming winter than the years before it tell."""
    is_extended = spec.extension.has_variables or bool(spec.options.mortality_covariates)
    return is_extended or is_last_winter_observed(history)


def is_last_winter_observed(history: History) -> bool:
    return history.springs[-1] in observed_winters(history)
