#!/usr/bin/env bash
# Mutation-tests the scoring engine and theta's estimate, and prints each survivor. Needs mutmut.
# mutmut names modules by their paths, so it runs on a copy with the packages side by side.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
cd "${1:-$(mktemp -d)}"
cp -r "$root"/{ordex,tests,examples,reference/ordex_reference,ported_macros/ordex_macros} .
cp -r "$root/verification/ordex_verification" .
cp "$root"/benchmarks/{slsqp,theta_sweep}.py tests
cat >pyproject.toml <<'TOML'
[tool.pytest.ini_options]
addopts = "--import-mode=importlib"
pythonpath = [".", "tests"]

[tool.mutmut]
source_paths = ["ordex_reference"]
only_mutate = ["ordex_reference/scoring/*", "ordex_reference/effect_size/estimate.py"]
also_copy = ["ordex", "ordex_macros", "ordex_verification", "examples"]
pytest_add_cli_args_test_selection = [
    "tests/reference/test_scoring.py",
    "tests/reference/test_straddling.py",
    "tests/reference/test_theta.py::test_independently_computed_intervals",
    "tests/reference/test_theta.py::test_the_intervals_that_need_no_fit",
    "tests/reference/test_theta.py::test_brunner_munzel_agrees_with_scipy",
    "tests/reference/test_theta.py::test_sample_proportions",
]
TOML
mutmut run >mutmut.log
for name in $(mutmut results | awk '/survived|no tests/ {sub(":", "", $1); print $1}'); do
  mutmut show "$name" | grep -E '^(#|[-+] )'
done
