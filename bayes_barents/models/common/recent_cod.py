"""What a reader must be told of the cod that the public data have from print."""

from collections.abc import Iterable

from bayes_barents.datasets.dataset import Dataset
from bayes_barents.datasets.public.recent import second_hand_cod
from bayes_barents.formatting import year_ranges


def second_hand_sentence(data: Dataset, winters: Iterable[int]) -> list[str]:
    years = {*second_hand_cod(data)} & {*winters}
    return [
        f"The cod of {year_ranges(years)} are from the cod assessment of 2026, at second hand, and "
        "their weights and maturity from age 9 are assumed."
    ] * bool(years)
