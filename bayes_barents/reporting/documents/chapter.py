"""An assessment as a chapter, in the order of the working group's report."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from bayes_barents.advice.rule import B_LIM_KT, Advice
from bayes_barents.checks.evaluation import Evaluation
from bayes_barents.formatting import (
    MISSING,
    estimate,
    listing,
    year_ranges,
)
from bayes_barents.inference.result import Fit
from bayes_barents.models.assessment.data.history import History, history_of
from bayes_barents.models.common.catches import calendar_catch
from bayes_barents.reporting.cells import figure_of, rounded
from bayes_barents.reporting.checks.page import blocks_of, sentences_of
from bayes_barents.reporting.checks.residuals import residual_blocks
from bayes_barents.reporting.document import (
    Alert,
    Block,
    Bullets,
    Content,
    Figure,
    Section,
    Table,
)
from bayes_barents.reporting.documents.stock import stock_summary
from bayes_barents.reporting.figures import drawing
from bayes_barents.reporting.figures.predictive import predictive_panels
from bayes_barents.reporting.plain_words import each_plain, in_words, plain_warning
from bayes_barents.reporting.sections.advice import (
    advice_sentence,
    fan_panel,
    options_table,
    risk_panel,
)
from bayes_barents.reporting.sections.attempts import figure_or_cause
from bayes_barents.reporting.sections.basis import basis_table, costs_sentence
from bayes_barents.reporting.sections.fit import FitSection
from bayes_barents.reporting.sections.models.assessment import early_winters, figures
from bayes_barents.reporting.sections.models.assessment.official import beside_official
from bayes_barents.specification.registry import definition_of
from bayes_barents.version import __version__

_RECENT_YEARS = 15
_MODEL = (
    "The stock is assessed with a Bayesian state-space model of ages 1 to 4, from one autumn "
    "survey to the next. Each year, an ogive by length parts the fish into maturing and immature "
    "ones. Cod and the fishery take their share of the maturing fish in January–March, and what "
    "is left is the spawning-stock biomass (SSB). Recruitment, natural mortality, maturation and "
    "predation all vary between years. The model builds on Hamre and Tjelmeland (1982) and on "
    "Bogstad and Gjøsæter (1994). Estimates are posterior medians, with 90% credible "
    "intervals in brackets, and kt is thousand tonnes."
)
_OFFSET = "A small number is added to the counts, as their axes say, so that 0 has a logarithm."
_EXPECTED = {
    "retro": "the retrospective analysis",
    "hindcast": "the hindcast",
    "leave-out": "the refits without each source of data",
    "sensitivity": "the sensitivity analysis",
}
_REFERENCES = (
    "Bogstad, B. and Gjøsæter, H. 1994. A method for estimating the consumption of capelin by cod "
    "in the Barents Sea. ICES Journal of Marine Science 51: 273–280.",
    "Hamre, J. and Tjelmeland, S. 1982. Sustainable yield estimates of the Barents Sea capelin "
    "stock. ICES CM 1982/H:45.",
)
_SHOWN_IN_FULL = ("retro", "hindcast", "leave-out")


def chapter_of(section: FitSection, checks: Sequence[Evaluation]) -> list[Section]:
    fit = section.fit
    history = history_of(fit.data, fit.spec.options)
    opening: list[Content] = [
        *map(Alert, each_plain(section.alerts)),
        Bullets(each_plain(section.summary)),
    ]
    return [
        Section("", [Block("Summary", opening)]),
        Section("Catches", [_catches(history)]),
        Section("Surveys", _surveys(history)),
        Section("Assessment", _assessment(section)),
        Section("Diagnostics", _diagnostics(section, checks)),
        Section("Advice", [_advice(section)]),
        Section("Assumptions and data", _assumptions(section)),
    ]


def report_of(section: FitSection, checks: Sequence[Evaluation]) -> list[Section]:
    """For any other model, whose chapter is its report."""
    opening: list[Content] = [Bullets(section.summary), *filter(None, [section.figure])]
    checked = (_check(one, section.advice) for one in checks)
    advice = [Section("Advice", [_advice(section)])] if section.advice else []
    return [
        Section("", [Block("Summary", [*map(Alert, section.alerts), *opening])]),
        *advice,
        Section(section.title, [*section.blocks[bool(section.alerts) :], *checked]),
    ]


def _catches(history: History) -> Block:
    caught = calendar_catch(history.data["capelin_catch"]).loc[: history.springs[-1]]
    if caught.empty:
        return Block("", ["The data have no catch by calendar year."])
    axes = drawing.new_axes("Catch", "Year", "kt", 2.6)
    axes.bar(caught.index, caught, color=drawing.BLUE)
    drawing.year_axis(axes, caught.index.to_numpy())
    panel = drawing.finish(axes, "The catch of each year, as bars")
    official = history.data.rows("official_advice").set_index("year")
    years = range(max(history.years[-1] - _RECENT_YEARS + 1, caught.index[0]), history.springs[-1])
    columns = {"Catch": caught, "Assumed winter catch": history.catches.assumed_kt}
    columns |= {"Official advice": official.advice_kt, "TAC": official.tac_kt}
    table = pd.DataFrame(columns).reindex(years).dropna(axis=1, how="all")
    sentence = (
        f"The last catch on record is that of {caught.index[-1]}, at {caught.iloc[-1]:,.0f} kt. "
        f"The largest was {caught.max():,.0f} kt, in {caught.idxmax()}."
    )
    caption = "Recent catches by calendar year, in kt."
    caption += " A dash is a year without a record." * bool(table.isna().any(axis=None))
    figure = Figure([panel], "The recorded catch, by calendar year.")
    return Block("", [sentence, _by_year(table, caption), figure])


def _by_year(table: pd.DataFrame, caption: str, decimals: Sequence[int] = ()) -> Table:
    places = decimals or [0] * table.shape[1]
    rows = ((str(year), *map(rounded, row, places)) for year, row in table.iterrows())
    return Table(["Year", *table.columns], "l" + "r" * table.shape[1], rows, caption)


def _surveys(history: History) -> list[Block]:
    data, surveys = history.data, history.surveys
    rows = data["capelin_at_age"].query("age > 0")
    numbers = rows.groupby([rows.year, rows.age.clip(upper=4)]).number_billions.sum().unstack()
    table = numbers.rename(columns=lambda age: f"Age {age}{'+' * (age == 4)}").reindex(
        history.years
    )
    table["Above 14 cm (kt)"] = surveys.maturing_kt
    found = table.iloc[:, -1].dropna()
    said = [f"The autumn survey covers {year_ranges(history.years[~surveys.unsurveyed])}."]
    if len(found) > 1:
        said.append(
            f"In {found.index[-1]} it found {found.iloc[-1]:,.0f} kt of capelin above 14 cm, "
            f"against {found.iloc[-2]:,.0f} kt in {found.index[-2]} and a mean of "
            f"{found.mean():,.0f} kt."
        )
    caption = "The recent autumn surveys as observed: billions by age, and the maturing biomass."
    if len(partial := history.years[surveys.coverage.low < 1]):
        caption += f" In {year_ranges(partial)} part of the stock's area was missed."
    decimals = [*[1] * numbers.shape[1], 0]
    autumn: list[Content] = [" ".join(said), _by_year(table[-_RECENT_YEARS:], caption, decimals)]
    blocks = [Block("The autumn survey", autumn)]
    march = data.rows("capelin_spawning_survey").set_index("year")
    if len(march):
        names = {"biomass_kt": "Biomass", "low_kt": "5%", "high_kt": "95%"}
        table = march[[*names]].rename(columns=names).dropna(axis=1, how="all")
        caption = "The maturing capelin that the spawning survey found about 1 March, in kt."
        blocks.append(Block("The spawning survey", [_by_year(table, caption)]))
    return blocks


def _assessment(section: FitSection) -> list[Block]:
    fit, advice, stock = section.fit, section.advice, stock_summary(section)
    panels = [
        figures.ssb_panel(fit, advice),
        figures.maturing_panel(fit),
        *figures.process_panels(fit),
    ]
    # Each winter's row starts with the October stock that it came from.
    estimates = {
        "Maturing stock, the October before": stock["maturing_biomass"].shift(),
        "Consumption by cod": stock["consumption"],
        "SSB on 1 April": stock["spawning_biomass"],
        "Recruits that autumn (billions)": stock["recruitment"],
    }

    def cell(row: pd.Series) -> str:
        return MISSING if np.isnan(row.q50) else figure_of(row)

    rows = (
        (str(year), *(cell(one.loc[year]) for one in estimates.values())) for year in stock.index
    )
    caption = (
        "The stock summary, in kt. Consumption is that of maturing capelin in January–March. "
        "Recruits stand in the year in which they are 2, which is two years after their year "
        f"class. {stock.index[-1]} is a forecast, with any catch in the data but not the "
        "advised one."
    )
    results: list[Content] = [
        _past_in_words(fit),
        *early_winters(fit),
        Figure(panels, f"The stock's history. {figures.caption_of(fit, advice)}"),
        Table(["Year", *estimates], "lrrrr", rows, caption),
    ]
    official = beside_official(fit)
    return [Block("The model", [_MODEL]), Block("Results", results), *filter(None, [official])]


def _past_in_words(fit: Fit) -> str:
    posterior = fit.group("posterior")
    past = posterior.spawning_biomass.isel(year=slice(-1))
    years, medians = past.year.to_numpy(), past.median(("chain", "draw"))
    below = (past < B_LIM_KT * posterior.acoustic_scaling).sum("year")
    low, middle, high = np.quantile(below, [0.05, 0.5, 0.95], method="inverted_cdf")
    return (
        f"In {years[-1]} the SSB was {estimate(past.isel(year=-1), 'kt')}, against a "
        f"median of {medians.median():,.0f} kt since {years[0]}. The number of those {len(years)} "
        f"years in which it was below B_lim ({B_LIM_KT} kt on the survey's scale) is estimated at "
        f"{middle} ({low}–{high})."
    )


def _diagnostics(section: FitSection, checks: Sequence[Evaluation]) -> list[Block]:
    fit = section.fit
    own = section.checks
    lacking = [words for kind, words in _EXPECTED.items() if all(c.kind != kind for c in checks)]
    caption = f"The fit to each observed series. {drawing.INTERVAL_KEY} {_OFFSET}"
    fitted = figure_or_cause("The figure of the fit", lambda: predictive_panels(fit), caption)
    return [
        Block("Acceptance", [" ".join([_sampling(fit), *fit.extensions]), own.checklist]),
        Block("What the data taught", [own.learning.sentence]),
        Block("The fit to the data", [own.predictive.sentence, fitted]),
        *(residual_blocks(own.residuals) if isinstance(own.residuals, Evaluation) else []),
        *(_check(one, section.advice) for one in checks),
        *[Block("Checks that were not run", [f"This chapter lacks {listing(lacking)}."])]
        * bool(lacking),
    ]


def _sampling(fit: Fit) -> str:
    sizes = fit.group("posterior").sizes
    return (
        f"The posterior was sampled with the No-U-Turn sampler, in {sizes['chain']} chains of "
        f"{sizes['draw']:,} draws, from the seed {fit.spec.sampler.seed}."
    )


def _check(result: Evaluation, advice: Advice | None) -> Block:
    shown = blocks_of(result) if result.kind in _SHOWN_IN_FULL else []
    contents = (content for block in shown for content in block.contents)
    sentence, own = in_words(sentences_of(result)[0]), result.figures.get("advice")
    if own and advice and (own.escapement, own.risk) != (advice.escapement, advice.risk):
        sentence += (
            f" This check is of another rule than the chapter's advice: an escapement of "
            f"{own.escapement:,g} kt, at a risk of {100 * own.risk:g}%."
        )
    return Block(result.name, [sentence, *contents])


def _advice(section: FitSection) -> Block:
    advice, winter = section.advice, section.winter
    if not (advice and winter):
        return Block("", ["This fit gives no advice."])
    options, basis = options_table(advice), basis_table(section.bases())
    panels = [*([fan_panel(advice)] if advice.months is not None else []), risk_panel(advice)]
    said = [*section.beside_advice(), *costs_sentence(winter, section.doubts())]
    return Block(
        "",
        [
            advice_sentence(advice),
            replace(options, caption=f"Catch options for {advice.year}. {options.caption}"),
            Figure(
                panels, "The coming winter, with 90% and 50% bands, and the risk of each catch."
            ),
            *each_plain(said),
            replace(basis, caption="The basis of the advice."),
        ],
    )


def _assumptions(section: FitSection) -> list[Block]:
    fit = section.fit
    assumed = definition_of(fit.spec).assumptions(fit.data, fit.spec)
    warnings = [
        plain_warning(one, fit.data.sources).replace("Warning: the", "The", 1)
        for one in fit.data.notes.warnings
    ]
    record = (
        f"These results are from revision {fit.spec.revision} of the assessment in bayes-barents "
        f"{__version__}. It was fitted on {fit.idata.attrs['created'][:10]}, to the data set "
        f"“{in_words(fit.data.name)}”. The fit's fingerprint is {fit.fingerprint}. The workbook "
        "has every input with its source."
    )
    lists = {"Assumptions": each_plain(assumed), "Warnings about the data": warnings}
    blocks = [Block(title, [Bullets(items)]) for title, items in lists.items() if items]
    sources = Block("Sources", [record, Bullets(fit.data.notes.credits)])
    return [*blocks, sources, Block("References", [*_REFERENCES])]
