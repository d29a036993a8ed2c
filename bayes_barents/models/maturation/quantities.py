"""The labels and units of what `maturation` reports, and the paper's figures for them."""

from bayes_barents.datasets.papers import paper_table
from bayes_barents.specification.definition import Published, Quantity

QUANTITIES = {
    "length_at_maturity": Quantity("Length at maturity", "cm", main=True),
    "maturation_intensity": Quantity("Maturation intensity", "per cm", main=True),
    "length_growth": Quantity("Growth from September to March", "cm"),
    "length_growth_sd": Quantity("Spread of that growth between years", "cm"),
    "spread_change": Quantity("Spread of length in March against September", "factor"),
    "spread_change_to_ring": Quantity("Spread at the winter ring against September", "factor"),
    "sex_length_gap": Quantity("Males' lead in length in September", "cm"),
    "male_excess": Quantity("Excess of males in September", "logit"),
    "september_mean_length": Quantity("Assumed mean length in September", "cm"),
    "september_sd_length": Quantity("Assumed spread of length in September", "cm"),
    "west_weight": Quantity("Weight a of the western samples", "share"),
    "coast_gap_sd": Quantity("Typical gap in length between west and east", "cm"),
    "mean_scatter": Quantity("Observation error of March means", "cm"),
    "sd_scatter": Quantity("Observation error of March spreads", "log scale"),
    "frequency_scatter": Quantity("Observation error of length frequencies", "1 / √fish"),
}


def printed_ogive(case: str) -> list[Published]:
    rows = paper_table("published/1990_maturation").set_index("case").loc[case]
    columns = {
        "maturation_intensity": "intensity_per_cm",
        "length_at_maturity": "length_at_maturity_cm",
    }
    return [
        Published(variable, None, float(value), group=sex)
        for variable, column in columns.items()
        for sex, value in zip(rows.sex, rows[column], strict=True)
    ]
