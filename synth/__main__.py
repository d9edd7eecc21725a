"""`python -m synth` is the `drivesynth` command, for where scripts are not on the PATH."""

from synth.cli.app import main

if __name__ == "__main__":
    main()
