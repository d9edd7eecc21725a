"""Run the benchmarks, or those named: python -m benchmarks [NAME ...]"""

import os
import pkgutil
import subprocess
import sys
import venv
from importlib import import_module
from pathlib import Path

_HERE = Path(__file__).parent
_PEERS = {"rating": "python-gearbox", "variator": "cinder-cvt"}
_NOT_BENCHMARKS = {"__main__", "published", "timing"}


def _peers_python(packages: list[str]) -> str:
    """Peers get an environment of their own, as they are no dependencies of ours."""
    folder = _HERE.parent / ".venv" / "peers"
    python = folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    if not python.exists():
        venv.create(folder, with_pip=True)
    install = [python, "-m", "pip", "install", "-q", "--disable-pip-version-check", *packages]
    subprocess.run(install, check=True)
    return str(python)


def main(wanted: list[str]) -> None:
    for pool in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS"):
        os.environ[pool] = "1"
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # an installed package has its bytecode
    found = [module.name for module in pkgutil.iter_modules([str(_HERE)])]
    known = [name for name in found if name not in _NOT_BENCHMARKS and not name.endswith("_peer")]
    if unknown := set(wanted) - set(known):
        sys.exit(f"no benchmark {', '.join(sorted(unknown))}. There are: {', '.join(known)}.")
    names = wanted or known
    peers = [_PEERS[name] for name in names if name in _PEERS]
    if peers and "PEER_PYTHON" not in os.environ:
        os.environ["PEER_PYTHON"] = _peers_python([*peers, "numpy", "scipy"])
    print("| Benchmark | Work | Against | Ratio |\n|---|---|---|---|")
    for name in names:
        for work, peer, ratio in import_module(f"benchmarks.{name}").measure():
            figure = f"{ratio:,.0f}" if ratio >= 100 else f"{ratio:.3g}"
            print(f"| {name} | {work} | {peer} | {figure} |", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
