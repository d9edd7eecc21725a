"""Write a file so that a reader finds all of it or none."""

import secrets
from pathlib import Path


def write_atomically(path: Path, content: bytes) -> None:
    # The name is short, as Windows limits the length of a path.
    temporary = path.with_name(f".{secrets.token_hex(6)}.draft")
    try:
        temporary.write_bytes(content)
        temporary.replace(path)
    finally:
        temporary.unlink(missing_ok=True)
