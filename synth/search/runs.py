"""The independent runs of a sampled search: their seeds, their processes and their files."""

import dataclasses
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np

from synth.model.problem import Problem, Progress
from synth.parallel.pool import Pool
from synth.search.checkpoint import Checkpoint, Outcome


@dataclasses.dataclass(frozen=True)
class ExecutionContext:
    """Where a search runs. None of it changes the result."""

    pool: Pool
    code: dict[str, str]  # digests of the packages that a cluster's workers need
    stem: Path | None  # of the files that keep its runs
    progress: Progress | None


def run_independently(
    context: ExecutionContext, problem: Problem, run: Callable[..., Outcome], seed: int, runs: int
) -> list[Outcome]:
    """Each run has its own seed, and comes back in its own place, however the work is shared."""
    pool, progress = context.pool, context.progress or (lambda share: None)
    seeds = [int(child.generate_state(1)[0]) for child in np.random.SeedSequence(seed).spawn(runs)]
    stems = [context.stem and Path(f"{context.stem}-run-{number}") for number in range(runs)]
    stored = {number: Checkpoint(problem, stem).load() for number, stem in enumerate(stems)}
    done = {n: outcome for n, outcome in stored.items() if outcome and not outcome.intervals_left}
    left = [number for number in range(runs) if number not in done]
    if not problem.vectorised and len(left) < (2 if pool.cluster else pool.processes):
        pool = Pool(1)  # the runs stay here, and their designs are shared out

    def within_a_run(share: float) -> None:
        progress((len(done) + share) / runs)

    serial = pool.is_serial(len(left))
    work = partial(_run, run, within_a_run if serial else None)
    items = [(seeds[number], None if pool.cluster else stems[number]) for number in left]
    if not serial:
        within_a_run(0.0)
    for place, outcome in pool.map(work, items, context.code):
        if isinstance(outcome, Exception):
            raise outcome
        if pool.cluster and not outcome.timed_out:
            Checkpoint(problem, stems[left[place]]).save(outcome)
        done[left[place]] = outcome
        within_a_run(0.0)
    return [done[number] for number in range(runs)]


def _run(
    run: Callable[..., Outcome], progress: Progress | None, item: tuple[int, Path | None]
) -> Outcome:
    seed, stem = item
    return run(seed, progress, stem)


def convergence_of(problem: Problem, outcome: Outcome) -> dict[str, list[float]]:
    rows = np.vstack([outcome.convergence, [outcome.evaluations, *outcome.convergence[-1, 1:]]])
    history = {"evaluations": rows[:, 0].astype(int).tolist()}
    for name, costs in zip(problem.objectives, rows[:, 1:].T, strict=True):
        values = -costs if name in problem.maximise else costs
        history[name] = np.where(np.isfinite(values), values, np.nan).tolist()
    return history
