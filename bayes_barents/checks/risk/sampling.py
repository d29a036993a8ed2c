"""A true stock as tidy tables, sampled in the same years as the fit's own data."""

import numpy as np
import pandas as pd

from bayes_barents.checks.risk.operating_models import Truth
from bayes_barents.checks.risk.stock import GRAMS, TrueStock
from bayes_barents.datasets.dataset import Dataset, Notes
from bayes_barents.datasets.derived import DERIVATIONS
from bayes_barents.datasets.layer import typed
from bayes_barents.datasets.schemas import SCHEMAS
from bayes_barents.equations.evacuation import daily_ration
from bayes_barents.equations.observation import log_sd
from bayes_barents.equations.winter import predation_ability
from bayes_barents.models.assessment.data.arrays import AGES
from bayes_barents.models.assessment.data.history import History
from bayes_barents.models.assessment.observations import observed_winters
from bayes_barents.models.common.surveys import LENGTHS

_AS_IN_THE_FIT = (
    "cod_at_age",
    "cod_immature",
    "herring_recruits",
    "kola_temperature",
    "covariates",
)
_FULL_STOMACH_RATIO, _TEMPERATURE, _IMMATURE_PREY = 0.04, 3.0, 0.04
_STOMACH_SD, _SERIES_SD, _SPAWNING_SURVEY_CV = 0.4, 0.3, 0.35
_WINTER_DAYS, _COD_CM = 90, 55


def sampled(
    stock: TrueStock, truth: Truth, history: History, rng: np.random.Generator, scale: float = 1
) -> Dataset:
    """Every survey covers the whole stock, and nothing tells of the last winter.

    `scale` multiplies the surveyed numbers.
    """
    tables = {**_surveys(stock, history, scale), **_winters(stock, truth, history, rng)}
    tables = {name: typed(table, SCHEMAS[name]) for name, table in tables.items() if len(table)}
    tables |= history.data.only(_AS_IN_THE_FIT)
    return Dataset("an operating model", tables, {}, Notes(is_simulated=True))


def _surveys(stock: TrueStock, history: History, scale: float) -> dict[str, pd.DataFrame]:
    surveys, names = history.surveys, ["year", "age", "length_cm"]
    cells = pd.MultiIndex.from_product([history.years, AGES, LENGTHS], names=names)
    fish = scale * np.ravel([year.surveyed for year in stock.years])
    by_length = cells.to_frame(index=False).assign(
        number_billions=fish, weight_g=np.resize(GRAMS, len(fish)), cv=np.nan
    )
    at_age, maturing = (
        DERIVATIONS[name].derive(by_length) for name in ("capelin_at_age", "capelin_maturing")
    )
    measured = history.years[surveys.has_lengths]
    at_age.loc[~at_age.year.isin(measured), ["weight_g", "mean_length_cm"]] = np.nan
    return {
        "capelin_survey": by_length[by_length.year.isin(measured)],
        "capelin_at_age": at_age[
            at_age.year.isin(history.years[np.isfinite(surveys.numbers).any(axis=1)])
        ],
        "capelin_maturing": maturing[
            maturing.year.isin(history.years[np.isfinite(surveys.maturing_kt)])
        ],
    }


def _winters(
    stock: TrueStock, truth: Truth, history: History, rng: np.random.Generator
) -> dict[str, pd.DataFrame]:
    past = pd.DataFrame(stock.years[:-1]).assign(year=history.springs[:-1])
    half_life, count = history.options.half_life_hours, len(past)
    full_kg = _WINTER_DAYS * float(daily_ration(_FULL_STOMACH_RATIO, _TEMPERATURE, half_life))
    level = past.consumption_per_cod / 1000 / full_kg + _IMMATURE_PREY
    level *= rng.lognormal(truth.sampling_bias, _STOMACH_SD, count)
    found = truth.spawning_survey_catchability * rng.lognormal(
        0, float(log_sd(_SPAWNING_SURVEY_CV)), count
    )
    past = past.assign(
        capelin_percent=100 * _FULL_STOMACH_RATIO * level,
        kg=full_kg * level * rng.lognormal(0, _SERIES_SD, count),
        biomass_kt=np.maximum(past.march_kt * found, 1),
    )

    def when_observed(name: str) -> pd.DataFrame:
        return past[past.year.isin(observed_winters(history, name))]

    cod = history.data.rows("cod_at_age").merge(when_observed("log_eaten"), on="year")
    each = predation_ability(cod.kg.to_numpy(float), cod.weight_kg.to_numpy(float))
    cod_cm = max(_COD_CM, history.options.min_cod_length_cm)
    return {
        "capelin_catch": past.assign(season="winter"),
        "cod_stomachs": when_observed("log_stomach_ratio").assign(
            area="all", length_cm=cod_cm, n_stomachs=1
        ),
        "cod_consumption": cod.assign(capelin_kg=np.asarray(each)),
        "capelin_spawning_survey": when_observed("log_spawning_survey").assign(
            cv=_SPAWNING_SURVEY_CV
        ),
    }
