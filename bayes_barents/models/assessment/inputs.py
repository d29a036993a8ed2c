"""A history and its observations, as the arguments of the compiled model."""

import jax
import numpy as np

from bayes_barents.models.assessment.data.arrays import Inputs, Switches, Yearly, flagged_cells
from bayes_barents.models.assessment.data.covariates import covariates_of
from bayes_barents.models.assessment.data.history import History
from bayes_barents.models.assessment.data.indices import measures_of
from bayes_barents.models.assessment.observations import OBSERVATIONS
from bayes_barents.models.assessment.options import Options


def inputs_of(history: History) -> Inputs:
    """Every array that the model reads, or an error that names what the data lack."""
    surveys, calendar = history.surveys, np.append(history.years, history.springs[-1])
    return Inputs(
        sizes=surveys.sizes,
        coverage=surveys.coverage,
        fishery=history.catches.arrays,
        cod=history.predators.arrays(history.springs),
        covariates=covariates_of(history.data, history.years, history.options),
        yearly=_yearly(history),
        switches=switches_of(history.options),
        gaps=flagged_cells(surveys.sizes.is_gap),
        unsplit=flagged_cells(np.isin(calendar, history.catches.unsplit_years)),
        partial=flagged_cells(surveys.is_coverage_unknown),
        index_measures=measures_of(history.options),
        observations={kind.name: kind.cells(history) for kind in OBSERVATIONS},
    )


def switches_of(options: Options) -> Switches:
    return Switches(
        is_shape_fitted=np.asarray(options.predation == "fitted"),
        fixed_shape=np.asarray(2.0 if options.predation == "type_3" else 1.0),
        is_knife_edge=np.asarray(options.ogive == "14_cm"),
        catch_split=np.divide(options.catch_split, sum(options.catch_split)),
        half_life_hours=np.asarray(options.half_life_hours),
    )


def named_arrays(inputs: Inputs) -> dict[str, np.ndarray]:
    """The model's data, by the names of their containers."""
    return {
        "_".join(str(getattr(key, "name", None) or key.key) for key in path): np.asarray(a, float)
        for path, a in jax.tree.leaves_with_path(inputs)
    }


def _yearly(history: History) -> Yearly:
    surveys, options, springs = history.surveys, history.options, history.springs
    stomachs, is_last = history.predators.stomach_ratios(springs), springs == springs[-1]
    return Yearly(
        year_used=np.ones(len(springs)),
        is_last=is_last,
        is_early=history.years < options.age_1_covered_from,
        is_evidence=history.is_evidence,
        catch_error=np.where(
            history.is_evidence | is_last, options.catch_error, options.early_catch_error
        ),
        shared_cv=np.nan_to_num(surveys.shared_cv),
        has_cv=np.isfinite(surveys.stated_cv),
        surveyed_numbers=np.nan_to_num(surveys.numbers),
        is_counted=np.isfinite(surveys.numbers),
        stomach_ratio=np.nan_to_num(stomachs),
        has_stomachs=np.isfinite(stomachs),
    )
