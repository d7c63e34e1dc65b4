"""Files are replaced whole or not at all."""

import os
import secrets
import shutil
from pathlib import Path

from tristable_model.errors import InputError
from tristable_model.formats.decoding import Source


def write_atomically(path: Source, content: str | bytes) -> None:
    data = content.encode(errors="backslashreplace") if isinstance(content, str) else content
    try:
        if Path(path).exists() and not Path(path).is_file():
            Path(path).write_bytes(data)  # a device or a pipe must not be replaced by a file
        else:
            _replace(Path(os.path.realpath(path)), data)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"cannot be written: {error.strerror}", file=str(path)) from None


def require_writable(path: Source) -> None:
    """Fail before long work, not after it."""
    target = Path(path)
    if target.is_dir():
        raise InputError("cannot be written: it is a folder", file=str(path))
    if not target.parent.is_dir():
        raise InputError("cannot be written: its folder does not exist", file=str(path))
    if not os.access(target if target.exists() else target.parent, os.W_OK):
        raise InputError("cannot be written: permission denied", file=str(path))


def make_folder(path: Path) -> Path:
    try:
        path.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot be made a folder: {error.strerror}", file=str(path)) from None
    return path


def _replace(target: Path, data: bytes) -> None:
    draft = target.with_name(f".tristable-{secrets.token_hex(6)}.tmp")
    try:
        with draft.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
