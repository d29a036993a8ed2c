"""The March samples, arranged as the likelihoods take them."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from bayes_barents.datasets.dataset import Dataset
from bayes_barents.equations.maturation import CM_PER_MM_OF_OTOLITH
from bayes_barents.models.common.surveys import class_shares, class_width

COASTS = ("west", "east")
# Both are the paper's.
FEWEST_FISH = 10
POOLED_CM = 1.5


class Frequencies(NamedTuple):
    """A sample is one sex in one year. The first and last class are open."""

    samples: pd.DataFrame  # year, sex, back_calculated
    edges: np.ndarray  # between the pooled classes
    counts: np.ndarray  # (sample, coast, class)
    mean_length: np.ndarray  # (sample, coast)


@dataclass(frozen=True)
class March:
    """A sex and year with frequencies is left out of `summaries`, so that it counts once."""

    summaries: pd.DataFrame
    frequencies: Frequencies | None
    too_few: list[int]  # years in which a sample was too small to use

    @property
    def years(self) -> list[int]:
        measured = self.frequencies.samples.year if self.frequencies else []
        return sorted({*map(int, self.summaries.year), *map(int, measured)})


def march_samples(data: Dataset, use_otoliths: bool) -> March:
    fish = data.rows("capelin_march_lengths").query("n_fish > 0")
    counts = fish.groupby(["year", "sex", "coast"]).n_fish.sum().unstack()
    enough = (counts.reindex(columns=COASTS) >= FEWEST_FISH).all(axis=1)
    usable = enough.index[enough]

    summaries = data.rows("capelin_march_summary")
    summaries = summaries[~_in(summaries, usable)]
    small = summaries.n_fish < FEWEST_FISH
    too_few = {*summaries.year[small], *fish.year[~_in(fish, usable)]}
    frequencies = _frequencies(fish[_in(fish, usable)], use_otoliths) if len(usable) else None
    return March(summaries[~small].reset_index(drop=True), frequencies, sorted(too_few))


def _in(rows: pd.DataFrame, samples: pd.Index) -> np.ndarray:
    return pd.MultiIndex.from_frame(rows[["year", "sex"]]).isin(list(samples))


def _frequencies(fish: pd.DataFrame, use_otoliths: bool) -> Frequencies:
    edge = _otolith_edge(fish) if use_otoliths else pd.Series(np.nan, fish.index)
    fish = fish.assign(
        length=fish.length_cm - CM_PER_MM_OF_OTOLITH * edge.fillna(0),
        back_calculated=edge.notna(),
        width=fish.groupby("year").length_cm.transform(class_width),
    )
    # Classes beyond nearly all the fish would tell nothing, and are joined to their neighbours.
    low, high = np.quantile(
        fish.length, [0.002, 0.998], weights=fish.n_fish.to_numpy(float), method="inverted_cdf"
    )
    first, last = np.ceil(low / POOLED_CM), np.floor(high / POOLED_CM)
    edges = POOLED_CM * np.arange(min(first, last), max(first, last) + 1)
    bounds = np.array([-np.inf, *edges, np.inf])
    counts, means = [], []
    for _, sample in fish.groupby(["year", "sex"]):
        coasts = [sample[sample.coast == coast] for coast in COASTS]
        width = sample.width.iloc[0]
        counts.append(
            [c.n_fish.to_numpy() @ class_shares(c.length.to_numpy(), width, bounds) for c in coasts]
        )
        means.append([np.average(c.length, weights=c.n_fish) for c in coasts])
    samples = fish.groupby(["year", "sex"], as_index=False).back_calculated.any()
    return Frequencies(samples, edges, np.array(counts, float), np.array(means, float))


def _otolith_edge(fish: pd.DataFrame) -> pd.Series:
    """Each row's otolith edge. A missing one is the mean of the most similar fish that have one.

    Only fish of the same sex and year count. Where too few of them have an edge, none is used.
    """
    edge = fish.otolith_edge_mm.astype(float)
    measured = fish.n_fish.where(edge.notna(), 0)
    enough = measured.groupby([fish.year, fish.sex]).transform("sum") >= FEWEST_FISH
    filled = edge
    for alike in (["coast", "length_cm"], ["length_cm"], []):
        groups = [fish[name] for name in ("year", "sex", *alike)]
        total = (edge * measured).groupby(groups).transform("sum")
        filled = filled.fillna(total / measured.groupby(groups).transform("sum"))
    return filled.where(enough)
