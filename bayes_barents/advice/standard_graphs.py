"""An assessment and its advice as XML for ICES's Stock Assessment Graphs."""

import math
from typing import Any
from xml.etree import ElementTree

from bayes_barents.advice.rule import B_LIM_KT, Advice
from bayes_barents.errors import InputError, require_kind
from bayes_barents.inference.result import Fit
from bayes_barents.models.common.catches import calendar_catch
from bayes_barents.models.common.surveys import RECRUIT_AGE

_TONNES, _THOUSANDS = 1e3, 1e6  # in a kt, and in a billion
_SCHEMA = {
    "xmlns:xsi": "http://www.w3.org/2001/XMLSchema-instance",
    "xsi:noNamespaceSchemaLocation": "ICES_Standard_Graphs.xsd",
}


def standard_graphs(fit: Fit, advice: Advice, contact: str = "") -> bytes:
    """The last year has the SSB that the advised catch would leave, and no catch."""
    require_kind(contact, str, "The contact is text, such as an e-mail address")
    if not contact.isprintable():
        raise InputError(f"The contact {contact!r} has a control character. Give one plain line.")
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
        RecruitmentAge=RECRUIT_AGE,
        RecruitmentUnits="NE3",
        StockSizeDescription="SSB",
        StockSizeUnits="t",
        ContactPerson=contact,
        Purpose="Advice",
        ModelType="AL",
        ModelName="bayes-barents"
        + ", extended by its user" * bool(fit.spec.extension)
        + ", on SIMULATED DATA" * advice.is_simulated,
    )
    summary = fit.summary().set_index(["variable", "year"])[["q05", "q50", "q95"]].sort_index()
    ssb = summary.loc["spawning_biomass"]
    ssb.loc[advice.year] = advice.table.loc[0, ["ssb_q05", "ssb_q50", "ssb_q95"]].tolist()
    years = range(ssb.index[0] - 1, advice.year + 1)
    ssb = ssb.reindex(years) * _TONNES
    recruits = summary.loc["recruitment"].rename(lambda year: year + RECRUIT_AGE) * _THOUSANDS
    catches = calendar_catch(fit.data["capelin_catch"]).reindex(years[:-1]) * _TONNES
    for year in years:
        _add(
            ElementTree.SubElement(root, "Fish_Data"),
            Year=year,
            **_with_interval("Recruitment", *recruits.loc[year]),
            **_with_interval("StockSize", *ssb.loc[year]),
            Catches=catches.get(year, math.nan),
        )
    ElementTree.indent(root)
    return ElementTree.tostring(root, encoding="UTF-8", xml_declaration=True) + b"\n"


def _with_interval(name: str, low: float, median: float, high: float) -> dict[str, float]:
    return {f"Low_{name}": low, name: median, f"High_{name}": high}


def _add(parent: ElementTree.Element, **children: Any) -> None:
    for name, value in children.items():
        if not isinstance(value, str):
            value = f"{value:.0f}" if math.isfinite(value) else ""
        ElementTree.SubElement(parent, name).text = value
