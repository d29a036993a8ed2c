"""How MULTSPEC's results on the public data change with what is assumed."""

import numpy as np

import bayes_barents as bb

SMALLER_AREAS = [round(float(np.log(size / 4)), 2) for size in (20e3, 30e3, 45e3, 70e3)]
CASES = {
    "Default": {},
    "Cod eat only mature capelin": {
        "priors": {"exposed_immature_share": {"dist": "DiracDelta", "c": 0}}
    },
    "The paper's t likelihood": {"options": {"likelihood": "t"}},
    "Ogive of Table 5": {"options": {"maturation": "otolith"}},
    "Working group's knife edge": {"options": {"maturation": "working_group"}},
    "Scaling's prior twice as wide": {"priors": {"acoustic_scaling": {"sigma": 1.0}}},
    "Areas a quarter the size": {"priors": {"area_size": {"mu": SMALLER_AREAS}}},
    "Water 1 °C colder": {"priors": {"temperature": {"mu": 2}}},
    "Cod CV 0.6": {"options": {"cod_cv": 0.6}},
    "A sample counts as one stomach": {"options": {"stomachs_per_haul": 1000}},
}


data = bb.load_data("public")
HEADINGS = "Scaling | Lowest scaling | × mature ratio | Half value | Consumption, 1985 | SSB, 1985"
print(f"| Case | {HEADINGS} |")
print("|---|--:|--:|--:|--:|--:|--:|")
for name, changes in CASES.items():
    fit = bb.fit("predation", data, **changes)
    draws = fit.idata.posterior.to_dataset().sel(year=slice(1984, 1988))
    quantities = (
        draws.acoustic_scaling,
        draws.lowest_scaling,
        draws.acoustic_scaling * draws.mature_ratio.mean("year"),
        draws.half_value,
        draws.consumption.sel(year=1985),
        draws.spawning_biomass.sel(year=1985),
    )
    mark = "" if fit.converged else " (not converged)"
    print(f"| {name}{mark} | {' | '.join(map(bb.estimate, quantities))} |", flush=True)
