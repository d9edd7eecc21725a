"""The searches of one problem's stages, which its layouts share where they can."""

from problems.gears.train.search.candidates import Candidates
from problems.gears.train.search.mounter import Mounter
from problems.gears.train.search.pattern import StageSearch
from problems.gears.train.search.sizing import Mounting, StageSizer
from problems.gears.train.train import Slot, Train
from synth import Problem


class StageSearches:
    def __init__(self, train: Train, problem: Problem) -> None:
        self.train, self.problem, self._defaults = train, problem, train.variables()
        self._candidates: dict[tuple[Slot, float | None], Candidates] = {}
        self._searches: dict[object, StageSearch] = {}
        self.mounters: list[Mounter] = []

    @property
    def evaluations(self) -> int:
        of_the_stages = sum(search.sizer.evaluations for search in self._searches.values())
        return of_the_stages + sum(mounter.evaluations for mounter in self.mounters)

    def candidates(self, slot: Slot, distance: float | None = None) -> Candidates:
        if (slot, distance) not in self._candidates:
            self._candidates[slot, distance] = (
                self.candidates(slot).at(distance)
                if distance
                else Candidates.of(self.train, self.problem, slot, self._defaults)
            )
        return self._candidates[slot, distance]

    def search(self, slot: Slot, distance: float | None, mounting: Mounting | None) -> StageSearch:
        if (key := (slot, distance, mounting)) not in self._searches:
            self._searches[key] = StageSearch(StageSizer(self.candidates(slot, distance), mounting))
        return self._searches[key]
