"""The check of a calibrated rule in the report."""

from bayes_barents.checks.evaluation import Evaluation
from bayes_barents.checks.held_out import PRESET_NAMES, RIVALS
from bayes_barents.formatting import number
from bayes_barents.reporting.document import Block, Table


def held_out_blocks(result: Evaluation) -> list[Block]:
    means = result.table.groupby(["survey", "rule"], sort=False).mean()
    rows = (
        [
            survey.capitalize(),
            *(
                f"{m.mismatch:.2f}; {m.centre_miss:.0f} km"
                for m in (means.loc[survey, r] for r in RIVALS)
            ),
        ]
        for survey in result.table.survey.unique()
    )
    caption = (
        "Each cell gives the mismatch, and the distance between the predicted and surveyed "
        "centres, as means over the held-out years. The mismatch is Hellinger's distance between "
        "the shares by station: 0 is a perfect match and 1 is no overlap. Patchy catches keep it "
        "well above 0. The calibrated rule is the posterior's median. To pass, it must beat all "
        "three rivals on average. hindcast.csv has each year."
    )
    errors = (
        [row.feature.capitalize(), *map(number, (row.error, row.stated, row.allowed))]
        for row in result.figures["emulator"].itertuples()
    )
    explained = (
        "The emulator is compared with the full-size simulator at posterior draws. “Error” is the "
        "root mean square error of each feature's mean over the fitted years, in that feature's "
        "unit. “Allowed” is the error that the fit allows for: the emulator's own estimate and "
        "the simulator's assumed error together."
    )
    headers = ["Feature", "Error", "Its own estimate", "Allowed"]
    return [
        Block(
            "The held-out years",
            [Table(["Survey", *map(str.capitalize, RIVALS)], "lrrrr", rows, caption)],
        ),
        Block("The paper's fifteen rules", [_ranking(result)]),
        Block("The emulator", [Table(headers, "lrrr", errors, explained)]),
    ]


def _ranking(result: Evaluation) -> Table:
    table = result.table
    by_survey = table.pivot_table("mismatch", "rule", "survey", sort=False)
    by_survey = by_survey.loc[[*dict.fromkeys((*RIVALS, *PRESET_NAMES))]]
    by_survey = by_survey.assign(mean=by_survey.mean(axis=1)).sort_values("mean")
    rows = ([str(n).capitalize(), *(f"{x:.2f}" for x in row)] for n, row in by_survey.iterrows())
    caption = (
        "The mismatch in the held-out years, best first. The paper's rules have the calibrated "
        "feeding and energy budget, so that only their movement differs."
    )
    return Table(["Rule", *map(str.capitalize, by_survey.columns)], "lrrrrr", rows, caption)
