"""Published problems on which the general search is measured. None of them is a drive of ours."""

from benchmarks.published import hock_schittkowski, machine_design, rugged
from benchmarks.published.fronts import FRONTS
from benchmarks.published.statement import Published

__all__ = ["FRONTS", "OPTIMA"]

OPTIMA = {
    name: stated
    for collection in (hock_schittkowski, machine_design, rugged)
    for name, stated in vars(collection).items()
    if isinstance(stated, Published)
}
