"""How each rule did in each sequence, and over all of them."""

import numpy as np
import pandas as pd

from bayes_barents.advice.rule import B_LIM_KT
from bayes_barents.simulation.strategy.on_assessment.loop import Record
from bayes_barents.simulation.strategy.on_assessment.plan import Options
from bayes_barents.simulation.strategy.performance import ratio, risks_of
from bayes_barents.specification.definition import Quantity

QUANTITIES = {
    "mean_catch": Quantity("Mean catch", "kt", main=True),
    "mean_spawning_biomass": Quantity("Mean SSB", "kt"),
    "years_closed": Quantity("Years without a TAC", "share", main=True),
    "years_below_blim": Quantity("Years with SSB under B_lim", "share", main=True),
    "years_fished_below_blim": Quantity("Such years that had a TAC", "share of all years"),
    "collapse_risk": Quantity("Chance of a long run of such years", "probability"),
}


def scores_of(record: Record, options: Options) -> dict[str, np.ndarray]:
    """`QUANTITIES`, by sequence and rule."""
    ssb, catch, quota = (np.asarray(of, float)[..., options.dropped_years :] for of in record)
    risks = risks_of(ssb, quota, B_LIM_KT, options.collapse_years)
    return dict(zip(QUANTITIES, (catch.mean(axis=-1), ssb.mean(axis=-1), *risks), strict=True))


def rules_table(scores: dict[str, np.ndarray], rules: pd.DataFrame) -> pd.DataFrame:
    """The rows of rules.csv."""
    mean = {name: values.mean(axis=0) for name, values in scores.items()}
    low, median, high = np.quantile(scores["mean_catch"], [0.05, 0.5, 0.95], axis=0)
    below, is_open = scores["years_below_blim"], 1 - mean["years_closed"]
    return rules.assign(
        p_below_blim=mean["years_below_blim"],
        p_below_blim_error=below.std(axis=0, ddof=1) / np.sqrt(len(below)),
        p_below_blim_when_open=ratio(mean["years_fished_below_blim"], is_open),
        p_closed=mean["years_closed"],
        collapse_risk=mean["collapse_risk"],
        capelin_catch_kt=mean["mean_catch"],
        capelin_catch_q05=low,
        capelin_catch_q50=median,
        capelin_catch_q95=high,
        capelin_spawners_kt=mean["mean_spawning_biomass"],
    )
