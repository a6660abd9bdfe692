# SPDX-License-Identifier: GPL-2.0
"""Writing a result, whole or not at all, and never over the input."""
import os
from pathlib import Path

from . import Failure


def check_output(output: Path, source: Path) -> None:
    if output.exists() and source.exists() and output.samefile(source):
        raise Failure(f"{output} is the input, which is never changed: name another file")
    if output.exists() and not output.is_file():
        raise Failure(f"{output} is not a plain file: name another")


def write(output: Path, data: bytes) -> None:
    draft = output.with_name(f".panel-notebook-{os.getpid()}")
    try:
        try:
            draft.write_bytes(data)
            draft.replace(output)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise Failure(f"cannot write {output}: {error.strerror}; name another place") from error
