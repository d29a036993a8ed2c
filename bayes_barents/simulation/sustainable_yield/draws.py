"""The simulation's parameters and noise, from the fits that estimated them."""

from collections.abc import Sequence
from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np

from bayes_barents.equations.observation import error_factor
from bayes_barents.equations.recruitment import carried_over
from bayes_barents.equations.survival import mortality_in_a_year
from bayes_barents.errors import InputError
from bayes_barents.inference.result import Fit
from bayes_barents.models.common.ogive import ogive
from bayes_barents.models.recruitment.data import series_of
from bayes_barents.models.stock.observations import Growth
from bayes_barents.simulation.sustainable_yield.population import Luck, Parameters
from bayes_barents.simulation.thinning import drawn

MODELS = ("cohort", "recruitment", "stock")


class Sources(NamedTuple):
    """The fit that each part of the simulation is drawn from."""

    survival: Fit
    recruitment: Fit
    growth: Fit

    @property
    def fits(self) -> list[Fit]:
        return list(dict.fromkeys(self))


def sources_of(stock: Fit, others: Sequence[Fit] = ()) -> Sources:
    """A fit of `cohort` or `recruitment` outranks that part of `stock`."""
    by_model = {fit.model: fit for fit in others}
    recruitment = by_model.get("recruitment", stock)
    has_cohorts = "maturing_length" in recruitment.group("posterior")
    sources = Sources(
        by_model.get("cohort", recruitment if has_cohorts else stock), recruitment, stock
    )
    for name in ("survey_scale", "spawner_mortality"):
        if len(values := {getattr(fit.spec.options, name) for fit in sources.fits}) > 1:
            raise InputError(
                f"The fits differ in options.{name} ({', '.join(sorted(map(str, values)))}), so "
                "their spawning stocks are not the same thing. Give fits that agree."
            )
    return sources


def parameters_of(sources: Sources, count: int, spawning_survival: float) -> Parameters:
    survival, recruitment = sources.survival, sources.recruitment
    options = survival.spec.options
    intensity = None if options.is_knife_edge else drawn(survival, "maturation_intensity", count)
    most = drawn(recruitment, "max_recruitment", count)
    if likelihood_of(recruitment) == "lognormal":
        most = most * np.exp(drawn(recruitment, "sigma", count) ** 2 / 2)
    own = np.nan if options.spawner_mortality == "same" else options.spawner_mortality
    return jax.tree.map(
        np.asarray,
        Parameters(
            ogive=jax.vmap(ogive)(drawn(survival, "maturing_length", count), intensity),
            mortality=jnp.asarray(drawn(survival, "natural_mortality", count)),
            spawner_mortality=jnp.full(count, own, float),
            winter_growth=jnp.asarray(drawn(survival, "winter_growth", count)),
            growth=Growth(*(drawn(sources.growth, name, count) for name in Growth._fields)),
            max_recruitment=jnp.asarray(most),
            half_biomass=jnp.asarray(drawn(recruitment, "half_biomass", count)),
            spawning_survival=jnp.full(count, spawning_survival, float),
        ),
    )


def likelihood_of(recruitment: Fit) -> str:
    return series_of(recruitment.data, recruitment.spec.options).likelihood


def luck_of(sources: Sources, count: int, years: int, rng: np.random.Generator) -> Luck:
    """New years for each draw, with that draw's process errors."""
    options, shape = sources.survival.spec.options, (count, years)
    usual = drawn(sources.survival, "natural_mortality", count)[:, None]
    mortality = jnp.broadcast_to(usual, shape)
    if options.mortality_varies:
        spread = drawn(sources.survival, "mortality_sd", count)[:, None]
        mortality = mortality_in_a_year(usual, spread * rng.normal(size=shape))
    return Luck(
        jnp.asarray(_year_classes(sources.recruitment, shape, rng)),
        mortality - usual,
        error_factor(rng.normal(size=shape), options.survey_cv),
    )


def _year_classes(fit: Fit, shape: tuple[int, int], rng: np.random.Generator) -> np.ndarray:
    """Factors with a mean of 1."""
    count, likelihood = shape[0], likelihood_of(fit)
    if likelihood == "lognormal":
        sigma = drawn(fit, "sigma", count)[:, None]
        return np.exp(sigma * rng.normal(size=shape) - sigma**2 / 2)
    if likelihood == "gamma":
        cv, autocorrelation = (
            drawn(fit, name, count) for name in ("recruitment_cv", "autocorrelation")
        )
    else:
        # Normal errors would give recruits without parents, and fewer than none.
        cv = drawn(fit, "sigma", count) / drawn(fit, "expected_recruitment", count).mean(axis=1)
        autocorrelation = np.zeros(count)
    variance = np.maximum(cv[:, None] ** 2, 1e-6)
    factors = rng.gamma(1 / variance, variance, shape)
    next_year = jax.jit(jax.vmap(carried_over, (0, None, 0, 0)))
    for year in range(1, shape[1]):
        factors[:, year] *= next_year(factors[:, year - 1], 1, autocorrelation, 1 / variance[:, 0])
    return factors
