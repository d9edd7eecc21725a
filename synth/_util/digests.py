"""Short digests of bytes and of files."""

import hashlib
from collections.abc import Iterable
from pathlib import Path

DIGEST_LENGTH = 24  # hexadecimal digits


def digest(parts: Iterable[bytes]) -> str:
    hashed = hashlib.sha256()
    for part in parts:
        hashed.update(b"%d:" % len(part) + part)
    return hashed.hexdigest()[:DIGEST_LENGTH]


def of_files(files: Iterable[Path]) -> str:
    # The same checkout on Windows has other line ends.
    return digest(f.read_bytes().replace(b"\r\n", b"\n") if f.is_file() else b"" for f in files)
