"""The PyMC model: the ogive picks spawners from the September stock, and March samples them."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import pymc as pm
import pytensor.tensor as pt
from pytensor.tensor import TensorVariable

from bayes_barents.datasets.dataset import Dataset
from bayes_barents.datasets.schemas.common import SEXES
from bayes_barents.errors import InputError, MissingTableError
from bayes_barents.models.common.transforms import AsWidth
from bayes_barents.models.maturation.data.march import FEWEST_FISH, March, march_samples
from bayes_barents.models.maturation.data.september import BOUNDS, LENGTHS, September, september
from bayes_barents.models.maturation.observations import observe_frequencies, observe_summaries
from bayes_barents.specification.definition import Specification
from bayes_barents.specification.variables import add_coordinates, picked, prior


def build(data: Dataset, spec: Specification) -> pm.Model:
    if "capelin_march_lengths" not in data:
        data.require("capelin_march_summary", "maturation")
    march = march_samples(data, spec.options.use_otoliths)
    if not march.years:
        raise MissingTableError(
            f"No March sample is large enough. A summary needs {FEWEST_FISH} fish, and length "
            f"frequencies need {FEWEST_FISH} of a sex on each coast."
        )
    with pm.Model() as model:
        estimate_ogive(spec, data, march, [year - 1 for year in march.years])
    return model


def estimate_ogive(
    spec: Specification, data: Dataset, march: March, years: Sequence[int]
) -> September:
    """Add the ogive and the March samples to a model. `years` include the samples' surveys."""
    usual = spec.priors["length_at_maturity"].quantile(0.5)
    if np.any((usual < BOUNDS[0]) | (usual > BOUNDS[-1])):
        raise InputError(
            f"priors.length_at_maturity is centred outside {BOUNDS[0]:g}–{BOUNDS[-1]:g} cm, the "
            "lengths that the model has. Check its unit."
        )
    add_coordinates(sex=SEXES)
    intensity = prior(spec, "maturation_intensity", "sex", sampled=AsWidth())
    stock = september(spec, data, years, intensity, prior(spec, "length_at_maturity", "sex"))
    if not march.years:
        return stock
    back_calculated = (
        march.frequencies.samples.back_calculated.to_numpy()
        if march.frequencies
        else np.zeros(0, bool)
    )
    stretch = (
        prior(spec, "spread_change") if len(march.summaries) or not back_calculated.all() else 1.0
    )

    def spawners_of(samples: pd.DataFrame) -> TensorVariable:
        in_year = pd.Index(years).get_indexer(samples.year - 1)
        places = len(SEXES) * in_year + pd.Index(SEXES).get_indexer(samples.sex)
        count = len(years) * len(SEXES)
        return picked(stock.spawners.reshape((count, len(LENGTHS))), places, count)

    if len(march.summaries):
        observe_summaries(spec, march.summaries, spawners_of(march.summaries), stretch)
    if march.frequencies:
        spawners = spawners_of(march.frequencies.samples)
        after_otoliths = prior(spec, "spread_change_to_ring") if back_calculated.any() else 1.0
        by_sample = pt.switch(back_calculated, after_otoliths, stretch)
        observe_frequencies(spec, march.frequencies, spawners, by_sample)
    return stock
