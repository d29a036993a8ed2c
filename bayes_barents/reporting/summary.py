"""What a report opens with and a command prints, out of all its sections."""

from collections.abc import Sequence

from bayes_barents.datasets.dataset import SIMULATED
from bayes_barents.reporting.sections.fit import FitSection
from bayes_barents.reporting.sections.simulation import SimulationSection
from bayes_barents.specification.registry import definition_of


def alerts(
    sections: Sequence[FitSection], simulated: Sequence[SimulationSection] = ()
) -> list[str]:
    """Where a model has several fits, each alert says which it is about."""
    models = [section.fit.model for section in sections]

    def placed(section: FitSection, text: str) -> str:
        if models.count(section.fit.model) > 1:
            return f"{section.name}: {text}"
        is_shared = all(text in other.alerts for other in sections)
        return text if is_shared else _prefixed(_credit(section, sections), text)

    # The alerts of a fit that gives way stand with its figures, not above another's advice.
    shown = [c for c in sections if not (gives_way(c, sections) and c.fit.converged)]
    of_fits = (placed(section, text) for section in shown for text in section.alerts)
    of_runs = (text for c in simulated for text in c.alerts if text not in _asides(c, sections))
    return [*dict.fromkeys([*of_fits, *of_runs])]


def summary(
    sections: Sequence[FitSection], simulated: Sequence[SimulationSection] = ()
) -> list[str]:
    """As lines that each stand alone."""
    return [
        _prefixed(title, text)
        for title, texts in summary_by_title(sections, simulated).items()
        for text in texts
    ]


def summary_by_title(
    sections: Sequence[FitSection], simulated: Sequence[SimulationSection]
) -> dict[str, list[str]]:
    """The leading model's sentences come first, and have the title ""."""
    groups: dict[str, list[str]] = {"": []}
    for section in summarised(sections):
        if not gives_way(section, sections):
            texts = (named(section, sections, text) for text in section.summary)
            groups.setdefault(_credit(section, sections), []).extend(texts)
    for run in simulated:
        own = (*_asides(run, sections), *run.summary)
        groups.setdefault(_credit(run, sections), []).extend(own)
    return groups


def interval_note(simulated: Sequence[SimulationSection]) -> str:
    """The intervals of an MSE or a movement are the spread of runs."""
    if any("operating_model" in section.simulation.record for section in simulated):
        return (
            "The harvest rules' figures are means over the simulated years, and any with brackets "
            "are medians with 90% intervals; kt is thousand tonnes."
        )
    kind = "credible " * all(section.simulation.kind == "yield" for section in simulated)
    return f"Figures are medians, with 90% {kind}intervals in brackets; kt is thousand tonnes."


def _is_apart(section: FitSection | SimulationSection, sections: Sequence[FitSection]) -> bool:
    """An MSE or a movement has an operating model of its own, and is not of the fits beside it."""
    return (
        bool(sections)
        and not isinstance(section, FitSection)
        and section.simulation.kind != "yield"
    )


def _asides(section: SimulationSection, sections: Sequence[FitSection]) -> list[str]:
    """Its alerts that go with its own sentences. Above the advice, they would seem its own."""
    if not _is_apart(section, sections) or not section.simulation.converged:
        return []
    return [text for text in section.alerts if text != SIMULATED]


def summarised(sections: Sequence[FitSection]) -> list[FitSection]:
    """The first fit of each model, and any that a reader could take for it."""
    titles = {section.title for section in first_of_each_model(sections)}
    return [section for section in sections if section.title in titles]


def named(section: FitSection, sections: Sequence[FitSection], text: str) -> str:
    has_twin = sum(other.title == section.title for other in sections) > 1
    return f"{section.name}: {text}" if has_twin else text


def _credit(section: FitSection | SimulationSection, sections: Sequence[FitSection]) -> str:
    """Beside the leading model, another's sentence could be taken for one of its own."""
    models = [other.fit.model for other in sections]
    leader = ["assessment"] if "assessment" in models else models[:1]
    if not sections or (isinstance(section, FitSection) and section.fit.model in leader):
        return ""
    return section.title.partition(":")[0]


def _prefixed(title: str, text: str) -> str:
    return f"{title}: {text}" if title else text


def gives_way(section: FitSection, sections: Sequence[FitSection]) -> bool:
    """Beside an assessment's advice, a summary has no other model's account of the winters."""
    leads = any(other.fit.model == "assessment" and other.advice for other in sections)
    model = section.fit.model
    return bool(leads and definition_of(model).project and model != "assessment")


def first_of_each_model(sections: Sequence[FitSection]) -> list[FitSection]:
    first: dict[str, FitSection] = {}
    for section in sections:
        first.setdefault(section.fit.model, section)
    return list(first.values())
