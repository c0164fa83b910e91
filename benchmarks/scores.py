"""Exact min and max r against a float pipeline; reading and start-up against pandas and numpy."""

import sys
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
from scipy.optimize import isotonic_regression

import ordex
from timing import ORDEX, ROOT, best_runs, best_times, report, run


def float_pipeline(counts: object) -> tuple[float, float]:
    row0, row1 = np.asarray(counts, dtype=float)
    sizes = row0 + row1
    m, n = row0.sum(), row1.sum()
    total = m + n
    below = np.cumsum(sizes)[:-1]
    excess = n * below - total * np.cumsum(row1)[:-1]

    def greatest(row: np.ndarray, size: float, signed: np.ndarray) -> float:
        if signed.max() <= 0:
            return (signed / np.sqrt(m * n * below * (total - below))).max()
        fit = isotonic_regression(row / sizes, weights=sizes).x - size / total
        return np.sqrt(total * (sizes * fit * fit).sum() / (m * n))

    return -greatest(row0, m, -excess), greatest(row1, n, excess)


def exact(counts: object) -> tuple[ordex.SignedRoot, ordex.SignedRoot]:
    result = ordex.extreme_scores(counts)
    return result.min.r, result.max.r


def table(shape: str, k: int) -> list[list[int]]:
    rng = np.random.default_rng(k)
    noise = rng.integers(1, 100, (2, k))
    if shape == "ordered":
        noise += np.array([np.linspace(200, 0, k), np.linspace(0, 200, k)]).astype(int)
    if shape == "no pooling":  # distinct level totals, so r has a denominator of ~k digits
        return [[k] * k, list(range(1, k + 1))]
    return noise.tolist()


def engine() -> None:
    cases = {
        "k = 5, incomparable": ([[8, 14, 35, 21, 19], [31, 42, 78, 61, 69]], 0.5),
        "k = 5, ordered": ([[19, 2, 1, 0, 0], [7, 3, 4, 3, 2]], 0.5),
        "k = 100,000, incomparable": (table("noise", 100_000), 4),
        "k = 100,000, ordered": (table("ordered", 100_000), 4),
        "k = 100,000, incomparable, from an array": (np.array(table("noise", 100_000)), 4),
        "k = 100,000, no pooling": (table("no pooling", 100_000), 4),
    }
    for name, (counts, most) in cases.items():
        np.testing.assert_allclose([*map(float, exact(counts))], float_pipeline(counts), rtol=1e-7)
        times = best_times(partial(exact, counts), partial(float_pipeline, counts))
        report(f"exact / float, {name}", *times, most)
    for shape in "noise", "no pooling":
        times = best_times(*(partial(exact, table(shape, k)) for k in (100_000, 10_000)), rounds=3)
        report(f"k = 100,000 / k = 10,000, {shape}", *times, 20)


def write_subjects(path: Path, millions: int) -> None:
    rng = np.random.default_rng(0)
    with path.open("w") as stream:
        stream.write("id,arm,age,grade\n")
        for block in range(millions):
            arms = rng.choice(["Placebo", "Treated"], 10**6).tolist()
            columns = arms, rng.integers(18, 90, 10**6).tolist(), rng.integers(1, 6, 10**6).tolist()
            rows = enumerate(zip(*columns, strict=True), block * 10**6)
            stream.writelines(f"{i},{arm},{age},{grade}\n" for i, (arm, age, grade) in rows)


def whole_process() -> None:
    ulcer = [ORDEX, "scores", ROOT / "examples/ulcer.csv"]
    numpy = [sys.executable, "-c", "import numpy"]
    report("ordex scores / import numpy", *best_runs(ulcer, numpy, rounds=20), 3)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "subjects.csv")
        ours = [ORDEX, "scores", path, "--group", "arm", "--outcome", "grade"]
        script = (
            "import sys, pandas as pd; d = pd.read_csv(sys.argv[1], usecols=['arm', 'grade']);"
            "print(pd.crosstab(d.arm, d.grade))"
        )
        write_subjects(path, 1)
        report("1e6 subjects / pandas", *best_runs(ours, [sys.executable, "-c", script, path]), 2)
        small = run(ours)[1]
        write_subjects(path, 10)
        report("memory, 1e7 / 1e6 subjects", run(ours)[1], small, 1.1, "MB")


if __name__ == "__main__":
    engine()
    whole_process()
