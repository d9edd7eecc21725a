"""The `drivesynth` command. Each subcommand imports only what it needs."""

import io
import logging
import os
import sys
from contextlib import AbstractContextManager
from pathlib import Path
from typing import Annotated

import typer

from synth._util.garbage import collect_seldom

_INTERRUPTED = 130  # the shell's exit status for Ctrl-C

Load = Annotated[
    list[Path] | None,
    typer.Option(metavar="FILE.py", help="A Python file with a problem of your own."),
]

app = typer.Typer(
    help="Design mechanical drives by optimisation, from a short study file.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)


def _print_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"drivesynth {version('drivesynth')}")
        raise typer.Exit


@app.callback()
def _before_any_command(
    _: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    pass


@app.command()
def run(
    studies: Annotated[
        list[Path], typer.Argument(metavar="STUDY...", help="Study files, or folders of them.")
    ],
    out: Annotated[
        Path | None,
        typer.Option(
            metavar="DIR",
            help="The result folder of one study, or the parent of those of several. "
            "By default each goes to results/NAME.",
        ),
    ] = None,
    settings: Annotated[
        list[str] | None,
        typer.Option("--set", metavar="KEY=VALUE", help='Override an input: "torque=400 N*m".'),
    ] = None,
    load: Load = None,
    jobs: Annotated[
        int | None, typer.Option(metavar="N", min=1, help="Cores to use. Default: all of them.")
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Send the work to this Dask cluster.")
    ] = None,
    fresh: Annotated[
        bool, typer.Option("--fresh", help="Solve again, though the folder has stored work.")
    ] = False,
    as_json: Annotated[
        bool, typer.Option("--json", help="Print result.json in place of the summary.")
    ] = False,
) -> None:
    """Solve studies and write their result folders.

    Exit status: 0 solved, 1 a claim failed or a case crashed, 2 bad input, 3 no feasible design.
    """
    try:
        from synth.cli.commands import RunFlags, run_studies

        with _with_problems(load):
            flags = RunFlags(out, settings or [], jobs, scheduler, fresh, as_json)
            raise typer.Exit(run_studies(studies, flags))
    except KeyboardInterrupt:
        again = "Without --fresh, the" if fresh else "The"
        print(f"\nInterrupted. {again} same command goes on from the work so far.", file=sys.stderr)
        raise typer.Exit(_INTERRUPTED) from None


@app.command()
def report(
    folder: Annotated[Path, typer.Argument(metavar="FOLDER", help="A result folder.")],
    design: Annotated[
        int | None,
        typer.Option(metavar="N", help="Report on this design of the front, in FOLDER/design-N."),
    ] = None,
    case: Annotated[
        int | None,
        typer.Option(metavar="N", help="Report on this case of the sweep, in FOLDER/case-N."),
    ] = None,
    load: Load = None,
) -> None:
    """Write a result's report again, and print its path."""
    from synth.execution.views import write_view

    with _with_problems(load):
        print(write_view(folder, design, case))


@app.command()
def compare(
    first: Annotated[
        Path, typer.Argument(metavar="A", help="A result folder, or its result.json.")
    ],
    second: Annotated[Path, typer.Argument(metavar="B", help="The result to set beside it.")],
    out: Annotated[Path, typer.Option(metavar="FILE", help="The page to write.")] = Path(
        "compare.html"
    ),
) -> None:
    """Set two results side by side: their inputs, outputs, limits and curves."""
    from synth.cli.commands import compare_results

    compare_results(first, second, out)


@app.command()
def step(
    folder: Annotated[Path, typer.Argument(metavar="FOLDER", help="A result folder.")],
) -> None:
    """Write a result's parts and their assembly as STEP solids. This needs the extra "cad"."""
    from synth.execution.step_export import export_step

    for path in export_step(folder):
        print(path)


@app.command()
def serve(
    port: Annotated[
        int | None,
        typer.Option(metavar="N", min=0, max=65535, help="Default: 8765, or else any free one."),
    ] = None,
    no_browser: Annotated[
        bool, typer.Option("--no-browser", help="Print the link, and do not open it.")
    ] = False,
    load: Load = None,
) -> None:
    """Design in the browser. Studies and results are kept in the working folder."""
    from synth.web import server

    with _with_problems(load):  # a fault in one of these files ends the command here
        pass
    server.serve(port, not no_browser, load or [])


@app.command("list")
def list_problems(load: Load = None) -> None:
    """Name the problems that a study can solve."""
    from synth.extensions.registry import summaries

    with _with_problems(load):
        lines = summaries()
    width = max(map(len, lines), default=0)
    for name, line in lines.items():
        print(f"{name:<{width}}  {line}")


@app.command()
def new(
    problem: Annotated[
        str, typer.Argument(metavar="PROBLEM", help='A name from "drivesynth list".')
    ],
    load: Load = None,
) -> None:
    """Print a commented study that runs as it is."""
    from synth.studies.template import template

    with _with_problems(load):
        text = template(problem)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")  # the output is a study file
    print(text, end="")


def _with_problems(files: list[Path] | None) -> AbstractContextManager[None]:
    from synth.extensions import plugins

    return plugins.using(plugins.read(files or []))


def main() -> None:
    if sys.stderr is None:  # it was closed, or there is no console
        sys.stderr = Path(os.devnull).open("w", encoding="utf-8")  # noqa: SIM115
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # a legacy console cannot show every title
    # A search holds BLAS to one thread, so more would only slow the start.
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    collect_seldom()
    logging.getLogger("synth").addHandler(logging.StreamHandler())
    logging.getLogger("synth").setLevel(logging.INFO)
    try:
        if sys.argv[1:] == ["list"]:
            list_problems()  # typer would first import pydantic, which doubles the time
        else:
            app(prog_name="drivesynth")
    except Exception as error:
        from synth.cli.commands import print_error

        sys.exit(print_error(error))
