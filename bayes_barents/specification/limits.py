"""The largest counts that may be asked for, so that a slip of the finger is refused at once.

The sampler's limits are not those of its settings, since a saved fit of any size must open.
"""

from bayes_barents.errors import InputError
from bayes_barents.specification.definition import SamplerSettings

MOST_STEPS = 100_000  # of tuning, in each chain
MOST_DRAWS = 1_000_000  # in all chains together
MOST_GIGABYTES = 8  # of those draws, with all that is derived from them
MOST_REPLICATES = 10_000
MOST_CATCHES = 2000  # or escapements, in the table of one advice
MOST_CHOICES = 100  # in one list of a strategy's escapements or fishing mortalities


def require_feasible(sampler: SamplerSettings) -> None:
    if sampler.tune > MOST_STEPS:
        raise InputError(f"sampler.tune is {sampler.tune:,}; give at most {MOST_STEPS:,}.")
    if sampler.chains * sampler.draws > MOST_DRAWS:
        raise InputError(
            f"sampler.draws is {sampler.draws:,}; give at most {MOST_DRAWS // sampler.chains:,}. "
            f"The limit is {MOST_DRAWS:,} draws in all chains together."
        )


def draws_that_fit(sampler: SamplerSettings, bytes_a_draw: float) -> int:
    """The most that a chain of this model may have. Settings that ask for more are refused."""
    most = int(min(MOST_DRAWS, MOST_GIGABYTES * 1e9 / bytes_a_draw)) // sampler.chains
    if sampler.draws > most:
        raise InputError(
            f"sampler.draws is {sampler.draws:,}; give at most {most:,}. More draws of this model "
            f"would fill over {MOST_GIGABYTES} GB of memory."
        )
    return most
