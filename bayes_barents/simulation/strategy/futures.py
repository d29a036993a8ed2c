"""Random sequences: each is one draw from the fit, and the years that it then meets."""

from functools import cached_property
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array

from bayes_barents.equations.autoregression import Autoregression
from bayes_barents.equations.observation import error_factor, log_sd
from bayes_barents.inference.result import Fit
from bayes_barents.models.common.draws import flat
from bayes_barents.models.multispecies.form import ByName, form_of
from bayes_barents.models.multispecies.groups import FISH
from bayes_barents.runtime.array_types import Values
from bayes_barents.simulation.strategy.plan import Options
from bayes_barents.simulation.strategy.procedure import Knowledge


class Years(NamedTuple):
    """By calendar year."""

    departures: Values  # (year, series)
    herring: Values
    errors: Values  # (year, species): surveyed over true numbers


class Futures:
    """A sequence's random numbers follow from the seed and its own number alone."""

    def __init__(self, fit: Fit, options: Options, seed: int, group: str = "posterior") -> None:
        self.form = form_of(fit.data, fit.spec.options)
        self.options, self._seed = options, seed
        draws = fit.group(group)
        names = [name for name in (*fit.spec.priors, "partial_correlation") if name in draws]
        self._values = {name: flat(draws[name]) for name in names}
        self._past = flat(draws.departures)
        given = fit.group("constant_data")
        self._herring = given.herring_recruits.to_numpy()
        self._temperature = given.temperature.to_numpy() if "temperature" in given else None

    def sequences(self, numbers: np.ndarray) -> tuple[ByName, Years, Knowledge]:
        """Each with a first axis of sequences. The draws are evenly spaced through the chains."""
        at = numbers * len(self._past) // self.options.sequences
        v = {name: values[at] for name, values in self._values.items()}
        # A year before the first, for the first survey, and the spring after the last.
        years, columns = self.options.years + 2, len(self.form.series) + 1 + len(FISH)
        streams = [np.random.default_rng([self._seed, number]) for number in numbers]
        deviates = np.array([stream.normal(size=(years, columns)) for stream in streams])
        picks = np.array([stream.integers(len(self._herring), size=years) for stream in streams])
        drawn, knowledge = jax.device_get(self._drawn(v, self._past[at], deviates, picks))
        return v, drawn, knowledge

    @cached_property
    def _drawn(self) -> Any:
        return jax.jit(jax.vmap(self._one))

    def _one(
        self, v: ByName, past: Array, deviates: Array, picks: Array
    ) -> tuple[Years, Knowledge]:
        form, options, v = self.form, self.options, self.form.completed(v)
        shocks, weather, errors = jnp.split(deviates, len(form.series) + np.arange(2), axis=1)
        if options.scenario_years:
            departures = past[picks]
        else:
            warmth = self._weather().drawn(weather)[:, 0] if self._temperature is not None else None
            departures = form.autoregression(v).drawn(shocks)
            departures += 0 if warmth is None else form.by_temperature(v, warmth)
        cv = np.array([[options.cod_cv, options.survey_cv, options.survey_cv]])
        seen = jax.vmap(lambda row: form.conditions(v, row, row, 0.0))(past)
        mortality = seen.mortality[:, 1]
        knowledge = Knowledge(
            survey=log_sd(options.survey_cv),
            cod=log_sd(options.cod_cv),
            survival=2 * jnp.diff(mortality).std(),
            survival_about_mean=2 * mortality.std(),
            mean_year=jax.tree.map(lambda yearly: yearly.mean(axis=0), seen),
        )
        return Years(
            departures, jnp.asarray(self._herring)[picks], error_factor(errors, cv)
        ), knowledge

    def _weather(self) -> Autoregression:
        """Temperature as an autoregression, with the SD and autocorrelation of the fitted years."""
        past = np.asarray(self._temperature)
        autocorrelation = past[1:] @ past[:-1] / (past @ past)
        shock = past.std(ddof=1) * np.sqrt(1 - autocorrelation**2)
        return Autoregression(jnp.array([shock]), jnp.array([autocorrelation]), jnp.ones((1, 1)))
