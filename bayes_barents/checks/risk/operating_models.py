"""The operating models of `check risk`: true stocks that the assessment does not describe."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np


class Truth(NamedTuple):
    """What sets one simulated history apart. Names and units are as in the assessment."""

    maturing_length: float
    maturation_intensity: float
    maturing_length_sd: float
    returning_share: float
    typical_mortality: float
    max_consumption: float
    predation_half_biomass: float
    mature_cod_feeding: float
    other_predation: float
    spawning_survey_catchability: float
    survey_cv: float
    autumn_mortality_ratio: float
    sampling_bias: float
    early_share: float  # of the years. In 1972–2023 the early period ends between 1984 and 1989.
    predation_shape: float = 1.0
    maturing_length_crowding: float = 0.0
    survey_catchability: float = 1.0
    # In the early period: the survey's catchability, and the share of the SSB that is caught.
    early_catchability: float = 1.0
    early_harvest: float | None = None


# Each history draws its own values, evenly between these bounds.
RANGES = {
    "maturing_length": (13.5, 14.5),
    "maturation_intensity": (0.4, 1.0),
    "maturing_length_sd": (0.0, 0.5),
    "returning_share": (0.0, 0.15),
    "typical_mortality": (0.04, 0.08),
    "max_consumption": (150.0, 400.0),
    "predation_half_biomass": (300.0, 2000.0),
    "mature_cod_feeding": (0.0, 0.3),
    "other_predation": (0.0, 0.03),
    "spawning_survey_catchability": (0.6, 1.1),
    "survey_cv": (0.12, 0.3),
    "autumn_mortality_ratio": (0.7, 1.4),
    "sampling_bias": (-0.3, 0.3),
    "early_share": (0.25, 0.35),
}


class OperatingModel(NamedTuple):
    name: str
    description: str
    changes: Mapping[str, float]  # to the values that are drawn from `RANGES`

    @property
    def has_unbiased_survey(self) -> bool:
        """In the years that the advice is made from."""
        return "survey_catchability" not in self.changes

    def drawn(self, rng: np.random.Generator) -> Truth:
        values = {name: rng.uniform(*bounds) for name, bounds in RANGES.items()}
        return Truth(**{**values, **self.changes})


OPERATING_MODELS = (
    OperatingModel(
        "Reference",
        "Predation is of type II, mortality is lognormal, and cod can reach every fish.",
        {},
    ),
    OperatingModel(
        "Heavy early catches",
        "In an early period the survey finds 60% of the stock, and the fleet "
        "takes 80% of what would have spawned.",
        {"early_catchability": 0.6, "early_harvest": 0.8},
    ),
    OperatingModel(
        "Saturating predation",
        "As in the working group's method: type III, with a half-saturation biomass of 90 kt and "
        "a maximum rate of 170 kt a month, and no predator but immature cod.",
        {
            "predation_shape": 2.0,
            "max_consumption": 170.0,
            "predation_half_biomass": 90.0,
            "mature_cod_feeding": 0.0,
            "other_predation": 0.0,
        },
    ),
    OperatingModel(
        "Mature cod feed",
        "A mature cod eats as much capelin as an immature one of its weight.",
        {"mature_cod_feeding": 1.0},
    ),
    OperatingModel(
        "Maturation follows stock size",
        "The maturing length is about 2 cm longer in a peak than in a collapse.",
        {"maturing_length_crowding": 1.0},
    ),
    OperatingModel(
        "Survey reads high",
        "Every autumn survey finds 20% more fish than there are.",
        {"survey_catchability": 1.2},
    ),
)
