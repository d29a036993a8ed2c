"""Time of one year of movement once compiled, by the number of super-individuals of each species.

Run it on an idle machine.
"""

import statistics
import time

from bayes_barents.models.movement.data import idealised
from bayes_barents.models.movement.data.stocks import idealised_stocks
from bayes_barents.models.movement.dynamics import year
from bayes_barents.models.movement.dynamics.rules import preset
from bayes_barents.specification.resolving import specify

for count in (10_000, 20_000, 40_000, 80_000):
    start = year.start_of(
        idealised_stocks(), idealised.forcing(), specify("movement").options, count, 0
    )
    times, eaten = [], []
    for seed in range(4):
        started = time.perf_counter()
        eaten.append(year.run(start, preset(10), seed).days.capelin_ingested.sum() / 1e9)
        times.append(time.perf_counter() - started)
    times = times[1:]
    print(
        f"{count:>6,} {statistics.median(times):5.2f} s ({min(times):.2f}–{max(times):.2f}); "
        f"{statistics.mean(eaten):,.0f} kt eaten"
    )
