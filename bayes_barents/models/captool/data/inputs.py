"""All that `captool` reads for one winter."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from bayes_barents.datasets.cutoff import known_at_survey
from bayes_barents.datasets.dataset import Dataset
from bayes_barents.models.captool.data import lists
from bayes_barents.models.captool.data.cod import Cod, cod_of
from bayes_barents.models.captool.data.survey import Survey, last_survey, survey_of
from bayes_barents.models.captool.dynamics import Lists
from bayes_barents.models.captool.options import Options


@dataclass(frozen=True)
class Inputs:
    """Make one with `inputs_of`."""

    data: Dataset
    options: Options
    year: int  # of the survey

    @cached_property
    def replicates(self) -> pd.DataFrame:
        return lists.in_force(self.data, "captool_replicates", self.year)

    @cached_property
    def survey(self) -> Survey:
        return survey_of(self.data, self.year, self.options, self.replicates)

    @cached_property
    def cod(self) -> Cod:
        return cod_of(self.data, self.year, self.options.cod_cv)

    @cached_property
    def mortalities(self) -> lists.Listed:
        return lists.mortalities(self.data, self.year, self.options, self.replicates.replicate)

    @cached_property
    def area_ratios(self) -> lists.Listed:
        return lists.area_ratios(self.data, self.year)

    @property
    def autumn_catch_kt(self) -> float:
        catch = self.data.rows("capelin_catch")
        return float(catch.catch_kt[(catch.year == self.year) & (catch.season == "autumn")].sum())

    @property
    def catch_split(self) -> np.ndarray:
        return np.divide(self.options.catch_split, sum(self.options.catch_split))

    @property
    def lists(self) -> Lists:
        return Lists(
            above_14_cm=self.survey.above_14_cm,
            maturing=self.survey.maturing,
            survey_cv=self.survey.cv,
            survey_mixing=self.survey.mixing,
            area_ratios=self.area_ratios.values,
            mortalities=self.mortalities.values,
            ability=self.cod.ability,
            cod_cv=self.cod.cv,
            predation=self.replicates[["max_consumption_kt", "half_saturation_kt"]].to_numpy(float),
        )


def inputs_of(data: Dataset, options: Options) -> Inputs:
    """For the winter after the last survey, or an error that names what the data lack."""
    if options.last_year != "auto":
        data = known_at_survey(data, options.last_year, coming_cod=options.coming_cod)
    return Inputs(data, options, last_survey(data, options))
