"""The labels and units of what `consumption` reports, and the paper's figures for them."""

from bayes_barents.datasets.papers import paper_table
from bayes_barents.models.consumption.options import Options
from bayes_barents.specification.definition import Published, Quantity

QUANTITIES = {
    "spawning_biomass": Quantity("Spawning biomass", "kt", main=True),
    "consumption": Quantity("Consumption by cod", "kt", main=True),
    "overlap_days": Quantity("Overlap", "days", main=True),
    "stomach_ratio": Quantity("Stomach ratio r", "share of body weight", main=True),
    "temperature": Quantity("Temperature", "°C", main=True),
    "autumn_mortality": Quantity("Mortality in the autumn before", "per month", main=True),
    "cod_biomass": Quantity("Immature cod", "kt", main=True),
    "maturing_biomass": Quantity("Maturing stock on 1 October", "kt", main=True),
    "overlap_days_at_age": Quantity("Overlap by age of cod", "days"),
    "catch": Quantity("Catch after the survey", "kt"),
    "winter_catch_share": Quantity("Winter's share of the year's catch", "share"),
    "autumn_catch_share": Quantity("Autumn's share of the catch after April", "share"),
    "winter_growth": Quantity("Winter growth", "factor"),
    "typical_stomach_ratio": Quantity("Typical stomach ratio", "share of body weight"),
    "stomach_ratio_sd": Quantity("Spread of r between years", "log scale"),
    "overlap_intercept": Quantity("Overlap at a stock of 1,000 kt", "logit"),
    "overlap_stock_slope": Quantity("Rise of overlap with the stock", "logit"),
    "unsurveyed_stock": Quantity("Median stock in years without a survey", "kt"),
    "unsurveyed_stock_sd": Quantity("Spread of the stock in those years", "log scale"),
    "overlap_sd": Quantity("Spread of overlap between years", "logit"),
    "sampling_bias": Quantity("Persistent bias of the samples", "logit"),
    "sampling_sd": Quantity("Yearly error of the samples", "logit"),
    "area_sd": Quantity("Spread of overlap between areas", "logit"),
    "length_effect": Quantity("Overlap by cod length", "logit"),
    "other_food": Quantity("Other food", "share of body weight"),
    "other_food_sd": Quantity("Spread of other food between years", "log scale"),
    "other_food_length_effect": Quantity("Other food by cod length", "log scale"),
    "cell_scatter": Quantity("Observation error of stomach means", "√%"),
    "stomach_scatter": Quantity("Observation error of single stomachs", "√%"),
}
# The ratio of the paper's sensitivity analysis, and the middle one of its Table 1.
_PAPER_RATIO = 0.03


def published(options: Options) -> list[Published]:
    eaten = paper_table("published/1994_consumption").query(f"stomach_ratio == {_PAPER_RATIO}")
    rows = eaten.merge(paper_table("published/1994_settings"))
    columns = {
        "consumption": "consumption_kt",
        "overlap_days": "overlap_days",
        "stomach_ratio": "stomach_ratio",
        "temperature": "temperature_c",
    }
    return [
        Published(variable, int(year), float(value), is_input=variable == "temperature")
        for variable, column in columns.items()
        for year, value in zip(rows.year, rows[column], strict=True)
    ]
