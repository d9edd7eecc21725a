"""All that a problem imports besides `synth` itself. docs/authoring.md describes each name."""

from typing import TYPE_CHECKING, Any

from synth._util.errors import located
from synth._util.thread_pool import map_in_threads
from synth.model.columns import combinations, take
from synth.model.population import Population, evaluate_designs, merge
from synth.model.problem import Absent, Design, Progress, Table
from synth.model.solids import Place, Segment, Solid
from synth.model.study_text import study_text
from synth.model.validation import missing_input
from synth.model.variables import Array, Columns, Variable, Window
from synth.parsing.quantities import read_quantity
from synth.search.front_walk import walk_front
from synth.search.grid_refinement import refine_grid
from synth.search.race import search_by_rank
from synth.search.toolkit import Search, minimax

__all__ = [
    "Absent",
    "Array",
    "Columns",
    "Design",
    "Place",
    "Population",
    "Progress",
    "Search",
    "Segment",
    "Solid",
    "Table",
    "Variable",
    "Window",
    "combinations",
    "compiled",
    "evaluate_designs",
    "located",
    "map_in_threads",
    "merge",
    "minimax",
    "missing_input",
    "read_quantity",
    "refine_grid",
    "search_by_rank",
    "study_text",
    "take",
    "walk_front",
]

if TYPE_CHECKING:
    from synth.jit import compiled
else:

    def __getattr__(name: str) -> Any:
        if name != "compiled":
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from synth.jit import compiled  # a problem that compiles nothing does not wait for numba

        return compiled
