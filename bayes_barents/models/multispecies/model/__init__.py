"""The PyMC model, in the form that the data and options choose: the appendix, or the series."""

import pymc as pm

from bayes_barents.datasets.dataset import Dataset
from bayes_barents.errors import InputError
from bayes_barents.formatting import listing
from bayes_barents.models.multispecies.data import Records
from bayes_barents.models.multispecies.form import form_of
from bayes_barents.models.multispecies.model import appendix, series
from bayes_barents.models.multispecies.trajectory import History
from bayes_barents.specification.definition import Specification
from bayes_barents.specification.resolving import changed

SERIES_OPTIONS = (
    *("first_year", "last_year", "consumption_series", "cod_ogive_from", "age_1_covered_from"),
    *("last_autumn_fishery", "winter_catch_share", "autumn_catch_share"),
)


def build(data: Dataset, spec: Specification) -> pm.Model:
    form = form_of(data, spec.options)
    _refuse_idle_changes(spec, form.source)
    if form.source == "appendix":
        return appendix.build(form, spec)
    return series.build(History(form, Records(data, spec.options)), spec)


def _refuse_idle_changes(spec: Specification, source: str) -> None:
    is_printed = source == "appendix"
    options = SERIES_OPTIONS if is_printed else ("plankton_scaling",)
    priors = series.OWN_PRIORS if is_printed else appendix.OWN_PRIORS
    if idle := changed(spec, options, priors):
        other = "options" if is_printed else "priors"
        raise InputError(
            f"{listing(idle)} would have no effect, because this fit is to the {source}. "
            f"See options.source; the plankton scaling of this form is {other}.plankton_scaling."
        )
