"""A train's custom solver: searches of each promising layout, by weighted sums of the objectives.

`layout_search` sets the weights, `beam` chooses the stages in turn, `pattern` optimises the
candidates for one stage, `sizing` gives each its face widths, and `mounter` adds any shafts.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from problems.gears.train.search.aims import MASS, objectives_of
from problems.gears.train.search.layout_search import LayoutSearch
from problems.gears.train.search.stage_searches import StageSearches
from problems.gears.train.train import Train
from synth import Found, Problem
from synth.authoring import Design, Progress

_PROMISING = 1.08  # times the best estimate; rough sizing is about as good as that
_MOST_LAYOUTS = 4
_NOTE = (
    "The tooth-number combinations in range were screened, and the promising ones sized on their "
    "grids. That search draws no random numbers, and is no proof."
)


def search(train: Train, problem: Problem, progress: Progress) -> Found:
    stages = StageSearches(train, problem)
    return found_by(stages, search_layouts(stages, progress))


def search_layouts(stages: StageSearches, progress: Progress) -> list[LayoutSearch]:
    """Those that were searched in full. For an objective that has no term, mass stands in."""
    train, problem = stages.train, stages.problem
    names = train.layouts_in(problem.variables)
    aims = [aim for aim in objectives_of(problem) if aim] or [MASS]
    layouts = [LayoutSearch(stages, name, aims) for name in names]
    done: list[LayoutSearch] = []
    expected = min(len(layouts), _MOST_LAYOUTS)
    for layout in _promising(layouts) if len(layouts) > (1 if train.shafts else 2) else layouts:
        for share in layout.run():
            progress((len(done) + share) / expected)
        done.append(layout)
    return done


def found_by(stages: StageSearches, layouts: Sequence[LayoutSearch]) -> Found:
    """The best designs of each layout, even where another beats them."""
    train, problem = stages.train, stages.problem
    train.found[key_of(problem, "layouts")] = {each.name: each.lightest() for each in layouts}
    return Found(
        designs=[design for layout in layouts for design in layout.best()],
        proved=False,
        final=all(objectives_of(problem)),
        notes=[_NOTE],
        evaluations=stages.evaluations,
    )


def lightest(train: Train, problem: Problem, layout: str) -> Design | None:
    """The lightest train of this layout that meets the problem's limits."""
    known = train.found.setdefault(key_of(problem, "layouts"), {})
    if layout not in known:
        layout_search = LayoutSearch(StageSearches(train, problem), layout, [MASS])
        list(layout_search.run())
        known[layout] = layout_search.lightest()
    design: Design | None = known[layout]
    return design


def key_of(problem: Problem, subject: str) -> str:
    """Under which a train keeps what was found for this problem."""
    ranges = [(each.low, each.high, each.count) for each in problem.variables.values()]
    return repr((subject, problem.objectives, problem.limits, ranges))


def _promising(layouts: Sequence[LayoutSearch]) -> Iterator[LayoutSearch]:
    """The best for each aim by a rough search, and those near it. While none is feasible, more."""
    estimates = np.array([layout.estimate() for layout in layouts])
    excess = np.min(estimates / estimates.min(axis=0), axis=1)
    searched: list[LayoutSearch] = []
    for index in np.argsort(excess, kind="stable")[:_MOST_LAYOUTS]:
        if excess[index] > _PROMISING and any(layout.lightest() for layout in searched):
            return
        searched.append(layouts[index])
        yield layouts[index]
