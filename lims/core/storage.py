"""The file store of a lab on one machine or a shared volume."""

import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from django.core.files import File
from django.core.files.storage import FileSystemStorage

DRAFT = ".draft-"


class StoreUnavailable(OSError):
    """The store cannot be used just now. It says nothing about the file, so the work is tried again."""


class DurableStorage(FileSystemStorage):
    """A file appears whole or not at all, and is on the disk when `save` returns.

    Names are hashes of the content, so two writers of one name write the same bytes.
    """

    def __init__(self) -> None:
        super().__init__(allow_overwrite=True)

    def _open(self, name: str, mode: str = "rb") -> File:
        path = Path(self.path(name))
        try:
            return File(path.open(mode))
        except OSError as error:
            # A volume that is not mounted looks like a store from which every file is missing.
            if isinstance(error, FileNotFoundError) and any(Path(self.location).glob("*")):
                raise
            raise StoreUnavailable(f"The file store cannot be read: {error}") from error

    def _save(self, name: str, content: File) -> str:
        try:
            _write(Path(self.path(name)), content)
        except OSError as error:
            raise StoreUnavailable(f"The file store cannot be written to: {error}") from error
        return name


def _write(target: Path, content: File) -> None:
    _make_folder(target.parent)
    with writing_whole(target) as file:
        file.writelines(content.chunks())


@contextmanager
def writing_whole(target: Path) -> Iterator[IO[bytes]]:
    """The file takes its name only once it is complete and on the disk. Only its owner can read it."""
    handle, draft = tempfile.mkstemp(dir=target.parent, prefix=DRAFT)
    try:
        with os.fdopen(handle, "wb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        Path(draft).replace(target)
    finally:
        Path(draft).unlink(missing_ok=True)
    sync_folder(target.parent)


def _make_folder(folder: Path) -> None:
    if not folder.is_dir():
        _make_folder(folder.parent)
        folder.mkdir(exist_ok=True)
        sync_folder(folder.parent)


def sync_folder(folder: Path) -> None:
    """A new name outlasts a power cut only once its folder is on the disk. Windows has no such call."""
    if os.name != "nt":
        handle = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(handle)
        finally:
            os.close(handle)
