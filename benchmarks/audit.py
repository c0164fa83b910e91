"""An audit's time and memory at 1,000 and 10,000 observations."""

import tempfile
from pathlib import Path

import numpy as np

import ordex
from timing import ORDEX, report, run


def measure(observations: int, folder: Path) -> tuple[float, float]:
    """Most of these observations are wrong, so that most need the search for an explanation."""
    step = np.random.default_rng(0).integers(1, 30, (observations, 2, 4))
    log, data = folder / "step.log", folder / "step.txt"
    log.write_text(ordex.macro(step, fix="pav-guard-index,pav-until-polarity").to_text())
    np.savetxt(data, step.reshape(-1, 4), fmt="%d")
    return run([ORDEX, "audit", log, "--data", data, "--format", "json"])


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        large, small = measure(10_000, Path(name)), measure(1000, Path(name))
    report("audit time, 10,000 / 1,000 observations", large[0], small[0], 12)
    report("audit memory, 10,000 / 1,000 observations", large[1], small[1], 12, "MB")
