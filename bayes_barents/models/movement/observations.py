"""A trial of a rule: a year that starts from one autumn survey, and is scored on the next two.

Model and survey are compared only at the stations, so what lay outside a survey never counts.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.spatial.distance import cdist
from scipy.special import softmax

from bayes_barents.errors import InputError, MissingTableError
from bayes_barents.formatting import year_ranges
from bayes_barents.models.movement.data import grid
from bayes_barents.models.movement.data.forcing import DAYS, KNOTS, Forcing
from bayes_barents.models.movement.data.stations import DENSITIES, NEAR_KM, SEASONS, Stations
from bayes_barents.models.movement.data.stocks import COD_AGES, Stocks, october_kg, stocks_in
from bayes_barents.models.movement.dynamics.year import DAYS_A_FRAME, Start, Year, maps_of, start_of
from bayes_barents.models.movement.options import Options
from bayes_barents.runtime.array_types import Seed, Values

FULL_SIZE = 20_000
SPECIES = ("capelin", "cod")
SURVEYS = tuple((species, season) for species in SPECIES for season in SEASONS)
MEASURES = ("east", "north", "temperature")
CENTRES = tuple(f"{of}, {season}, {measure}" for of, season in SURVEYS for measure in MEASURES)
GROWTH = ("cod, growth", "capelin, growth")
MISMATCHES = tuple(f"{species}, {season}, mismatch" for species, season in SURVEYS)
# All that is kept of a run. A fit compares some of them with the surveys.
FEATURES = (*CENTRES, *GROWTH, *MISMATCHES)
STAYING, UNIFORM = "staying put", "uniform sea"
_FEWEST_FITTED, _HELD_OUT_EVERY = 4, 4
_GROWING_AGES = np.array([3, 4, 5])
# This share of the mean density is added everywhere, so that an empty area still has a centre.
_STRAYS = 1e-4


class Survey(NamedTuple):
    """One species at one survey's stations."""

    stations: pd.DataFrame
    density: np.ndarray
    frame: int
    measures: np.ndarray  # (station, `MEASURES`)
    smoother: np.ndarray  # (station, station)


@dataclass(frozen=True, eq=False)
class Trial:
    stations: Stations
    options: Options
    year: int  # of the first autumn

    @cached_property
    def forcing(self) -> Forcing:
        return self.stations.forcing(self.year)

    @cached_property
    def stocks(self) -> Stocks:
        return stocks_in(self.stations.data, self.year)

    def start(self, seed: Seed, block: int = 1) -> Start:
        """A `block` of 3 has a ninth of the super-individuals, and as many where cod feed."""
        return start_of(self.stocks, self.forcing, self.options, FULL_SIZE // block**2, seed, block)

    @cached_property
    def surveys(self) -> list[Survey]:
        """In the order of `SURVEYS`."""
        surveys = []
        for species, season in SURVEYS:
            column = DENSITIES["capelin" if species == "capelin" else "immature_cod"]
            rows = self.stations.survey(self.year + 1, season).dropna(subset=column)
            days = KNOTS[rows.month + 2] + rows.day - 1
            at = min(days.mean(), DAYS - DAYS_A_FRAME)
            warmth = self.forcing.temperature[np.abs(KNOTS - at).argmin(), SPECIES.index(species)]
            frame = round(at / DAYS_A_FRAME)
            km = grid.SQUARE_KM * rows[["x", "y"]].to_numpy()
            # Most of the temperature follows from the place, which is not to count twice.
            plane, warmth = np.column_stack([km, np.ones(len(km))]), warmth[rows.square]
            measures = np.column_stack([km, warmth - plane @ np.linalg.lstsq(plane, warmth)[0]])
            smoother = softmax(-cdist(km, km, "sqeuclidean") / (2 * NEAR_KM**2), axis=1)
            surveys.append(Survey(rows, rows[column].to_numpy(float), frame, measures, smoother))
        return surveys

    def densities(self, maps: Values, moved: bool = True, km: float = 15) -> list[np.ndarray]:
        """What each survey would find within `km` of its stations, over the sea's mean density."""
        wet, found = grid.blurred(grid.sea(), km), []
        for (species, _), survey in zip(SURVEYS, self.surveys, strict=True):
            layers = maps[survey.frame * moved]
            fish = layers[:2].sum(axis=0) if species == "capelin" else layers[-1]
            mean = max(fish.sum() / grid.sea().sum(), 1.0)
            near = grid.blurred(fish, km) / np.maximum(wet, 1)
            found.append(near[survey.stations.square] / mean + _STRAYS)
        return found

    def centres(self, densities: list[np.ndarray]) -> np.ndarray:
        """(survey, `MEASURES`).

        Simulated and real catches are smoothed alike, and their roots keep one haul from deciding.
        """
        pairs = zip(self.surveys, densities, strict=True)
        return np.array([np.average(s.measures, 0, np.sqrt(s.smoother @ d)) for s, d in pairs])

    def mismatches(self, densities: list[np.ndarray]) -> np.ndarray:
        """By survey. `_STRAYS` match nothing, or a rule could gain by emptying the area."""
        pairs = zip(self.surveys, densities, strict=True)
        return np.array([mismatch(d, survey.density, _STRAYS)[0] for survey, d in pairs])

    def baselines(self, start: Start) -> dict[str, list[np.ndarray]]:
        """The densities of two forecasts that need no simulator."""
        staying = self.densities(np.asarray(maps_of(start.shoals))[None], moved=False, km=NEAR_KM)
        return {STAYING: staying, UNIFORM: [np.ones(len(one)) for one in staying]}

    def observed(self) -> np.ndarray:
        """In the order of `FEATURES`. Capelin's growth is missing without both weights."""
        data, ages = self.stations.data, np.searchsorted(COD_AGES, _GROWING_AGES)
        gain = october_kg(data, self.year + 1)[ages + 1] / october_kg(data, self.year)[ages]
        if np.isnan(gain).any():
            raise MissingTableError(
                f"The model 'movement' needs cod_at_age for {self.year + 2}, for the growth of the "
                f"cod that start in {self.year}. Add it, or put {self.year} in options.held_out."
            )
        grams = data["capelin_at_age"].set_index(["year", "age"]).weight_g.astype(float)
        before, after = grams.where(grams > 0).reindex([(self.year, 1), (self.year + 1, 2)])
        centres = self.centres([survey.density for survey in self.surveys])
        growth = [np.log(gain).mean(), np.log(after / before)]
        return np.hstack([centres.ravel(), growth, np.zeros(len(SURVEYS))])

    def simulated(self, start: Start, result: Year) -> np.ndarray:
        centres = self.centres(self.densities(result.maps))
        mismatches = self.mismatches(self.densities(result.maps, km=NEAR_KM))
        return np.hstack([centres.ravel(), growth_in(start, result), mismatches])


def mismatch(
    predicted: np.ndarray, observed: np.ndarray, unmatched: float = 0
) -> tuple[float, float]:
    """Hellinger's distance, and the paper's eq. 10, between their shares by station."""
    p, o = np.maximum(predicted - unmatched, 0) / predicted.sum(), observed / observed.sum()
    return float(np.sqrt(max(1 - np.sqrt(p * o).sum(), 0))), float(np.sqrt(((p - o) ** 2).mean()))


def growth_in(start: Start, result: Year) -> tuple[float, float]:
    """Of young cod, and of capelin from age 1 to 2, on the log scale.

    Starved cod count too, at the weight at which they died. Starved capelin count only if none is
    left, because the survey weighs the survivors, and some always starve.
    """
    first, last = start.shoals.cod, result.last.cod
    cohorts = first.number * (first.age == _GROWING_AGES[:, None])
    of_cod = np.log(cohorts @ last.weight / (cohorts @ first.weight)).mean()
    first, last = start.shoals.capelin, result.last.capelin
    if not (young := first.number * (first.age == 1)).any():
        return float(of_cod), 0.0
    alive = last.number * (first.age == 1) + _STRAYS * young
    gain = np.average(last.weight, weights=alive) / np.average(first.weight, weights=young)
    return float(of_cod), float(np.log(gain))


def features_of(options: Options) -> tuple[str, ...]:
    """Those that a fit compares with the surveys."""
    growth = GROWTH[: 1 + options.capelin_growth]
    return (*CENTRES, *growth) if options.calibrate_on == "centres" else (*growth, *MISMATCHES)


def split_years(stations: Stations, options: Options) -> tuple[list[int], list[int]]:
    """The autumns that are fitted, and those that are held out."""
    years = stations.years
    held = years[2::_HELD_OUT_EVERY] if options.held_out == "auto" else sorted({*options.held_out})
    if unknown := {*held} - {*years}:
        raise InputError(
            f"options.held_out has {year_ranges(unknown)}, but the autumns with a survey then and "
            f"two in the next year are {year_ranges(years) or 'none'}."
        )
    if len(fitted := [one for one in years if one not in held]) < _FEWEST_FITTED:
        raise MissingTableError(
            f"The model 'movement' needs {_FEWEST_FITTED} autumns that are not held out, each with "
            f"survey_stations then and in the next winter and autumn. It has {len(fitted)}."
        )
    return fitted, held
