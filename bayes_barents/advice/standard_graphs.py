"""An assessment and its advice as XML for ICES's Stock Assessment Graphs."""

import math
from typing import Any, NamedTuple
from xml.etree import ElementTree

import pandas as pd

from bayes_barents.advice.rule import B_LIM_KT, Advice
from bayes_barents.errors import InputError, require_kind
from bayes_barents.inference.result import Fit
from bayes_barents.models.common.catches import calendar_catch
from bayes_barents.models.common.surveys import RECRUIT_AGE

RECRUITMENT_AGES = (1, RECRUIT_AGE)
_QUANTILES = ["q05", "q50", "q95"]
_TONNES, _THOUSANDS = 1e3, 1e6  # in a kt, and in a billion
_SCHEMA = {
    "xmlns:xsi": "http://www.w3.org/2001/XMLSchema-instance",
    "xsi:noNamespaceSchemaLocation": "ICES_Standard_Graphs.xsd",
}


class RetroRecord(NamedTuple):
    peels: int
    ssb_rho: float
    recruitment_rho: float


class Submission(NamedTuple):
    """What only the user can say of the file."""

    contact: str = ""
    model_name: str = ""  # from ICES's vocabulary
    recruitment_age: int = RECRUIT_AGE
    retro: RetroRecord | None = None


def lacking(submission: Submission) -> list[str]:
    """A sentence for each thing that ICES's checks will ask for."""
    return [
        *["It has no retrospective record: run `check retro` on this fit, and advise again."]
        * (submission.retro is None),
        *["Its ModelName must be one of ICES's vocabulary: give that as --model-name."]
        * (not submission.model_name),
    ]


def standard_graphs(fit: Fit, advice: Advice, submission: Submission) -> bytes:
    """The last year has the SSB that the advised catch would leave, and no catch."""
    for what, text in (("contact", submission.contact), ("model name", submission.model_name)):
        require_kind(text, str, f"The {what} is text")
        if not text.isprintable():
            raise InputError(f"The {what} {text!r} has a control character. Give one plain line.")
    summary = fit.summary().set_index(["variable", "year"]).sort_index()
    recruits = _recruits(summary, submission.recruitment_age) * _THOUSANDS
    root = ElementTree.Element("Assessment", _SCHEMA)
    _add(
        root,
        StockCode="SIMULATED" if advice.is_simulated else "cap.27.1-2",
        AssessmentYear=advice.year - 1,
        StockCategory=1,
        MSYBesc=advice.escapement * advice.survey_scale * _TONNES,
        Blim=B_LIM_KT * advice.survey_scale * _TONNES,
        CatchesLandingsUnits="t",
        ConfidenceIntervalDefinition="90%",
        RecruitmentAge=submission.recruitment_age,
        RecruitmentDescription="Recruitment",
        RecruitmentUnits="NE3",
        StockSizeDescription="SSB",
        StockSizeUnits="t",
        ContactPerson=submission.contact,
        Purpose="Advice",
        ModelType="AL",
        ModelName=submission.model_name
        or "bayes-barents"
        + ", extended by its user" * bool(fit.spec.extension)
        + ", on SIMULATED DATA" * advice.is_simulated,
    )
    ssb = summary.loc["spawning_biomass", _QUANTILES]
    ssb.loc[advice.year] = advice.table.loc[0, ["ssb_q05", "ssb_q50", "ssb_q95"]].tolist()
    years = range(ssb.index[0] - 1, advice.year + 1)
    ssb = ssb.reindex(years) * _TONNES
    recruits = recruits.reindex(years)
    catches = calendar_catch(fit.data["capelin_catch"]).reindex(years[:-1]) * _TONNES
    for year in years:
        _add(
            ElementTree.SubElement(root, "Fish_Data"),
            Year=year,
            **_with_interval("Recruitment", *recruits.loc[year]),
            **_with_interval("StockSize", *ssb.loc[year]),
            Catches=catches.get(year, math.nan),
        )
    if retro := submission.retro:
        # Each rho is of the last survey's year, which is also the last year of the catch.
        _add(
            ElementTree.SubElement(root, "Assessment_retro-bias"),
            TerminalYear=advice.year - 1,
            RetroAssessment=retro.peels,
            Fbarrho=math.nan,
            SSBrhoYear="N",
            SSBrho=retro.ssb_rho,
            RecruitmentrhoYear="N",
            Recruitmentrho=retro.recruitment_rho,
        )
    ElementTree.indent(root)
    return ElementTree.tostring(root, encoding="UTF-8", xml_declaration=True) + b"\n"


def _recruits(summary: pd.DataFrame, age: int) -> pd.DataFrame:
    """Billions, by the year in which they are of that age."""
    if age not in RECRUITMENT_AGES or isinstance(age, bool):
        raise InputError(f"The age of recruitment is {age!r}. Give 1 or 2.")
    if age == RECRUIT_AGE:
        return summary.loc["recruitment", _QUANTILES].rename(lambda year: year + RECRUIT_AGE)
    if "numbers_at_age" not in summary.index:
        raise InputError("This fit was saved without numbers at age 1. Fit again, or give age 2.")
    return summary.loc["numbers_at_age"].query("group == 'age 1'")[_QUANTILES]


def _with_interval(name: str, low: float, median: float, high: float) -> dict[str, float]:
    return {f"Low_{name}": low, name: median, f"High_{name}": high}


def _add(parent: ElementTree.Element, **children: Any) -> None:
    for name, value in children.items():
        if not isinstance(value, str):
            value = f"{value:z.3f}".rstrip("0").rstrip(".") if math.isfinite(value) else ""
        ElementTree.SubElement(parent, name).text = value
