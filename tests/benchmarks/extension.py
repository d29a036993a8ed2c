"""The assessment with one added likelihood against the plain one. Run it on an idle machine."""

import sys
import tempfile

from timing import timed, with_public_data

PROGRAMS = {
    "plain": "bb.fit('assessment', 'public').require_converged('it is not timed')",
    "extended": """
import numpy as np, pymc as pm
model = bb.build('assessment', 'public')
ssb = model['spawning_biomass'][model.coords['year'].index(2018)]
with model:
    pm.Normal('invented_survey', pm.math.log(ssb), 0.5, observed=np.log([450.0]))
bb.fit(model).require_converged('it is not timed')
""",
}

seconds = {}
for name, program in PROGRAMS.items():
    with tempfile.TemporaryDirectory() as cache:
        line = [sys.executable, "-c", f"import bayes_barents as bb\n{program}"]
        seconds[name] = timed(line, with_public_data(cache)).seconds
    print(f"{name}: {seconds[name]:.0f} s cold", flush=True)
print(f"The extended fit takes {seconds['extended'] / seconds['plain']:.2f} times as long")
