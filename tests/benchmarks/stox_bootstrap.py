"""Time and peak memory of `data check` on a bootstrap of 500 replicates of 10,000 fish."""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1] / "support"))
import stox_files as stox

REPLICATES, FISH = 500, 10_000
# StoX's own rows take some 550 bytes, most of them in columns that are not read.
OTHER_BYTES = 430
# The peak of a child would include that of this process, which has written the file.
COMMAND = """
from bayes_barents.cli import main
try:
    main()
finally:
    print(open("/proc/self/status").read().split("VmHWM:")[1].split()[0])
"""

with tempfile.TemporaryDirectory() as folder:
    fish = stox.individuals(FISH).assign(Individual="x" * OTHER_BYTES)
    path = stox.write_bootstrap(
        Path(folder, "BootstrapData.nc"), fish, stox.age_factors(REPLICATES)
    )
    started = time.perf_counter()
    line = [sys.executable, "-c", COMMAND, "data", "check", path, "--out", Path(folder, "out")]
    *printed, peak_kb = subprocess.check_output(line, text=True).splitlines()
    print(*printed, sep="\n")
    print(
        f"{path.stat().st_size / 1e9:.1f} GB in {time.perf_counter() - started:.1f} s, "
        f"with {int(peak_kb) / 1e3:.0f} MB"
    )
