"""Fresh draws of the winter after the last survey, for catch options."""

import jax.numpy as jnp
import numpy as np
import xarray as xr
from jax import Array

from bayes_barents.datasets.dataset import Dataset
from bayes_barents.equations.survival import inverse_softplus_mortality, softplus_mortality
from bayes_barents.models.assessment.data.history import history_of
from bayes_barents.models.assessment.dynamics import next_mortality
from bayes_barents.models.assessment.inputs import switches_of
from bayes_barents.models.assessment.observations import is_last_winter_fitted
from bayes_barents.models.assessment.winter import feeding_cod, outlook_of
from bayes_barents.models.common.winter import drivers_of, projection_of
from bayes_barents.runtime.replacing import parameters_at
from bayes_barents.specification.definition import Projection, Specification


def project(
    posterior: xr.Dataset,
    data: Dataset,
    spec: Specification,
    rng: np.random.Generator,
    repeats: int,
) -> Projection:
    """`repeats` winters for each posterior draw.

    Each has its own mortality, cod and predation, unless the fit may know of that winter.
    """
    history = history_of(data, spec.options)
    year = int(history.springs[-1])
    last = posterior.sel(year=year, survey_year=year - 1)

    def drawn(name: str) -> Array:
        return jnp.asarray(last[name].to_numpy()[..., None])

    # A fit of an older revision has no draws of what that revision held fixed.
    fixed = (name for name, prior in spec.priors.items() if prior.is_fixed)
    p = {name: jnp.asarray(spec.priors[name].parameters["c"]) for name in fixed}
    p |= {name: drawn(name) for name in spec.priors if name in last and last[name].ndim == 2}
    immature, errors, mature = (part[-1] for part in history.predators.arrays(history.springs))
    if is_last_winter_fitted(history, spec):
        mortality = jnp.repeat(drawn("natural_mortality"), repeats, axis=-1)
        cod_error, deviate = drawn("cod_ability") / immature, drawn("predation_deviate")
    else:
        z = jnp.asarray(rng.normal(size=(3, *last.maturing_biomass.shape, repeats)))
        # From the year before's, since no survey has seen the outcome of this one.
        before = posterior.natural_mortality.isel(survey_year=[-2]).to_numpy()
        with parameters_at(p):
            mean, sd = next_mortality(p, 12 * inverse_softplus_mortality(before))
            mortality = softplus_mortality((mean + sd * z[0]) / 12)
        # Cod that are carried forward keep the errors of the winters before.
        earlier = posterior.cod_deviate.to_numpy()[..., :-1] @ errors[:-1]
        cod_error = jnp.exp(earlier[..., None] + errors[-1] * z[1] - (errors**2).sum() / 2)
        deviate = z[2]
    cod = feeding_cod(p, immature, mature) * cod_error
    outlook = outlook_of(
        p,
        switches_of(spec.options),
        drawn("maturing_biomass"),
        drawn("autumn_mature_catch"),
        mortality,
        drawn("max_consumption") * cod * jnp.exp(p["predation_sd"] * deviate),
    )
    own = {name: p[name] for name in spec.extension.parameters}
    return projection_of(year, outlook, own)._replace(
        survey_scale=np.asarray(drawn("acoustic_scaling")),
        drivers=drivers_of(outlook, own, drawn("biomass_above_14_cm"), cod),
    )
