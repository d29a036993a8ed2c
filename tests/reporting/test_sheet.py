"""The advice sheet is for managers, and agrees with the report."""

import html
import re
from datetime import date
from types import SimpleNamespace

import pandas as pd
import pytest

import bayes_barents as bb
from bayes_barents.advice.bridge import STEPS
from bayes_barents.advice.counterpart import Beside
from bayes_barents.datasets.dataset import Notes
from bayes_barents.datasets.public.recent import second_hand_cod
from bayes_barents.datasets.schemas import SCHEMAS
from bayes_barents.formatting import signed
from bayes_barents.models.assessment.data.history import history_of
from bayes_barents.models.assessment.statements import stand_ins
from bayes_barents.reporting.document import Table
from bayes_barents.reporting.plain_words import plain, plain_warning
from bayes_barents.reporting.sections import advice as of_advice
from bayes_barents.reporting.sections.basis import beside_sentence
from bayes_barents.reporting.sections.dispatch import fit_section
from bayes_barents.specification.resolving import specify


def words_of(page):
    body = page.read_text("utf-8").partition("<body")[2].partition(">")[2]
    return " ".join(html.unescape(re.sub("<[^>]*>", " ", body)).split())


def assert_plain(text):
    assert not re.search(r"`|--|\.(csv|toml|nc|xlsx|dat)\b|\w_(?!lim)\w", text)
    assert not any(name in text for name in SCHEMAS if "_" in name)


def test_it_has_the_date_the_basis_and_the_other_method(
    assessment, assessment_folder, captool_folder
):
    text = words_of(assessment_folder / "advice.html")
    assert_plain(text)
    made = date.fromtimestamp((assessment_folder / "advice.html").stat().st_mtime)
    assert f"Issued on {made.day} {made:%B %Y}" in text
    ours, theirs = (
        pd.read_csv(f / "advice.csv").iloc[0] for f in (assessment_folder, captool_folder)
    )
    assert f"the working group's method gives {theirs.catch_kt:,.0f} kt. That is an approx" in text
    steps = bb.bridge(bb.load_fit(captool_folder), assessment).steps
    main = (steps * (ours.catch_kt - theirs.catch_kt)).idxmax()
    assert re.search(
        rf"mainly because it has [\w ]+ \({re.escape(signed(steps[main], 0))} kt", text
    )
    assert f"Advised catch {ours.catch_kt:,.0f} {theirs.catch_kt:,.0f}" in text
    surveyed = assessment.data["capelin_maturing"].biomass_kt.iloc[-1]
    assert f"as surveyed in 2030 (above 14 cm) {surveyed:,.0f}" in text
    assert "do not have the official advice or TAC for 2030" in text
    gains = pd.read_csv(assessment_folder / "uncertainty.csv", index_col=0).gain_kt
    assert f"the survey {gains['survey']:,.0f} kt" in text


def test_every_models_sheet_is_in_plain_words_whatever_its_warnings(consumption, captool, tmp_path):
    for fit in (consumption, captool):
        year = bb.advise(fit, projections=1).year
        warning = (
            f"cod_at_age.csv, row 3, column f ({year}): repeats old_cod.xlsx. Keep one of them."
        )
        tables = {
            **fit.data,
            "cod_immature": fit.data["cod_immature"][: -1 if fit is captool else None],
        }
        data = bb.Dataset("my_data", tables, fit.data.sources, Notes([warning]))
        other = bb.Fit(
            fit.idata, specify(fit.spec, {"options": {"cod_cv": 0.25}}), data, fit.summary()
        )
        text = words_of(bb.write_advice(other, bb.advise(other, projections=5000), tmp_path))
        assert_plain(text)
        assert f"Warning: the cod assessment of {year} repeats an input file." in text
    assert "no cod for 2031, so those of 2030 stand in" in text
    assert "not the default ones: cod cv = 0.25" in text


def test_remedies_and_keys_are_left_to_the_report():
    said = (
        "No `cod_cv` is given (sampling_sd, sampling_bias). Add it. B_lim holds. Run 'fit x --y'."
    )
    assert plain(said) == "No cod cv is given. B_lim holds."
    assert plain_warning("a.csv: is not read. Name it.", {}).startswith("An input file was not")
    said = plain_warning("b.txt, row 3 (2031): ends abruptly. Why?", {"capelin_survey": "b.txt"})
    assert said == "Warning: the autumn survey of 2031 ends abruptly."


def test_the_years_official_advice_stands_before_our_run_of_its_method(
    assessment, on_other_data, tmp_path
):
    official = pd.DataFrame({"year": [2030, 2031], "advice_kt": [100, 1196]})
    fit = on_other_data(assessment, official_advice=official)
    text = words_of(bb.write_advice(fit, bb.advise(fit, projections=5000), tmp_path))
    assert "The official advice for 2031 was 1,196 kt. On the same data, the working" in text
    assert text.count("The official advice for") == 1


def test_several_escapements_give_one_table_with_the_changes_from_last_year(
    own_captool, on_other_data, tmp_path
):
    official = pd.DataFrame({"year": [2030], "advice_kt": 100, "tac_kt": 125})
    fit = on_other_data(own_captool, official_advice=official)
    advice = bb.advise(fit, [200, 100, 400, 100], 0.1, [250])
    text = words_of(bb.write_advice(fit, advice, tmp_path))
    table = pd.read_csv(tmp_path / "advice.csv")
    assert [*table][-2:] == ["escapement_kt", "risk"]
    assert table.basis.tolist() == ["rule", "no_fishing", "rule", "rule", "option"]
    for row in table.query("basis == 'rule'").itertuples():
        alone = bb.advise(fit, row.escapement_kt, 0.1)
        assert (row.catch_kt, row.risk) == (alone.catch_kt, 0.1)
        assert row.p_above_escapement == pytest.approx(alone.table.p_above_escapement[0])
    assert f"Rule for 100 kt {table.catch_kt[2]:,.0f}" in text
    assert "From 2030 advice From 2030 TAC" in text
    assert "+150% +100%" in text
    assert f"+{advice.catch_kt - 125:.0f} kt from the official TAC for 2030 (125 kt)" in text


def test_it_tells_every_assumption_about_the_last_three_years(public):
    said = " ".join(stand_ins(history_of(public, specify("assessment").options), 2021))
    for text in (
        "no lengths for 2021–2023",
        "survey of 2022 is taken to have covered between 40% and 100%",
        "catch of 2022 is not on record",
        "cod of 2021–2024 are from the cod assessment of 2026, at second hand",
        "Svalbard in 2021–2024",
    ):
        assert text in said
    assert not re.search(r"19\d\d|20[01]\d|2020", said)
    own = public["cod_at_age"].query("year == 2024").eval("number_millions = 1.1 * number_millions")
    assert 2024 not in second_hand_cod(bb.check_data({"cod_at_age": own}, base="public").readable)


@pytest.mark.parametrize("name", ["assessment", "captool"])
def test_the_coming_winter_has_one_value_everywhere_in_a_report(request, name):
    section = fit_section(request.getfixturevalue(name))
    advised, unfished = of_advice.options_table(section.advice).rows[:2]
    rows = [
        row for b in section.blocks for t in b.contents if isinstance(t, Table) for row in t.rows
    ]
    by_label = {row[0]: row[1:] for row in rows}
    assert f"{unfished[3]} kt ({unfished[4]}) would spawn in 2031" in " ".join(section.summary)
    assert by_label["SSB on 1 April 2031"][0] == f"{advised[3]} ({advised[4]})"
    assert by_label["P(SSB < B_lim)"][0] == advised[5]
    if name == "assessment":
        maturing, eaten, _, ssb, below = by_label["2031"]
        assert (ssb, below) == (f"{unfished[3]} ({unfished[4]})", unfished[5])
        assert maturing == by_label["Maturing biomass on 1 October 2030, as estimated"][0]
        learned = [f"{row[1]} ({row[2]})" for row in rows if row[0].endswith(", 2031 (kt)")]
        assert {ssb, eaten} <= {*learned}


def test_the_risk_curve_is_drawn_around_the_crossing(own_captool, monkeypatch):
    monkeypatch.setattr(of_advice, "finish", lambda axes, description: axes)
    advice = bb.advise(own_captool, projections=5000)
    axes = of_advice.risk_panel(advice)
    assert axes.get_ylim() == (0, 20)
    assert 0.2 < advice.catch_kt / axes.get_xlim()[1] < 0.95


@pytest.mark.parametrize(
    ("steps", "ending"),
    [
        (
            [90, 0, -30, 0, 0],
            "stock (+90 kt). The largest step the other way is more cod that feed (−30 kt).",
        ),
        ([0, -40, 5, 0, 0], "gives less, mainly because it has higher autumn mortality (−40 kt)."),
        (
            [0, 0, 0, 114, -120],
            "wider uncertainty (−120 kt) but lighter predation by each cod (+114 kt).",
        ),
        ([3, 0, 0, 0, 0], "That run agrees with this assessment within Monte Carlo error."),
    ],
)
def test_a_gap_is_explained_only_if_it_is_more_than_noise(own_captool, steps, ending):
    other = Beside(SimpleNamespace(fit=own_captool, catch_kt=150), pd.Series(steps, [*STEPS]))
    assert beside_sentence(SimpleNamespace(catch_kt=150 + sum(steps)), other, 6).endswith(ending)


def test_with_no_catch_it_gives_the_shortfall_and_what_would_open_the_fishery(
    own_captool, tmp_path
):
    unfished = bb.advise(own_captool).table.ssb_q05[1]
    advice = bb.advise(own_captool, round(unfished) + 40)
    text = words_of(bb.write_advice(own_captool, advice, tmp_path))
    costs = pd.read_csv(tmp_path / "uncertainty.csv")[:-1]
    assert "5% point of the SSB is 40 kt short" in text
    assert f"allow a catch of {costs.gain_kt.max() - 40:.0f} kt" in text
