"""What a reader of a `stock` fit must be told of its inputs."""

from bayes_barents.datasets.dataset import Dataset
from bayes_barents.models import cohort, recruitment
from bayes_barents.models.stock.data import FEWEST_BILLIONS
from bayes_barents.specification.definition import Specification


def assumptions(data: Dataset, spec: Specification) -> list[str]:
    return [
        "Two-year-olds are shorter in a large year class. Older fish grow from the mean length of "
        "last year's immature ones, and by less in a large stock. Crowding is ln((100 + N) / 300), "
        "for N billion fish.",
        f"Ages 2 to 4 count, where they have at least {FEWEST_BILLIONS:g} billion fish. Their "
        "residuals are correlated within a year, and independent between years. Temperature and "
        "plankton are left out.",
        *recruitment.curve_assumptions(data, spec),
        *cohort.survey_assumptions(data, spec),
    ]
