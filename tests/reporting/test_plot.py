"""Figures by name."""

import numpy as np
import pytest
from matplotlib.figure import Figure

import bayes_barents as bb


def line_of(axes, label=None):
    return next(line for line in axes.lines if label in (None, line.get_label())).get_xydata()


def medians(fit, name):
    return fit.group("posterior")[name].median(("chain", "draw")).to_numpy()


def test_a_figure_has_the_fits_medians(assessment):
    (axes,) = bb.plot(assessment, "spawning_biomass").axes
    drawn = line_of(axes, "SSB")
    assert drawn[[0, -1], 0].tolist() == [2002, 2031]
    np.testing.assert_allclose(drawn[:-1, 1], medians(assessment, "spawning_biomass")[:-1])


def test_a_figure_is_drawn_in_the_users_own_axes_and_nowhere_else(assessment):
    figure = Figure(layout="constrained")
    left, right = figure.subplots(1, 2)
    place = right.get_position().bounds
    assert bb.plot(assessment, "consumption", ax=right) is figure
    np.testing.assert_allclose(line_of(right)[:, 1], medians(assessment, "consumption"))
    assert right.get_title("left").startswith("Consumption by cod")
    assert (len(left.lines), figure.texts, right.get_position().bounds) == (0, [], place)


def test_fits_are_overlaid_by_label(consumption, captool):
    (axes,) = bb.plot({"One": consumption, "Other": captool}, "spawning_biomass").axes
    assert [text.get_text() for text in axes.get_legend().get_texts()] == ["One", "Other"]


def test_every_figure_of_a_report_has_a_name_a_caption_and_a_text(recruitment, tmp_path):
    plots = bb.plots(recruitment)
    page = bb.report(recruitment, tmp_path / "report.html").read_text(encoding="utf-8")
    assert len(plots) == page.count("<img ") > 4
    assert all(
        isinstance(one.figure, Figure) and one.caption and one.alt_text for one in plots.values()
    )
    with pytest.raises(bb.InputError, match="Did you mean 'rank_plot'"):
        bb.plot(recruitment, "rank_plots")
    with pytest.raises(bb.InputError, match="several parts"):
        bb.plot(recruitment, "energy_plot", ax=Figure().subplots())
