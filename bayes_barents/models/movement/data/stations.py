"""Fields from the survey stations. Far from any station, the idealised fields are used."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from bayes_barents.datasets.dataset import Dataset
from bayes_barents.models.movement.data import grid, idealised
from bayes_barents.models.movement.data.forcing import Forcing, through_the_year

DENSITIES = {
    "capelin": "capelin_backscatter",
    "immature_cod": "immature_cod_per_nmi2",
    "mature_cod": "mature_cod_per_nmi2",
}
TEMPERATURES = ("pelagic_temperature_c", "bottom_temperature_c")
SEASONS = {"winter": (1, 2, 3), "autumn": (8, 9, 10)}
FEWEST_STATIONS = 30
# Stations lie some 35 nautical miles apart. A square within COVERED_KM of one counts as surveyed,
# and the other two distances are the widths of the smoothing.
COVERED_KM, NEAR_KM, _FAR_KM = 70, 40, 150
_FREEZING = -1.9


@dataclass(frozen=True, eq=False)
class Stations:
    data: Dataset

    @cached_property
    def table(self) -> pd.DataFrame:
        """The stations on the grid, with their position and season."""
        table = self.data.require("survey_stations", "movement")
        x, y = grid.to_grid(table.lon, table.lat)
        season = table.month.map({m: name for name, months in SEASONS.items() for m in months})
        table = table.assign(x=x, y=y, square=grid.square_of(x, y), season=season)
        return table[grid.is_on_grid(x, y) & season.notna()]

    def survey(self, year: int, season: str) -> pd.DataFrame:
        return self.table[(self.table.year == year) & (self.table.season == season)]

    def surveys_from(self, year: int) -> list[pd.DataFrame]:
        """The surveys of that autumn, the next winter and the next autumn."""
        later = (self.survey(year + 1, season) for season in SEASONS)
        return [self.survey(year, "autumn"), *later]

    @cached_property
    def years(self) -> list[int]:
        """The autumns that have all three surveys, each with enough stations that found fish."""

        def is_enough(survey: pd.DataFrame) -> bool:
            fish = survey[[*DENSITIES.values()][:2]]
            return bool(fish.count().min() >= FEWEST_STATIONS and fish.sum().min() > 0)

        years = sorted({*self.table.year.tolist()})
        return [year for year in years if all(map(is_enough, self.surveys_from(year)))]

    def forcing(self, year: int) -> Forcing:
        sketch, surveys = idealised.forcing(), self.surveys_from(year)
        usual = (self._usual["autumn"], self._usual["winter"], self._usual["autumn"])
        temperatures = [
            np.array(
                [_corrected(one, survey, c) for one, c in zip(field, TEMPERATURES, strict=True)]
            )
            for field, survey in zip(usual, surveys, strict=True)
        ]
        starts = {
            name: _distribution(surveys[0], column, getattr(sketch, name))
            for name, column in DENSITIES.items()
        }
        soundings = self.table.assign(log_depth=np.log(self.table.depth_m.astype(float)))
        return sketch._replace(
            temperature=np.maximum(through_the_year(*temperatures), _FREEZING),
            depth=np.exp(_corrected(np.log(sketch.depth), soundings, "log_depth", (NEAR_KM / 2,))),
            **starts,
        )

    @cached_property
    def _usual(self) -> dict[str, list[np.ndarray]]:
        """Temperatures by season, over all years."""
        return {
            season: [
                _corrected(field, self.table[self.table.season == season], column)
                for field, column in zip(sketch, TEMPERATURES, strict=True)
            ]
            for season, sketch in zip(("autumn", "winter"), idealised.seasons(), strict=True)
        }


def _sums(stations: pd.DataFrame, values: np.ndarray, km: float) -> tuple[np.ndarray, np.ndarray]:
    """Near each square: the weighted sum of the known values, and the weight of their stations."""
    known = ~np.isnan(values)
    total, count = grid.sums_by_square(stations.square.to_numpy()[known], values[known])
    return grid.blurred(total, km), grid.blurred(count, km)


def _corrected(
    field: np.ndarray,
    stations: pd.DataFrame,
    column: str,
    scales: tuple[float, ...] = (_FAR_KM, NEAR_KM),
) -> np.ndarray:
    """The field plus its smoothed residuals at the stations, for each smoothing width in turn."""
    for km in scales:
        residuals = stations[column].to_numpy(float) - field[stations.square]
        total, weight = _sums(stations, residuals, km)
        field = field + total / (weight + 0.3)
    return field


def _covered(stations: pd.DataFrame) -> np.ndarray:
    visited = np.bincount(stations.square, minlength=grid.SQUARES) > 0
    return grid.sea() & (grid.km_from(visited) <= COVERED_KM)


def _distribution(survey: pd.DataFrame, column: str, sketch: np.ndarray) -> np.ndarray:
    """The surveyed densities. Squares that were not surveyed keep their share of the `sketch`."""
    if not survey[column].sum() > 0:
        return sketch
    covered = _covered(survey.dropna(subset=column))
    total, weight = _sums(survey, survey[column].to_numpy(float), NEAR_KM)
    seen = covered * total / np.maximum(weight, 1e-9)
    return np.where(covered, seen * sketch[covered].sum() / seen.sum(), sketch)
