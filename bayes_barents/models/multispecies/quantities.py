"""The labels and units of what `multispecies` reports, and the paper's figures for them."""

from bayes_barents.models.multispecies.form import Form
from bayes_barents.models.multispecies.groups import STOCKS
from bayes_barents.models.multispecies.options import Options
from bayes_barents.models.multispecies.printed import PRINTED
from bayes_barents.specification.definition import Published, Quantity

QUANTITIES = {
    "plankton_scaling": Quantity("Plankton scaling", "factor", main=True),
    "growth_response": Quantity("Response of cod's growth to capelin", "log per log", main=True),
    "temperature_effect": Quantity("Temperature on half value ÷ maximum", "log per °C", main=True),
    "temperature_share": Quantity(
        "Variance of half value ÷ maximum that temperature explains", "share"
    ),
    "half_biomass": Quantity("Half value of the median year", "kt", main=True),
    "half_value_power": Quantity("Power of the SSB in capelin's half value", "power", main=True),
    "half_value_sd": Quantity("Yearly shock to half value ÷ maximum", "log scale", main=True),
    "capelin_mortality": Quantity("Capelin's residual mortality", "per quarter", main=True),
    "capelin_mortality_sd": Quantity(
        "Yearly shock to capelin's mortality", "per quarter", main=True
    ),
    "max_recruitment": Quantity("Maximum recruitment on 1 July", "billions"),
    "half_value_share": Quantity("Share of a recruitment deviation in the half value", "share"),
    "fry_suitability_factor": Quantity(
        "Suitability of fry for herring, over the paper's", "factor"
    ),
    "forage_suitability_factor": Quantity(
        "Suitability of capelin and herring for cod, over the paper's", "factor", main=True
    ),
    "cod_mortality": Quantity("Cod's residual mortality", "per quarter"),
    "cod_mortality_sd": Quantity("Yearly shock to cod's mortality", "log scale"),
    "capelin_length_growth": Quantity("Growth of a full-fed capelin of 12 cm", "cm a quarter"),
    "capelin_weight_growth": Quantity("Growth of a full-fed capelin of 10 g", "g a quarter"),
    "capelin_growth_sd": Quantity("Yearly shock to capelin's growth", "log scale"),
    "cod_length_growth": Quantity("Growth of a full-fed cod of 50 cm", "cm a quarter"),
    "cod_length_growth_sd": Quantity("Yearly shock to cod's growth in length", "log scale"),
    "cod_weight_growth": Quantity("Growth of a full-fed cod of 1 kg", "g a quarter"),
    "cod_growth_sd": Quantity("Yearly shock to cod's growth in weight", "log scale"),
    "cod_growth_correlation": Quantity("Correlation of cod's two kinds of growth", "correlation"),
    "capelin_length_power": Quantity("Power of length in capelin's growth", "power"),
    "weight_power": Quantity("Power of weight in growth", "power"),
    "maturing_length": Quantity("Mean length at which half of an age mature", "cm"),
    "maturation_intensity": Quantity("Steepness of the ogive", "per cm"),
    "autocorrelation": Quantity("Autocorrelation", "correlation"),
    "correlation": Quantity("Correlation", "correlation"),
    "spawning_biomass": Quantity("Capelin spawning on 1 April", "kt"),
    "capelin_stock": Quantity("Capelin from age 1 on 1 October", "kt"),
    "cod_stock": Quantity("Cod from age 3 on 1 January", "kt"),
    "cod_spawning_biomass": Quantity("Cod spawning on 1 April", "kt"),
    "consumption": Quantity("Consumption by cod in January–March", "kt"),
    "immature_cod_consumption": Quantity("Of that, by immature cod from age 3", "kt"),
    "yearly_consumption": Quantity("Consumption by cod in October–September", "kt"),
    "first_capelin": Quantity("Capelin in the first year", "billions"),
    "first_cod": Quantity("Young cod in the first year", "billions"),
    "first_cod_growth": Quantity("Cod's growth before the first year, over the usual", "factor"),
    "early_cod_maturation": Quantity("Added to cod's maturing length in the early years", "cm"),
    "age_1_catchability": Quantity("Catchability of age 1", "share"),
    "capelin_number_sd": Quantity("Error of capelin's numbers", "log scale"),
    "capelin_length_sd": Quantity("Error of capelin's lengths", "cm"),
    "capelin_weight_sd": Quantity("Error of capelin's weight at length", "log scale"),
    "cod_number_sd": Quantity("Error of cod's numbers", "log scale"),
    "cod_weight_sd": Quantity("Error of cod's weights", "log scale"),
    "cod_maturity_sd": Quantity("Error of cod's mature share", "logit scale"),
    "consumption_sd": Quantity("Error of a winter's consumption", "log scale"),
    "area": Quantity("Area that turns biomass into density", "thousand nmi²"),
    "plankton_suitability": Quantity("Suitability of plankton", "factor"),
    "forage_suitability": Quantity("Suitability of capelin and herring for cod", "factor"),
    "fry_suitability": Quantity("Suitability of capelin fry for herring", "factor"),
    "food_conversion": Quantity("Food over growth, for capelin and herring", "factor"),
    "recruit_length": Quantity("Length on 1 July of the first year", "cm"),
    "recruit_weight": Quantity("Weight on 1 July of the first year", "g"),
    "cod_fry_weight": Quantity("Weight of cod on that day, in a fit to the series", "g"),
    "correlation_concentration": Quantity("LKJ concentration of the correlations", "shape"),
}
OBSERVATIONS = {
    **{printed.variable: Quantity(printed.label, printed.unit) for printed in PRINTED},
    "log_capelin": Quantity("Surveyed capelin", "log of billions + 0.1"),
    "capelin_length": Quantity("Capelin's mean lengths", "cm"),
    "log_capelin_weight": Quantity("Capelin's mean weights", "log of g"),
    "log_cod": Quantity("Cod of ages 3 and 7", "log of millions"),
    "log_cod_weight": Quantity("Cod's mean weights", "log of kg"),
    "cod_maturity": Quantity("Mature share of cod's biomass", "logit"),
    "log_consumption": Quantity("Consumption by immature cod", "log of kt + 10"),
}
_ESTIMATED_IN_THE_PAPER = (
    "cod_mortality",
    "cod_length_growth",
    "cod_weight_growth",
    "capelin_length_growth",
    "capelin_weight_growth",
)
# The share of the variance in cod's half values that temperature explains, by plankton scaling.
_EXPLAINED = {2.0: 0.42, 5.0: 0.49}


def published(options: Options) -> list[Published]:
    """The values of Table 6 that the paper estimated."""
    printed = Form("appendix", options).printed
    halves = zip(printed["half_biomass"], STOCKS, strict=True)
    return [
        *(Published("half_biomass", None, round(kt), group=stock) for kt, stock in halves),
        *(Published(name, None, float(f"{printed[name]:.3g}")) for name in _ESTIMATED_IN_THE_PAPER),
        Published("temperature_share", None, _EXPLAINED[options.plankton_scaling], group="cod"),
    ]
