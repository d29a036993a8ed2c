"""The labels and units of what `captool` reports."""

from bayes_barents.specification.definition import Quantity

QUANTITIES = {
    "spawning_biomass": Quantity("SSB with no catch", "kt", main=True),
    "consumption": Quantity("Consumption by cod with no catch", "kt", main=True),
    "maturing_biomass": Quantity("Maturing biomass on 1 October", "kt", main=True),
    "max_consumption": Quantity("Maximum consumption rate, Cmax", "kt a month", main=True),
    "predation_half_biomass": Quantity("Half-saturation biomass, h", "kt", main=True),
    "calibration_mortality": Quantity("Autumn mortality of the published winters", "per month"),
    "calibration_cod_sd": Quantity("Error of their cod", "log scale"),
    "calibration_error": Quantity("Error of their medians", "log scale"),
    "fitted_median": Quantity("Fitted median", "kt"),
}
