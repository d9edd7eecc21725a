"""Add STEP solids to a result folder. They come from result.json alone, so no model runs."""

from pathlib import Path

from synth._util.errors import InputError, located, together
from synth.execution.manifest import writing_to
from synth.execution.result_folder import lock_folder, read_manifest
from synth.model.load_result import load


def export_step(path: Path) -> list[Path]:
    """The files' paths. A later run that changes the result removes them."""
    result = load(path)
    path = path.parent if path.is_file() else path
    if not result.solids:
        mend = "Gear problems have them. If this is one, run its study again."
        if result.cases:
            mend = 'Choose a case with "drivesynth report FOLDER --case N", and name its folder.'
        raise InputError(f"this result has no solids. {mend}", file=str(path))
    try:
        from synth.report.step import step_files
    except ImportError as error:
        raise InputError(_how_to_install(error)) from None
    with located(file=path), lock_folder(path, "step", {}), writing_to(path):
        files = step_files(load(path))  # again, as a run may have held the lock
        if errors := read_manifest(path).replace(files):
            raise together(list(errors.values()))
    return [path / name for name in files]


def _how_to_install(error: ImportError) -> str:
    if isinstance(error, ModuleNotFoundError):
        return (
            'STEP files need the extra "cad", of about 400 MB. In the folder of drivesynth\'s '
            'source, install it with: pip install ".[cad]"'
        )
    return (
        f'the extra "cad" is installed, but does not load ({error}). On Debian or Ubuntu, it '
        "needs: apt install libgl1 libx11-6"
    )
