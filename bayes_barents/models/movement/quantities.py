"""The labels and units of what `movement` reports."""

from bayes_barents.specification.definition import Quantity

_BEARING, _SPEED = "° from north", "share of the most"
QUANTITIES = {
    "capelin_winter_temperature": Quantity("Immature capelin's winter limit", "°C", main=True),
    "mature_capelin_temperature": Quantity("Mature capelin's winter limit", "°C", main=True),
    "capelin_summer_temperature": Quantity("Capelin's coldest water in summer", "°C", main=True),
    "cod_lower_temperature": Quantity("Cod's lower limit", "°C", main=True),
    "cod_upper_temperature": Quantity("Cod's upper limit", "°C", main=True),
    "capelin_winter_direction": Quantity("Immature capelin's winter heading", _BEARING, main=True),
    "mature_capelin_direction": Quantity("Mature capelin's winter heading", _BEARING, main=True),
    "capelin_summer_direction": Quantity("Capelin's summer heading", _BEARING, main=True),
    "cod_winter_direction": Quantity("Cod's winter heading", _BEARING, main=True),
    "cod_summer_direction": Quantity("Cod's summer heading", _BEARING, main=True),
    "capelin_winter_speed": Quantity("Capelin's winter speed", _SPEED, main=True),
    "capelin_summer_speed": Quantity("Capelin's summer speed", _SPEED, main=True),
    "cod_winter_speed": Quantity("Cod's winter speed", _SPEED, main=True),
    "cod_summer_speed": Quantity("Cod's summer speed", _SPEED, main=True),
    "capelin_run_delay": Quantity("Start of the spawning run", "days after 1 February", main=True),
    "half_saturation": Quantity("Half saturation of cod, KC", "share of the most", main=True),
    "other_food": Quantity("Cod's feeding level from other food", "share", main=True),
    "zooplankton_energy": Quantity("Energy in capelin's food", "J/g", main=True),
    "capelin_respiration": Quantity("Capelin's respiration, over herring's", "factor", main=True),
    "cod_respiration": Quantity("Cod's respiration, over North Sea cod's", "factor", main=True),
    "mismatch": Quantity("Mismatch with the shares by station, in the fitted years", "0 to 1"),
    "independent_patches": Quantity("Independent patches in a survey", "number"),
    "capelin_growth_sd": Quantity("Yearly error of capelin's growth", "log scale"),
    "capelin_growth_bias": Quantity("Persistent error of capelin's growth", "log scale"),
    "position_sd": Quantity("Yearly error of a centre", "km"),
    "temperature_sd": Quantity("Yearly error of the temperature among the fish", "°C"),
    "growth_sd": Quantity("Yearly error of cod's growth", "log scale"),
    "position_bias": Quantity("Persistent error of a centre", "km"),
    "temperature_bias": Quantity("Persistent error of the temperature among the fish", "°C"),
    "growth_bias": Quantity("Persistent error of cod's growth", "log scale"),
}
