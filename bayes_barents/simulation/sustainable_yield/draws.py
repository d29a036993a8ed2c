"""The simulation's parameters and noise, from the fits that estimated them."""

from collections.abc import Sequence
from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np

from bayes_barents.equations.maturation import proportion_spawning
from bayes_barents.equations.observation import error_factor
from bayes_barents.equations.recruitment import carried_over
from bayes_barents.equations.survival import mortality_in_a_year
from bayes_barents.errors import InputError
from bayes_barents.inference.result import Fit
from bayes_barents.models.cohort.predation import predation_factor
from bayes_barents.models.common.ogive import ogive
from bayes_barents.models.recruitment.data import series_of
from bayes_barents.models.stock.observations import Growth
from bayes_barents.simulation.sustainable_yield.population import Deviations, Parameters, Predators
from bayes_barents.simulation.thinning import drawn

MODELS = ("cohort", "recruitment", "stock")
_NODES = 24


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
    if has_cohorts and _has_cod(sources.survival) != _has_cod(recruitment):
        raise InputError(
            "One fit takes consumption by cod off its SSB and another does not, so their "
            "spawning stocks are not the same thing. Give fits that agree in options.cod_predation."
        )
    return sources


def parameters_of(
    sources: Sources, count: int, spawning_survival: float, typical_year: str = "mean"
) -> Parameters:
    survival, recruitment = sources.survival, sources.recruitment
    options = survival.spec.options
    intensity = None if options.is_knife_edge else drawn(survival, "maturation_intensity", count)
    most = drawn(recruitment, "max_recruitment", count)
    if likelihood_of(recruitment) == "lognormal":
        most = most * np.exp(drawn(recruitment, "sigma", count) ** 2 / 2)
    own = np.nan if options.spawner_mortality == "same" else options.spawner_mortality
    maturity = jax.vmap(ogive)(drawn(survival, "maturing_length", count), intensity)
    if "returning_share" in survival.group("posterior"):
        maturity = proportion_spawning(maturity, drawn(survival, "returning_share", count)[:, None])
    return jax.tree.map(
        np.asarray,
        Parameters(
            ogive=maturity,
            mortality=jnp.asarray(typical_mortality(survival, count, typical_year)),
            spawner_mortality=jnp.full(count, own, float),
            winter_growth=jnp.asarray(drawn(survival, "winter_growth", count)),
            growth=Growth(*(drawn(sources.growth, name, count) for name in Growth._fields)),
            max_recruitment=jnp.asarray(most),
            half_biomass=jnp.asarray(drawn(recruitment, "half_biomass", count)),
            spawning_survival=jnp.full(count, spawning_survival, float),
            predators=_predators(sources, count),
        ),
    )


def typical_mortality(fit: Fit, count: int, typical_year: str) -> np.ndarray:
    """The "mean" or the "median" of each draw's yearly mortalities, in the long run."""
    median = drawn(fit, "natural_mortality", count)
    if typical_year == "median" or not fit.spec.options.mortality_varies:
        return median
    nodes, weights = np.polynomial.hermite_e.hermegauss(_NODES)
    departures = np.outer(drawn(fit, "mortality_sd", count), nodes)
    return np.asarray(mortality_in_a_year(median[:, None], departures)) @ weights / weights.sum()


def cod_of(sources: Sources) -> np.ndarray:
    """The cod (kt) in each fitted winter; empty unless the curve's SSB allows for cod too."""
    if not all(map(_has_cod, (sources.survival, sources.recruitment))):
        return np.zeros(0)
    if not series_of(sources.recruitment.data, sources.recruitment.spec.options).from_surveys:
        return np.zeros(0)
    return sources.survival.group("constant_data").cod_kt.to_numpy()


def _has_cod(fit: Fit) -> bool:
    return "winter_mortality" in fit.group("posterior")


def _predators(sources: Sources, count: int) -> Predators | None:
    if not (cod := cod_of(sources)).size:
        return None
    names = ("max_cod_ration", "predation_half_biomass", "other_predation")
    ration, half, other = (jnp.asarray(drawn(sources.survival, name, count)) for name in names)
    return Predators(ration * cod.mean(), half * sources.survival.spec.options.survey_scale, other)


def likelihood_of(recruitment: Fit) -> str:
    return series_of(recruitment.data, recruitment.spec.options).likelihood


def deviations_of(
    sources: Sources, count: int, years: int, rng: np.random.Generator, typical_year: str = "mean"
) -> Deviations:
    """New years for each draw, with that draw's process errors."""
    options, shape = sources.survival.spec.options, (count, years)
    usual = drawn(sources.survival, "natural_mortality", count)[:, None]
    mortality = jnp.broadcast_to(usual, shape)
    if options.mortality_varies:
        spread = drawn(sources.survival, "mortality_sd", count)[:, None]
        mortality = mortality_in_a_year(usual, spread * rng.normal(size=shape))
    deviations = Deviations(
        jnp.asarray(_recruitment_factors(sources.recruitment, shape, rng)),
        mortality - typical_mortality(sources.survival, count, typical_year)[:, None],
        error_factor(rng.normal(size=shape), options.survey_cv),
        jnp.ones(shape),
    )
    if not (cod := cod_of(sources)).size:
        return deviations
    # The cod stock changes slowly, so each draw goes round the fitted winters in their order.
    winters = (rng.integers(len(cod), size=(count, 1)) + np.arange(years)) % len(cod)
    cv = drawn(sources.survival, "predation_cv", count)[:, None]
    return deviations._replace(
        predation=predation_factor(rng.normal(size=shape), cv) * cod[winters] / cod.mean()
    )


def _recruitment_factors(fit: Fit, shape: tuple[int, int], rng: np.random.Generator) -> np.ndarray:
    """Each year's recruitment over its curve: factors with a mean of 1."""
    count, likelihood = shape[0], likelihood_of(fit)
    if likelihood == "lognormal":
        sigma = drawn(fit, "sigma", count)[:, None]
        return np.exp(sigma * rng.normal(size=shape) - sigma**2 / 2)
    if likelihood == "gamma":
        cv, autocorrelation = (
            drawn(fit, name, count) for name in ("recruitment_cv", "autocorrelation")
        )
    else:
        # Normal errors would give recruits at an SSB of 0, and negative recruitment.
        cv = drawn(fit, "sigma", count) / drawn(fit, "expected_recruitment", count).mean(axis=1)
        autocorrelation = np.zeros(count)
    variance = np.maximum(cv[:, None] ** 2, 1e-6)
    factors = rng.gamma(1 / variance, variance, shape)
    next_year = jax.jit(jax.vmap(carried_over, (0, None, 0, 0)))
    for year in range(1, shape[1]):
        factors[:, year] *= next_year(factors[:, year - 1], 1, autocorrelation, 1 / variance[:, 0])
    return factors
