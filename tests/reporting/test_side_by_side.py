import numpy as np
import pandas as pd
import pytest

import bayes_barents as bb
from bayes_barents.reporting.figures.comparison import overlay
from bayes_barents.reporting.figures.drawing import keeping_figures
from bayes_barents.reporting.side_by_side import shared_years, side_by_side


def test_only_shared_years_are_shown_and_on_the_surveys_scale(predation, consumption):
    idata = consumption.idata.copy()
    idata["posterior"] = consumption.group("posterior").assign_coords(year=[1980, 1985, 1999])
    moved = bb.Fit(idata, consumption.spec, consumption.data, consumption.summary())
    found = shared_years([moved, predation], "spawning_biomass")
    assert [rows.index.tolist() for rows in found.values()] == [[1985], [1985]]
    own = predation.group("posterior").sel(year=1985)
    assert found["predation"].q50[1985] == pytest.approx(
        np.median(own.spawning_biomass_survey_scale)
    )
    eaten = shared_years([moved, predation], "consumption")["predation"]
    assert eaten.q50[1985] == pytest.approx(np.median(own.consumption))
    (section,) = side_by_side([predation, moved])
    assert section.blocks[1].contents[0].headers == ["Year", "consumption", "predation"]


def test_two_fits_of_one_model_are_not_two_answers(consumption, recruitment):
    assert side_by_side([consumption, consumption, recruitment]) == []


def test_no_line_crosses_the_years_that_a_model_lacks():
    rows = pd.DataFrame({"q05": 1.0, "q50": 2.0, "q95": 3.0}, [1984, 1985, 1986, 2024])
    with keeping_figures():
        axes = overlay({"none": pd.DataFrame(), "some": rows}, "SSB", "kt").drawn.axes[0]
    spans = sorted(np.round(line.get_xdata().astype(float)).tolist() for line in axes.lines)
    assert spans == [[1984, 1985, 1986], [2024]]
