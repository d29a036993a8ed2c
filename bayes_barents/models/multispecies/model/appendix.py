"""A hierarchical model of the yearly values in the paper's appendix."""

import jax.numpy as jnp
import numpy as np
import pymc as pm
from jax import Array

from bayes_barents.models.multispecies.dynamics import half_value_factor
from bayes_barents.models.multispecies.form import ByName, Form, inverse_softplus
from bayes_barents.models.multispecies.model.priors import named_values, report_correlations
from bayes_barents.models.multispecies.printed import (
    COD_WEIGHTS_FROM,
    PRINTED,
    printed_ssb,
    printed_years,
    yearly_table,
)
from bayes_barents.runtime.array_types import Values
from bayes_barents.specification.definition import Specification
from bayes_barents.specification.variables import add_coordinates, constant, from_jax

OWN_PRIORS = (
    "cod_mortality_sd",
    "cod_length_growth",
    "cod_length_growth_sd",
    "cod_growth_correlation",
)


def on_normal_scales(values: Values) -> Array:
    """Each series on the scale on which it is normal. The series run along the last axis."""
    is_mortality = np.array([printed.usual == "capelin_mortality" for printed in PRINTED])
    return jnp.where(
        jnp.broadcast_to(is_mortality, values.shape), inverse_softplus(values), jnp.log(values)
    )


def build(form: Form, spec: Specification) -> pm.Model:
    table = printed_years(form)
    unknown_years = int(table.iloc[:, -1].isna().sum())
    # Only the resampled years use these: the paper's stand-in for the years that it lacks.
    filled = np.asarray(on_normal_scales(table.fillna(table.loc[COD_WEIGHTS_FROM]).to_numpy()))
    ssb = printed_ssb(form).loc[table.index].to_numpy()
    is_tied = np.array(form.series) == "capelin half value"

    def conditionals(v: ByName, values: Array) -> tuple[Array, Array, Array]:
        usual = on_normal_scales(jnp.hstack([v[printed.usual] for printed in PRINTED[1:]]))[None]
        by_ssb = jnp.log(half_value_factor(ssb, v["half_value_power"]))
        usual += by_ssb[:, None] * is_tied[None]
        mean, sd = form.autoregression(v).conditionals(values - usual, unknown_years)
        return usual + mean, sd, values - usual

    with pm.Model(coords={"year": table.index.to_numpy()}) as model:
        v = named_values(spec, form, OWN_PRIORS)
        herring = yearly_table(form.printed_scaling, "herring").recruits_billions
        constant("herring_recruits", herring[table.index], "year")
        mean, sd, departures = from_jax(conditionals)(
            v, constant("printed", filled, "year", "series")
        )
        pm.Deterministic("departures", departures, dims=("year", "series"))
        report_correlations(form, v)
        add_coordinates(weight_year=table.index[unknown_years:])
        for at, printed in enumerate(PRINTED):
            first, dim = (unknown_years, "weight_year") if printed is PRINTED[-1] else (0, "year")
            known = (slice(first, None), at)
            pm.Normal(printed.variable, mean[known], sd[known], observed=filled[known], dims=dim)
    return model
