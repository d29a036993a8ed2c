"""What must head a report when the data that its advice rests on are hard to believe."""

from bayes_barents.checks.surprise import check_surprise
from bayes_barents.datasets.consistency.together import survey_doubts, winter_doubts
from bayes_barents.formatting import counted
from bayes_barents.inference.result import Fit
from bayes_barents.specification.registry import definition_of

_SUBJECTS = {
    "cod_at_age": "The cod assessment for",
    "cod_immature": "The cod assessment for",
    "capelin_spawning_survey": "The winter of",
    "planned_catch": "The plan for",
}


def doubts_of(fit: Fit) -> list[str]:
    """The fit's own surprise, and the first of the rules that its last survey or winter breaks."""
    posterior = fit.group("posterior")
    if not (definition_of(fit.spec).project and "year" in posterior.coords):
        return []
    winter, tables = int(posterior.year.max()), dict(fit.data)
    surprise = check_surprise(fit) if fit.converged else None
    found = [surprise.sentence] if surprise and not surprise.passed else []
    broken = [*survey_doubts(tables, winter - 1), *winter_doubts(tables, winter)]
    for first in broken[:1]:
        subject = f"{_SUBJECTS.get(first.table, 'The survey of')} {first.where['year'][0]}"
        others = f" The latest data have {counted(len(broken) - 1, 'more warning')}."
        found.append(f"UNUSUAL DATA. {subject} {first.message}" + others * (len(broken) > 1))
    return found
