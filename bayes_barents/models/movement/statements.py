"""What a reader of a `movement` fit must be told of its inputs."""

from bayes_barents.datasets.dataset import Dataset
from bayes_barents.formatting import year_ranges
from bayes_barents.models.movement.data.stations import COVERED_KM, Stations
from bayes_barents.models.movement.design import BLOCK
from bayes_barents.models.movement.observations import FULL_SIZE, split_years
from bayes_barents.specification.definition import Specification

ABOUT_STATIONS = (
    "Temperatures, depths and starting distributions are interpolated from the survey stations. "
    f"More than {COVERED_KM} km from any station of the first autumn, the fish have their "
    "idealised distribution. Far from the stations, temperature and depth also go over to "
    "idealised values. The currents are idealised everywhere."
)
ABOUT_THE_SIMULATOR = (
    "The paper shows its seasons in a figure only. Assumed: summer is May–September; mature "
    "capelin swim south from February to April, and spawn off Troms to the Murman coast; mature "
    "cod make for Lofoten in December–March.",
    "Also assumed: cod outside their temperature limits turn at full directed speed; capelin stay "
    "where they reach the spawning ground, and all mature ones die on 30 April.",
    "The paper prints neither the energy in the fishes' food nor the unit of their respiration. "
    "Those are the priors zooplankton_energy, capelin_respiration and cod_respiration, and cod's "
    "other food is assumed to be as rich as cod. Only temperature and season limit capelin's food.",
)
_COMPARED = {
    "shares": "each station's share of the capelin and of the immature cod",
    "centres": "where capelin and immature cod are centred, and in how warm water",
}


def assumptions(data: Dataset, spec: Specification) -> list[str]:
    fitted, held = split_years(Stations(data), spec.options)
    capelin = " and of capelin from age 1 to 2" * spec.options.capelin_growth
    return [
        f"Each year starts from an autumn survey ({year_ranges(fitted)}), and is compared with the "
        f"next winter's and autumn's at their stations: {_COMPARED[spec.options.calibrate_on]}. "
        f"The growth of young cod{capelin} informs the feeding."
        + f" Held out: {year_ranges(held)}."
        * bool(held),
        f"NUTS samples an emulator: a Gaussian process through {spec.options.design_runs:,} runs "
        f"of each year, with {FULL_SIZE // BLOCK**2:,} super-individuals a species. Its "
        "leave-one-out errors are part of the likelihood. `check hindcast` compares the emulator "
        "with the full simulator.",
        "The size of the simulator's structural error is assumed (independent_patches, and the "
        "priors that end in _bias). That assumption sets much of the width of the intervals.",
        "The simulator has no recruitment of capelin, though one-year-olds are a large part of the "
        "second autumn's backscatter. Its temperatures come from the surveys that it is scored on.",
        ABOUT_STATIONS,
        *ABOUT_THE_SIMULATOR,
    ]
