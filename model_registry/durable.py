"""Writes that survive a crash or a power cut: either all of it is there, or none."""

import os
import time
from pathlib import Path

# Windows refuses to replace what a reader or a virus scanner has open, which is never for long.
_WAITS = (0.01, 0.05, 0.2, 0.5, 1.0) if os.name == "nt" else ()


def make_folder(folder: Path) -> None:
    """Create a folder and its parents, through to the disk."""
    missing = [each for each in (folder, *folder.parents) if not each.exists()]
    folder.mkdir(parents=True, exist_ok=True)
    for each in missing:
        _sync_folder(each.parent)


def write_file(path: Path, content: bytes) -> None:
    """Write a file through to the disk."""
    with path.open("wb") as file:
        file.write(content)
        file.flush()
        os.fsync(file.fileno())


def move_into_place(source: Path, target: Path) -> None:
    """Rename a finished file or folder, so that readers see it whole or not at all."""
    if source.is_dir():
        _sync_folder(source)
    _rename(source, target)
    _sync_folder(target.parent)


def replace_file(path: Path, content: bytes) -> None:
    """Swap a file's content in one step. The caller holds the lock."""
    draft = path.with_name(f".{path.name}.draft")
    try:
        write_file(draft, content)
        move_into_place(draft, path)
    finally:
        draft.unlink(missing_ok=True)


def _rename(source: Path, target: Path) -> None:
    for wait in _WAITS:
        try:
            source.replace(target)
            return
        except PermissionError:
            time.sleep(wait)
    source.replace(target)


def _sync_folder(folder: Path) -> None:
    if os.name == "posix":  # Windows cannot open a folder, and journals the rename itself
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
