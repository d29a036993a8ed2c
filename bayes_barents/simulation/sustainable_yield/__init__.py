"""`simulate yield`: long-term yield over the posterior (Hamre and Tjelmeland 1982, §4–5)."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import xarray as xr

from bayes_barents.formatting import listing
from bayes_barents.inference.fitting import fit
from bayes_barents.inference.result import Fit
from bayes_barents.models.recruitment import printed_curve
from bayes_barents.models.recruitment.observations import CURVES
from bayes_barents.simulation.record import cautions_of, new_record, record_of
from bayes_barents.simulation.result import Simulation
from bayes_barents.simulation.sustainable_yield import tables as yield_tables
from bayes_barents.simulation.sustainable_yield.draws import (
    Sources,
    cod_of,
    deviations_of,
    likelihood_of,
    parameters_of,
    sources_of,
    typical_mortality,
)
from bayes_barents.simulation.sustainable_yield.paper_growth import with_papers_growth
from bayes_barents.simulation.sustainable_yield.plan import CASES, Plan
from bayes_barents.simulation.sustainable_yield.runs import (
    NOISY_YEARS,
    UNCOUNTED_YEARS,
    equilibria,
    outcomes,
)
from bayes_barents.simulation.sustainable_yield.tables import BASE

_PARTS = ("cohorts", "recruitment", "growth")


def carried_out(plan: Plan, say: Callable[[str], object] = str) -> Simulation:
    options, seed, made = plan.options, plan.spec.sampler.seed, {}

    def fitted(case: str | None) -> Fit:
        name = f"stock_{case}" if case else "stock"
        say(f"Fitting {name}")
        made[name] = fit(plan.spec_for(case), plan.data)
        return made[name]

    base = sources_of(plan.given.get("stock") or fitted(None), [*plan.given.values()])
    setups = {BASE: (base, options.spawning_survival)}
    for case in plan.cases:
        setups[case] = (
            (base, CASES[case])
            if case == "spawning_survival"
            else (sources_of(fitted(case)), options.spawning_survival)
        )

    say("Simulating the yield")
    curve, count = CURVES[base.recruitment.spec.options.curve], options.draws
    parameters = {
        case: parameters_of(fits, count, alive, options.typical_year)
        for case, (fits, alive) in setups.items()
    }
    if options.parameters == "paper":
        for case, (fits, _) in setups.items():
            scale = fits.growth.spec.options.survey_scale
            parameters[case] = with_papers_growth(parameters[case], scale)
    runs = {case: equilibria(drawn, curve, options.years) for case, drawn in parameters.items()}
    targets = yield_tables.escapement_targets(runs[BASE])
    years, rng = UNCOUNTED_YEARS + NOISY_YEARS, np.random.default_rng(seed)
    deviations = deviations_of(base, count, years, rng, options.typical_year)
    noisy = outcomes(parameters[BASE], deviations, curve, targets, options.limit)

    chains = int(np.gcd.reduce([count, *(fit.spec.sampler.chains for fit in base.fits)]))
    groups = {
        "draws": yield_tables.draws_table(runs, noisy, targets, chains),
        "equilibria": yield_tables.equilibria_table(runs),
        "escapement": yield_tables.escapement_table(noisy, targets),
        "recruitment": yield_tables.recruitment_table(
            base.recruitment, parameters[BASE].max_recruitment, parameters[BASE].half_biomass
        ),
    }
    refits = {case: made[f"stock_{case}"] for case in plan.cases if f"stock_{case}" in made}
    return Simulation(xr.DataTree.from_dict(groups), _record(plan, base, refits, seed), made)


def _record(plan: Plan, base: Sources, refits: Mapping[str, Fit], seed: int) -> dict[str, Any]:
    uses = [
        (BASE, listing(part for part, of in zip(_PARTS, base, strict=True) if of is fit), fit)
        for fit in base.fits
    ]
    uses += [(case, f"the case {case}", fit) for case, fit in refits.items()]
    recruitment = base.recruitment
    mortality = typical_mortality(base.survival, plan.options.draws, plan.options.typical_year)
    return {
        **new_record("yield", seed, plan.options.model_dump()),
        "settings": plan.settings,
        "data": ", ".join(dict.fromkeys(fit.data.name for fit in base.fits)),
        "data_notes": base.growth.data.notes._asdict(),
        "is_joint": len(base.fits) == 1,
        "likelihood": likelihood_of(recruitment),
        "survey_cv": base.survival.spec.options.survey_cv,
        "natural_mortality": float(np.median(mortality)),
        "cod_kt": float(cod.mean()) if (cod := cod_of(base)).size else None,
        "mortality_varies": base.survival.spec.options.mortality_varies,
        "printed_curve": {p.variable: p.value for p in printed_curve(recruitment.spec.options)},
        "cautions": [caution for fit in base.fits for caution in cautions_of(fit)],
        "fits": [{"case": case, **record_of(fit, use)} for case, use, fit in uses],
    }
