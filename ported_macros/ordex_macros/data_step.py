"""The report's DATA step: one call of %ksw an observation, until the data or the step ends."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple, TypeAlias

from ordex_macros.catalogue import LISTING
from ordex_macros.ksw import Observation, ksw
from ordex_macros.sas import Array, Step, StepStopped

Counts: TypeAlias = Sequence[Sequence[float]]  # two rows; NaN is a missing count


class Stop(NamedTuple):
    """The observation, counted from 1, at which SAS stops. It and those after it are lost."""

    observation: int
    message: str


class StepRun(NamedTuple):
    observations: tuple[Observation, ...]
    stopped: Stop | None
    # Each observation's notes, with how often they arose; the last may be the stopped one's.
    notes: tuple[Mapping[str, int], ...]
    consulted: frozenset[str]


def run_step(
    tables: Iterable[Counts], defects: frozenset[str] = LISTING, first: int = 1
) -> StepRun:
    """Run a copy of the macros that has `defects`. `first` is the first table's _N_."""
    step = Step(defects)
    observations, notes, stopped = [], [], None
    for step._n_, (row0, row1) in enumerate(tables, first):
        treat0, treat1 = Array("treat0", map(float, row0)), Array("treat1", map(float, row1))
        try:
            observations.append(ksw(step, len(row0), treat0, treat1))
        except StepStopped as stop:
            stopped = Stop(step._n_, str(stop))
        notes.append(dict(step.notes))
        step.notes.clear()
        if stopped:
            break
    return StepRun(tuple(observations), stopped, tuple(notes), frozenset(step.consulted))


def witness_tables(witness: str) -> list[list[list[int]]]:
    """A catalogue entry's data lines as tables."""
    rows = [[int(count) for count in line.split()] for line in witness.split("/")]
    return [rows[i : i + 2] for i in range(0, len(rows), 2)]
