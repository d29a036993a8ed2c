"""The operating model: the assessment's own equations, run on from its last survey."""

from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array

from bayes_barents.equations.observation import error_factor, log_sd
from bayes_barents.equations.survival import inverse_softplus_mortality
from bayes_barents.inference.result import Fit
from bayes_barents.models.assessment import dynamics
from bayes_barents.models.assessment.data.arrays import (
    ADULT_AGES,
    Covariates,
    Fishery,
    Sizes,
    Switches,
)
from bayes_barents.models.assessment.data.history import history_of
from bayes_barents.models.assessment.data.surveys import ABOVE_14_CM
from bayes_barents.models.assessment.dynamics import Memory, State, Year
from bayes_barents.models.assessment.forecast import survey_errors, unknown_covariates
from bayes_barents.models.assessment.inputs import inputs_of
from bayes_barents.models.assessment.winter import feeding_cod, max_consumption
from bayes_barents.models.common.catches import CatchShares
from bayes_barents.models.common.winter import Parameters
from bayes_barents.runtime.array_types import Values
from bayes_barents.simulation.thinning import drawn

# The sum of the squared shares of the ages, if two of them make up the stock above 14 cm.
_CONCENTRATION = 0.5


class Stock(NamedTuple):
    """On 1 October."""

    state: State
    adults: Values  # billions by adult age
    ssb_kt: Values  # of that year's spring
    ssb_before_kt: Values


class Setting(NamedTuple):
    """What all sequences and years share."""

    switches: Switches
    sizes: Sizes
    covariates: Covariates
    no_fishery: Fishery
    immature_cod: Values  # their predation ability in each of the fit's winters that has a record
    mature_cod: Values
    cod_cv: Values


class RandomYear(NamedTuple):
    """One year's place in the series of cod, and its standard normal deviates."""

    cod_place: Values
    cod: Values
    predation: Values
    maturing_length: Values
    survey: Values  # the error that the ages share, that of their weight, and each age's own
    state: State


class Outcome(NamedTuple):
    ssb_kt: Array
    catch_kt: Array


def setting_of(fit: Fit) -> Setting:
    history = history_of(fit.data, fit.spec.options)
    inputs = inputs_of(history)
    usual = jax.tree.map(lambda part: np.mean(part, axis=0), inputs.sizes)
    recorded = ~np.isin(history.springs, history.predators.carried_forward(history.springs))
    return Setting(
        inputs.switches,
        usual._replace(is_gap=np.ones(len(ADULT_AGES))),
        unknown_covariates(inputs),
        jax.tree.map(lambda part: np.zeros(np.shape(part)[1:]), inputs.fishery),
        inputs.cod.cod_ability[recorded],
        inputs.cod.mature_ability[recorded],
        np.asarray(fit.spec.options.cod_cv),
    )


def starts_of(fit: Fit, count: int) -> tuple[Parameters, Stock]:
    """`count` posterior draws of the parameters, and of the stock at the last survey."""
    posterior = fit.group("posterior")
    p: dict[str, Any] = {}
    for name, prior in fit.spec.priors.items():
        if name in posterior:
            p[name] = drawn(fit, name, count)
        elif prior.is_fixed:  # a fit of an older revision has no draws of what that held fixed
            p[name] = np.full(count, prior.parameters["c"], float)
    adults = drawn(fit, "numbers_at_age", count)[:, -1, 1:]
    mortality = inverse_softplus_mortality(drawn(fit, "natural_mortality", count)[:, -1])
    recruits, ssb = drawn(fit, "recruitment", count)[:, -3], drawn(fit, "spawning_biomass", count)
    state = State(np.log(recruits), np.log(adults[:, 1:]), 12 * mortality, p["usual_length"])
    return p, Stock(state, adults, ssb[:, -2], ssb[:, -3])


def random_years(rng: np.random.Generator, years: int, setting: Setting) -> RandomYear:
    """The cod repeat their history from a random year on, and start again at its end."""
    count = len(setting.immature_cod)
    places = (rng.integers(count) + np.arange(years)) % count
    z = rng.normal(size=(years, 15))
    state = State(z[:, 8], z[:, 9:11], z[:, 11], z[:, 12:])
    return RandomYear(places, z[:, 0], z[:, 1], z[:, 2], z[:, 3:8], state)


def true_survey_cv(p: Parameters) -> float:
    """The CV of the surveyed biomass above 14 cm, as the median over the draws."""
    variance = log_sd(p["survey_cv"]) ** 2 + p["condition_sd"] ** 2
    return float(np.median(np.sqrt(np.expm1(variance + _CONCENTRATION * p["age_sd"] ** 2))))


def surveyed_kt(p: Parameters, setting: Setting, stock: Stock, random: RandomYear) -> Array:
    """The biomass above 14 cm that a complete and unbiased survey finds."""
    shares, z = dynamics.length_shares(setting.sizes, stock.state.lengths), random.survey
    kt = stock.adults * ((shares * setting.sizes.grams) @ ABOVE_14_CM)
    return kt @ survey_errors(p, z)


def a_year_on(
    p: Parameters, setting: Setting, stock: Stock, random: RandomYear, tac_kt: Array
) -> tuple[Stock, Outcome]:
    """The TAC is taken from the maturing stock in winter, as far as there is any."""
    cod = feeding_cod(p, setting.immature_cod, setting.mature_cod)[random.cod_place]
    cod *= error_factor(random.cod, setting.cod_cv)
    year = Year(
        sizes=setting.sizes,
        fishery=setting.no_fishery._replace(known_winter_kt=tac_kt),
        shares=CatchShares(0.0, 0.0, 0.0),
        autumn_share_after=jnp.zeros(()),
        maturing_length_error=p["maturing_length_sd"] * random.maturing_length,
        max_rate=max_consumption(p, setting.switches)
        * cod
        * jnp.exp(p["predation_sd"] * random.predation),
        catch_error=jnp.zeros(()),
        catch_deviate=jnp.zeros(()),
        is_last=jnp.ones(()),  # so that the year is not conditioned on survival
    )
    now, shares = stock.state, dynamics.length_shares(setting.sizes, stock.state.lengths)
    flows = dynamics.one_year(p, setting.switches, now, jnp.asarray(stock.adults), shares, year)
    ssb = jnp.asarray(stock.ssb_kt), jnp.asarray(stock.ssb_before_kt)
    memory = Memory(now, flows.left_billions, *ssb, setting.covariates)
    coming = dynamics.drawn_state(
        p, memory, random.state, setting.covariates, jnp.zeros(()), setting.sizes
    )
    caught = jnp.clip(tac_kt + flows.winter.balance[-1], 0, tac_kt)
    following = Stock(coming, dynamics.adults_of(now, coming), flows.ssb_kt, stock.ssb_kt)
    return following, Outcome(flows.ssb_kt, caught)
