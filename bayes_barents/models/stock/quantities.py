"""The labels and units of what `stock` reports."""

from bayes_barents.models import cohort, recruitment
from bayes_barents.models.recruitment import Options
from bayes_barents.specification.definition import Quantity

_GROWTH = {
    "recruit_length": Quantity("Length at age 2, of 200 billion", "cm", main=True),
    "recruit_crowding": Quantity("Fall of length at age 2 with crowding", "cm", main=True),
    "length_increment": Quantity("A year's growth from 12 cm", "cm", main=True),
    "increment_crowding": Quantity("Fall of a year's growth with crowding", "log scale", main=True),
    "increment_slowing": Quantity("Fall of a year's growth with length", "per cm"),
    "weight_at_14_cm": Quantity("Weight at 14 cm", "g", main=True),
    "weight_power": Quantity("Power of weight on length", "exponent"),
    "condition_crowding": Quantity("Fall of weight at length with crowding", "log scale"),
    "length_spread": Quantity("Spread of length within an age", "cm"),
    "length_scatter": Quantity("Residual error of mean lengths", "cm"),
    "mean_length_error": Quantity("Survey's error in a mean length", "cm"),
    "length_correlation": Quantity("Correlation of a year's mean lengths", "share"),
    "weight_scatter": Quantity("Residual error of mean weights", "log scale"),
    "weight_correlation": Quantity("Correlation of a year's mean weights", "share"),
    "spread_scatter": Quantity("Residual error of the spreads", "log scale"),
}


def quantities(options: Options) -> dict[str, Quantity]:
    included = recruitment.quantities(options)
    for name in ("maturing_length", "natural_mortality"):
        included[name] = cohort.QUANTITIES[name]
    return _GROWTH | included
