"""The package's own models. Each has a folder here, and a default specification in models/."""

from bayes_barents.specification.registry import declare

_SUMMARIES = {
    "assessment": "The stock from survey to spawning in one state-space model, for catch advice",
    "captool": "The working group's own method: the last survey, projected to spawning",
    "consumption": "Consumption by cod, and the SSB that is left (Bogstad and Gjøsæter 1994)",
    "recruitment": "Recruitment from SSB (Hamre and Tjelmeland 1982)",
    "cohort": "Maturing length, mortality and the parent stock (Hamre and Tjelmeland 1982)",
    "stock": "Growth, with cohort and recruitment: what `simulate yield` runs on (the same paper)",
    "maturation": "The length at which capelin mature, by sex (Bogstad and Tjelmeland 1990)",
    "predation": "Migration and predation by area: MULTSPEC (Bogstad and Tjelmeland 1990)",
    "multispecies": "Cod, capelin and herring together: AGGMULT (Tjelmeland 1995)",
    "movement": "Cod and capelin as individuals, calibrated to stations (Huse et al. 2004)",
}

for _name, _summary in _SUMMARIES.items():
    declare(_name, _summary, f"{__name__}.{_name}")
