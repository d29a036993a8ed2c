import numpy as np
import pandas as pd
import pytest

import bayes_barents as bb
from bayes_barents.reporting.frame import changes_of
from bayes_barents.reporting.sections.dispatch import simulation_section
from bayes_barents.simulation.sustainable_yield.plan import planned
from bayes_barents.specification.resolving import specify
from bayes_barents.specification.usage import unused


def test_a_prior_that_the_form_lacks_is_warned_of_and_not_reported_as_applied(tmp_path):
    priors = {"recruitment_cv": {"mu": -0.123}, "sigma": {"sigma": 123}}
    with pytest.warns(bb.UnusedWarning, match=r"does not use priors.recruitment_cv\.$"):
        bb.build("recruitment", priors=priors)
    with pytest.warns(bb.UnusedWarning, match="priors.recruitment_cv"):
        fit = bb.fit("recruitment", priors=priors, draws=100, tune=100, max_extensions=0)
    page = bb.report(bb.load_fit(fit.save(tmp_path)), tmp_path / "report.html").read_text("utf-8")
    assert "HalfNormal(sigma=123)" in page
    assert "mu=-0.123" not in page
    assert "does not use priors.recruitment_cv" in page


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"priors": {"herring_effect": {"mu": -1}}}, ["priors.herring_effect"]),
        ({"priors": {"herring_effect": {"mu": -1}}, "options": {"herring": True}}, []),
        ({"options": {"early_catch_error": 0.4}}, ["options.early_catch_error"]),
        ({"options": {"early_catch_error": 0.4, "survival_evidence_from": 2010}}, []),
        ({"options": {"cod_drift": 0.5, "coming_cod": True}}, ["options.cod_drift"]),
    ],
)
def test_the_assessment_knows_which_settings_are_idle(changes, expected):
    spec = specify("assessment", changes)
    assert unused(spec, bb.load_data("example"), spec.priors) == expected


@pytest.mark.parametrize("value", [0, 0.9])
def test_an_unused_prior_is_no_departure_at_any_fixed_value(unconverged, value):
    spec = specify(
        "recruitment", {"priors": {"autocorrelation": {"dist": "DiracDelta", "c": value}}}
    )
    said = changes_of(bb.Fit(unconverged.idata, spec, unconverged.data))
    assert said == ["With these data and options, recruitment does not use priors.autocorrelation."]


@pytest.mark.parametrize(
    ("model", "options", "prior"),
    [
        ("assessment", {"spawning_survey": False}, "spawning_survey_sd"),
        ("cohort", {"mortality": "constant"}, "mortality_sd"),
        ("consumption", {}, "winter_catch_share"),
        ("maturation", {}, "frequency_scatter"),
        pytest.param("predation", {"likelihood": "t"}, "cell_scatter", marks=pytest.mark.thorough),
        ("stock", {"likelihood": "lognormal"}, "autocorrelation"),
    ],
)
def test_a_model_warns_of_a_prior_that_its_form_lacks(model, options, prior):
    data = "example" if model == "assessment" else "papers"
    with pytest.warns(bb.UnusedWarning, match=rf"{model} does not use priors\.{prior}\.$"):
        bb.build(model, data, options=options, priors={prior: {"dist": "DiracDelta", "c": 0}})


@pytest.mark.slow
@pytest.mark.thorough
def test_a_movement_by_the_papers_rule_uses_only_the_priors_of_feeding():
    priors = {name: {"dist": "DiracDelta", "c": 0.3} for name in ("other_food", "growth_sd")}
    with pytest.warns(bb.UnusedWarning, match=r"does not use priors\.growth_sd\.$"):
        run = bb.simulate("movement", options={"runs": 1, "individuals": 500}, priors=priors)
    assert run.record["departures"] == ["other_food fixed at 0.3"]
    assert "movement does not use priors.growth_sd" in " ".join(simulation_section(run).summary)


def test_priors_and_options_take_arrays_and_series():
    def spec(lengths, split=(0, 0.5, 0.5)):
        changes = {"priors": {"usual_length": {"mu": lengths, "sigma": np.float32(2)}}}
        return specify("assessment", changes | {"options": {"catch_split": split}})

    plain = spec([12, 15, 16], [0, 0.5, 0.5])
    assert spec(np.array([12, 15, 16]), np.array([0, 0.5, 0.5])) == plain
    assert spec(pd.Series([12, 15, 16])) == plain
    assert spec(pd.Series({"age 4": 16, "age 2": 12, "age 3": 15})) == plain
    assert spec(pd.Series({4: 16, 2: 12, 3: 15}).sort_index()) == plain
    with pytest.raises(bb.InputError, match="Its labels must be age 2, age 3 and age 4"):
        spec(pd.Series({"two": 12, "three": 15, "four": 16}))
    with pytest.raises(bb.InputError, match="has 2 values"):
        spec(np.ones(2))


def test_a_prior_that_switches_a_process_off_is_in_use():
    spec = specify(
        "predation", {"priors": {"exposed_immature_share": {"dist": "DiracDelta", "c": 0}}}
    )
    assert unused(spec, bb.load_data("papers"), bb.build(spec).named_vars) == []


def test_the_papers_yield_switches_cod_off_only_where_the_data_have_them(public):
    plans = [
        planned({"options": {"parameters": "paper"}}, [], data, None) for data in ("papers", public)
    ]
    assert [plan.spec_for(None).options.cod_predation for plan in plans] == [True, False]
