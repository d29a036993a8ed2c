"""The PyMC model: from the September stock, through the winter's areas, to the stomachs."""

import jax
import jax.numpy as jnp
import numpy as np
import pymc as pm
import pytensor.tensor as pt
from jax import Array
from pytensor.tensor import TensorVariable

from bayes_barents.datasets.dataset import Dataset
from bayes_barents.equations.migration import AREAS
from bayes_barents.equations.observation import error_factor
from bayes_barents.equations.survival import as_of_october, autumn_carry_over
from bayes_barents.errors import InputError
from bayes_barents.models.common.survival import survey_given_survival
from bayes_barents.models.common.survival_evidence import observe_survival
from bayes_barents.models.predation.data.capelin import (
    add_catches,
    add_mature_stock,
    exposes_immature,
)
from bayes_barents.models.predation.data.cod import add_cod, cod_of, require_cod_where_sampled
from bayes_barents.models.predation.data.covariates import (
    add_max_consumption,
    add_other_food,
    add_temperature,
    recorded_temperature,
    total_contents,
)
from bayes_barents.models.predation.data.winters import Winters, winters_of
from bayes_barents.models.predation.dynamics import (
    FEEDING_AREAS,
    MONTHS,
    Feeding,
    Hazards,
    Outcome,
    Route,
    least_stock,
    run_winter,
    western_share,
)
from bayes_barents.models.predation.lowest_scaling import least_to_fill_every_area
from bayes_barents.models.predation.observations import observe_stomachs
from bayes_barents.specification.definition import Specification
from bayes_barents.specification.variables import (
    add_coordinates,
    constant,
    deviates,
    effects,
    from_jax,
    in_some_years,
    picked,
    prior,
    shape_of,
)

# x1 runs from -1 to 1, and x2 and x3 from -0.5 to 0.5.
MIGRATION_LIMITS = {"x1": 1.0, "x2": 0.5, "x3": 0.5}
_SMALLEST_AREA = 500
_OFFSHORE = (4, 5)  # west and east
_FOR_EACH_YEAR = (0, 0, None)


def build(data: Dataset, spec: Specification) -> pm.Model:
    winters = winters_of(data, spec.options)
    with pm.Model() as model:
        add_coordinates(
            year=winters.years,
            past_year=winters.past_years,
            month=MONTHS,
            area=AREAS,
            feeding_area=FEEDING_AREAS,
        )
        mature_ratio, spread, immature_ratio = add_mature_stock(spec, data, winters)
        route = _route(spec, winters, spread)
        feeding = _feeding(spec, data, winters)
        catches = add_catches(spec, winters)
        hazards = _hazards(spec, data, winters, catches.monthly, feeding.area_size)
        scaling = prior(spec, "acoustic_scaling")
        mortality = in_some_years(spec, "autumn_mortality", winters.table.is_surveyed)
        carried = from_jax(autumn_carry_over)(mortality, 1.0)
        surveyed = constant("stock_kt", winters.table.stock_kt, "year")
        immature = scaling * immature_ratio * surveyed * carried
        hazards = hazards._replace(exposed_immature=_exposed(spec, immature, route))
        is_past = winters.is_past
        # A forecast needs no least stock, and with no catch none is searched for.
        past = hazards._replace(monthly_catch=hazards.monthly_catch * is_past[:, None])
        least = from_jax(jax.vmap(least_stock, _FOR_EACH_YEAR))(route, past, feeding)
        mature = mature_ratio * surveyed
        stock = _january_stock(spec, winters, scaling * mature, mortality, catches.autumn, least)
        outcome = from_jax(jax.vmap(run_winter, (0, *_FOR_EACH_YEAR)))(
            stock, route, hazards, feeding
        )
        met = (outcome.density, outcome.thinning, hazards.sea_temperature)
        observe_stomachs(spec, winters, met, feeding)
        _derive(winters, stock, outcome, scaling)
        needed = from_jax(jax.vmap(least_to_fill_every_area, (0, 0, 0, 0, None)))(
            stock, route, outcome.eaten_by_area, hazards.monthly_catch, feeding.other_mortality
        )
        in_october = needed / carried + from_jax(as_of_october)(catches.autumn, mortality)
        pm.Deterministic("lowest_scaling", (in_october / mature)[is_past.nonzero()].max())
        pm.Deterministic("western_share", from_jax(jax.vmap(western_share))(route), dims="year")
    return model


def _exposed(spec: Specification, immature_kt: TensorVariable, route: Route) -> TensorVariable:
    """Immature capelin by year and feeding area. They share January's route, and stay offshore."""
    share = prior(spec, "exposed_immature_share")
    if not exposes_immature(spec):
        return pt.zeros(shape_of("year", "feeding_area"))
    error = from_jax(error_factor)(
        deviates("immature_deviate", "year"), prior(spec, "exposed_immature_cv")
    )
    kt = share * immature_kt * error
    kt = pm.Deterministic("exposed_immature_biomass", kt, dims="year")
    west = from_jax(jax.vmap(western_share))(route)[:, None]
    in_area = np.equal.outer(_OFFSHORE, FEEDING_AREAS).astype(float)
    by_area = kt[:, None] * pt.concatenate([west, 1 - west], axis=1) @ in_area
    return pm.Deterministic("exposed_immature", by_area, dims=("year", "feeding_area"))


def _route(spec: Specification, winters: Winters, spread: TensorVariable) -> Route:
    """Each x is partly pooled over the years, as the logit of its place in its range."""
    add_coordinates(migration=list(MIGRATION_LIMITS))
    between_years = prior(spec, "migration_sd", "migration")
    logits = prior(spec, "typical_migration", "migration") + effects(
        "migration_effect",
        between_years,
        "year",
        "migration",
        centring=0.5 * winters.is_past[:, None],
    )
    by_name = (
        pm.Deterministic(name, limit * pt.tanh(logits[:, at] / 2), dims="year")
        for at, (name, limit) in enumerate(MIGRATION_LIMITS.items())
    )
    return Route(pm.Deterministic("january_spread", spread, dims=("year", "area")), *by_name)


def _feeding(spec: Specification, data: Dataset, winters: Winters) -> Feeding:
    if np.min(spec.priors["area_size"].quantile(0.5)) < _SMALLEST_AREA:
        raise InputError(
            f"priors.area_size has an area of under {_SMALLEST_AREA} square nautical miles. "
            "Give whole square nautical miles, not thousands."
        )
    totals = total_contents(data, spec, winters)
    max_consumption, half_value = add_max_consumption(spec, totals), prior(spec, "half_value")
    return Feeding(
        max_consumption,
        half_value,
        add_other_food(spec, totals, max_consumption, half_value),
        prior(spec, "area_size", "feeding_area"),
        prior(spec, "other_mortality"),
    )


def _hazards(
    spec: Specification,
    data: Dataset,
    winters: Winters,
    catch: TensorVariable,
    area_size: TensorVariable,
) -> Hazards:
    recorded = cod_of(data, winters.years, spec.options.cod_cv)
    require_cod_where_sampled(recorded, winters.stomachs.cells)
    cod, suitable = add_cod(spec, recorded, area_size)
    temperature = add_temperature(spec, recorded_temperature(data, winters.years))
    return Hazards(
        pm.Deterministic("cod_index", cod, dims=("year", "feeding_area", "size_class")),
        suitable,
        pm.Deterministic("sea_temperature", temperature, dims=("year", "month", "feeding_area")),
        pm.Deterministic("monthly_catch", catch, dims=("year", "month")),
    )


def _january_stock(
    spec: Specification,
    winters: Winters,
    expected: TensorVariable,
    mortality: TensorVariable,
    autumn_catch: TensorVariable,
    least: TensorVariable,
) -> TensorVariable:
    """In a past winter, the stock was larger than the `least` that would have survived."""
    table, is_past = winters.table, winters.is_past
    cv = constant("survey_cv", table.stock_cv.where(table.is_surveyed, 0), "year")
    if not table.is_surveyed.all():
        cv = cv + ~table.is_surveyed.to_numpy() * prior(spec, "assumed_stock_cv")
    october, january, least_deviate = from_jax(_through_autumn)(
        expected,
        cv,
        deviates("survey_deviate", "year"),
        mortality,
        autumn_catch,
        least,
        is_past,
    )
    observe_survival(picked(least_deviate, is_past, len(table)), "past_year")
    if table.is_surveyed.any():
        add_coordinates(survey_year=table.index[table.is_surveyed] - 1)
        surveyed = october[table.is_surveyed.to_numpy().nonzero()]
        pm.Deterministic("maturing_biomass", surveyed, dims="survey_year")
    return pm.Deterministic("january_biomass", january, dims="year")


def _through_autumn(
    expected: Array,
    cv: Array,
    deviate: Array,
    mortality: Array,
    catch: Array,
    least: Array,
    is_past: np.ndarray,
) -> tuple[Array, Array, Array]:
    """The stock on 1 October and 1 January, and the least survey error that survives."""
    carried = autumn_carry_over(mortality, 1.0)
    lost = as_of_october(catch, mortality) * carried
    survived, least_deviate = survey_given_survival((least + lost) / carried, expected, cv, deviate)
    october = expected * error_factor(jnp.where(is_past, survived, deviate), cv)
    return october, jnp.maximum(october * carried - lost, 0.0), least_deviate


def _derive(
    winters: Winters, stock: TensorVariable, outcome: Outcome, scaling: TensorVariable
) -> None:
    for name, kt in (("spawning_biomass", outcome.ssb), ("consumption", outcome.eaten.sum(1))):
        pm.Deterministic(name, kt, dims="year")
        pm.Deterministic(f"{name}_survey_scale", kt / scaling, dims="year")
    past = winters.is_past.nonzero()
    # Only a stock that survived has a finite mortality.
    mortalities = {
        "total_mortality": pt.log(stock[past] / pt.maximum(outcome.ssb[past], 1e-12)),
        "natural_mortality": outcome.natural_mortality[past].sum(axis=1),
    }
    for name, in_winter in mortalities.items():
        monthly = pm.Deterministic(name, in_winter / len(MONTHS), dims="past_year")
        pm.Deterministic(f"{name}_survey_scale", monthly * scaling, dims="past_year")
