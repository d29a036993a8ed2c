"""From StoX's fish to the tidy tables of one survey."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from bayes_barents.datasets.problems import UnreadableError
from bayes_barents.datasets.readers.stox.estimate import amounts_in
from bayes_barents.datasets.readers.unaged import (
    MOST_UNAGED,
    nearest,
    shared_out,
    unaged_notice,
    unaged_share,
)
from bayes_barents.datasets.schemas import MATURING_LENGTH_CM
from bayes_barents.datasets.schemas.common import CV
from bayes_barents.formatting import counted, percent

Tables = dict[str, pd.DataFrame]
Notify = Callable[[str], None]

_BILLION = 1e9  # fish, and also the grams in a kt
_MOST_UNMEASURED = 0.01
# With fewer replicates, a CV is itself more than a tenth off.
_ENOUGH_REPLICATES = 50
_FEWEST_TO_CORRELATE = 10


def by_age_and_length(fish: pd.DataFrame, replicates: int, notify: Notify) -> Tables:
    """The mean of the replicates, and their spread if there are several."""
    fish = _aged(_weighed(_measured(fish, notify), notify), notify)
    cells = fish.groupby(["age", "length_cm"], as_index=False)[["fish", "grams"]].sum()
    survey = cells[["age", "length_cm"]].assign(
        number_billions=cells.fish / replicates / _BILLION, weight_g=cells.grams / cells.fish
    )
    if replicates == 1:
        return {"capelin_survey": survey}
    if replicates < _ENOUGH_REPLICATES:
        notify(
            f"has only {replicates} replicates, so its CVs and correlations are rough. Run at "
            f"least {_ENOUGH_REPLICATES}."
        )
    numbers = fish.groupby(["replicate", "age"]).fish.sum().unstack()
    if empty := replicates - len(numbers):
        notify(f"has no fish in {counted(empty, 'replicate')}, which count as estimates of 0.")
    numbers = numbers.reindex(range(replicates)).fillna(0)
    large = fish[fish.length_cm >= MATURING_LENGTH_CM].groupby("replicate").grams.sum()
    kt = large.reindex(range(replicates), fill_value=0).to_frame() / _BILLION
    return {
        "capelin_survey": survey.assign(cv=survey.age.map(_cv(numbers))),
        "capelin_maturing": pd.DataFrame({"biomass_kt": kt.mean(), "cv": _cv(kt)})[kt.any()],
        "capelin_age_correlation": _correlations(numbers),
    }


def by_age(fish: pd.DataFrame, notify: Notify) -> pd.DataFrame:
    """From a report that lacks lengths, or the weight at each length."""
    amounts = amounts_in(fish)
    if "length_cm" in fish:
        fish = _aged(_measured(fish, notify), notify)
        fish = fish.assign(cm=fish.fish * fish.length_cm)
    elif share := unaged_share(fish, amounts):
        unaged_notice(share)
        notify(
            f"has no age for {percent(share, 1)} of its fish or their biomass, and no lengths to "
            "share them out by. Every age is raised in proportion."
        )
        aged = fish.dropna(subset="age")
        fish = aged.assign(**aged[amounts] * fish.fish.sum() / aged.fish.sum())
    sums = fish.groupby("age", as_index=False).sum(min_count=1)
    means = {"weight_g": "grams", "mean_length_cm": "cm"}
    return sums[["age"]].assign(
        number_billions=sums.fish / _BILLION,
        **{name: sums[of] / sums.fish for name, of in means.items() if of in sums},
    )


def maturing(biomass: pd.DataFrame, notify: Notify) -> pd.DataFrame:
    biomass = _measured(biomass, notify)
    kt = biomass.grams[biomass.length_cm >= MATURING_LENGTH_CM].sum() / _BILLION
    return pd.DataFrame({"biomass_kt": [kt] * bool(kt)})


def bounded_cv(cv: pd.Series) -> pd.Series:
    """A very scarce age may have one beyond the tables' limit, where it makes no difference."""
    return cv.where(cv > 1e-9).clip(upper=CV.at_most)


def _cv(replicates: pd.DataFrame) -> pd.Series:
    return bounded_cv(replicates.std() / replicates.mean())


def _correlations(numbers: pd.DataFrame) -> pd.DataFrame:
    varying = numbers.loc[:, _cv(numbers).notna() & (len(numbers) >= _FEWEST_TO_CORRELATE)]
    one, other = np.triu_indices(varying.shape[1], 1)
    return pd.DataFrame(
        {
            "age": varying.columns[one],
            "other_age": varying.columns[other],
            "correlation": varying.corr().to_numpy()[one, other].clip(-1, 1),
        }
    )


def _measured(fish: pd.DataFrame, notify: Notify) -> pd.DataFrame:
    amounts = amounts_in(fish)
    lacks = fish.length_cm.isna()
    if not (share := fish[amounts[0]][lacks].sum() / fish[amounts[0]].sum()):
        return fish[~lacks]
    found = f"has no length for {percent(share, 1)} of its total"
    if share > _MOST_UNMEASURED:
        raise UnreadableError(f"{found}. Find those strata in StoX, and assign hauls to them.")
    notify(f"{found}. The other fish are raised in proportion.")
    return fish[~lacks].assign(**fish.loc[~lacks, amounts] / (1 - share))


def _weighed(fish: pd.DataFrame, notify: Notify) -> pd.DataFrame:
    is_weighed = fish.grams > 0
    if is_weighed.all():
        return fish
    share = fish.fish[~is_weighed].sum() / fish.fish.sum()
    found = f"has no weight for {percent(share, 1)} of its fish"
    if share > MOST_UNAGED:
        raise UnreadableError(f"{found}. Give the estimate after imputation of weights.")
    notify(f"{found}. They are given the condition of the weighed fish nearest in length.")
    sums = fish[is_weighed].groupby("length_cm")[["fish", "grams"]].sum()
    like = nearest(fish.length_cm, sums.index)
    grams = (sums.grams / sums.fish)[like].to_numpy() * (fish.length_cm / like) ** 3
    return fish.assign(grams=fish.grams.where(is_weighed, grams * fish.fish))


def _aged(fish: pd.DataFrame, notify: Notify) -> pd.DataFrame:
    amounts = amounts_in(fish)
    if share := unaged_share(fish, amounts):
        notify(unaged_notice(share))
    return shared_out(fish, amounts)
