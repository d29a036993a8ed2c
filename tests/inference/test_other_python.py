import os
import subprocess

import pandas as pd
import pytest

import bayes_barents as bb

OTHER = os.environ.get("BAYES_BARENTS_OTHER_PYTHON")
THERE = """
import sys, bayes_barents as bb

theirs = bb.load_fit("here")
bb.advise(theirs).save("advised there")
bb.report(theirs, "there.html")
own = bb.fit(theirs.spec, theirs.data)
bb.advise(own).save(own.save("there"))
print(theirs.fingerprint, own.fingerprint)
"""


@pytest.mark.skipif(not OTHER, reason="set BAYES_BARENTS_OTHER_PYTHON to another install's Python")
def test_a_fit_saved_under_either_python_opens_whole_under_the_other(tmp_path):
    own = bb.fit("consumption")
    bb.advise(own).save(own.save(tmp_path / "here"))
    printed = subprocess.check_output([OTHER, "-c", THERE], cwd=tmp_path, text=True)
    theirs = bb.load_fit(tmp_path / "there")
    assert printed.split() == [own.fingerprint, theirs.fingerprint]
    assert own.idata.attrs["versions"] != theirs.idata.attrs["versions"]
    assert (theirs.spec, {*theirs.idata.children}) == (own.spec, {*own.idata.children})
    for name, table in own.data.items():
        pd.testing.assert_frame_equal(theirs.data[name], table, check_exact=True)
    bb.advise(theirs).save(tmp_path / "advised here")
    for saved, opened in (("here", "advised there"), ("there", "advised here")):
        first, second = (pd.read_csv(tmp_path / f / "advice.csv") for f in (saved, opened))
        assert second.p_above_escapement[1] == pytest.approx(first.p_above_escapement[1], abs=0.005)
    assert "Catch options for 1993" in bb.report(theirs, tmp_path / "here.html").read_text("utf-8")
