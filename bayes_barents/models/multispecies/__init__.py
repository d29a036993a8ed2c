"""Cod, capelin and herring together: AGGMULT (Tjelmeland 1995)."""

from bayes_barents.models.multispecies.model import build
from bayes_barents.models.multispecies.model.priors import GROUPS
from bayes_barents.models.multispecies.options import Options
from bayes_barents.models.multispecies.quantities import OBSERVATIONS, QUANTITIES, published
from bayes_barents.models.multispecies.statements import assumptions, cautions
from bayes_barents.specification.definition import ModelDefinition

DEFINITION = ModelDefinition(
    title="Cod, capelin and herring",
    paper="Tjelmeland (1995)",
    tables=(
        *("capelin_at_age", "capelin_catch", "capelin_catch_at_age", "cod_at_age"),
        *("cod_consumption", "herring_recruits", "kola_temperature"),
    ),
    options=Options,
    signed_priors=frozenset(
        {
            *("autocorrelation", "cod_growth_correlation", "growth_response", "temperature_effect"),
            *("capelin_length_power", "weight_power", "early_cod_maturation", "half_value_power"),
        }
    ),
    groups=GROUPS,
    build=build,
    quantities=lambda options: QUANTITIES,
    observations=OBSERVATIONS,
    published=published,
    assumptions=assumptions,
    cautions=cautions,
)
