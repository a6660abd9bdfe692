# SPDX-License-Identifier: GPL-2.0
"""Whether an initramfs is whole and whose it is, by its content; and making it anew."""
import os
import re
import struct
import subprocess
import zlib
from functools import cache
from pathlib import Path
from typing import IO

from .. import Missing
from . import hooks, kernels
from .system import System

U_BOOT_MAGIC = bytes.fromhex("27051956")
U_BOOT_HEADER = struct.Struct(">12xI8xI36x")  # the data's size and its CRC
CPIO_MAGIC, CPIO_HEADER_BYTES = b"0707", 110
DECOMPRESSORS = {b"\x1f\x8b": "gzip", b"\x28\xb5\x2f\xfd": "zstd", b"\xfd7zX": "xz",
                 b"\x5d\0\0": "lzma", b"BZh": "bzip2", b"\x02\x21\x4c\x18": "lz4",
                 b"\x89LZO": "lzop"}
MODULES = re.compile(rb"(?:usr/)?lib/modules/([^/]+)/")


def take(stream: IO[bytes], size: int) -> bytes:
    if len(data := stream.read(size)) < size:
        raise ValueError("cut short")
    return data


def read_archives(stream: IO[bytes], names: list[bytes]) -> bytes:
    """Adds the names in the cpio archives. Returns the first bytes of what follows them."""
    is_open = False
    while (word := stream.read(4)) == CPIO_MAGIC or (word and not any(word) and not is_open):
        if word == CPIO_MAGIC:
            header = word + take(stream, CPIO_HEADER_BYTES - len(word))
            size, name_size = int(header[54:62], 16), int(header[94:102], 16)
            name = take(stream, name_size + -(CPIO_HEADER_BYTES + name_size) % 4)
            take(stream, size + -size % 4)
            names.append(name.partition(b"\0")[0].removeprefix(b"./"))
            is_open = names[-1] != b"TRAILER!!!"
    if is_open:
        raise ValueError("no trailer")
    return word


def read_compressed(file: IO[bytes], magic: bytes, names: list[bytes]) -> None:
    """lsinitramfs cannot serve: it passes over a part that is cut short, in silence."""
    program = next((name for start, name in DECOMPRESSORS.items() if magic.startswith(start)), None)
    if not program:
        raise ValueError("unknown data")
    os.lseek(file.fileno(), file.tell() - len(magic), os.SEEK_SET)
    try:
        with subprocess.Popen([program, "-dc"], stdin=file, stdout=subprocess.PIPE,
                              stderr=subprocess.DEVNULL) as child:
            assert child.stdout
            rest = read_archives(child.stdout, names)
    except FileNotFoundError as error:
        raise Missing(f"reading the initramfs back needs {program}: install it") from error
    if rest or child.returncode:
        raise ValueError("damaged")


@cache
def releases_in(path: Path, size: int, changed_ns: int) -> frozenset[str] | None:
    """Of the modules that it holds, or None if it is damaged. The numbers are for the cache."""
    names: list[bytes] = []
    with path.open("rb") as file:
        try:
            header = file.read(U_BOOT_HEADER.size)
            if is_wrapped := header.startswith(U_BOOT_MAGIC):
                length, crc = U_BOOT_HEADER.unpack(header)
                if zlib.crc32(take(file, length)) != crc:
                    return None
            elif not any(header):
                return None
            file.seek(U_BOOT_HEADER.size * is_wrapped)
            if magic := read_archives(file, names):
                read_compressed(file, magic, names)
        except (ValueError, struct.error):
            return None
    releases = frozenset(os.fsdecode(found[1]) for found in map(MODULES.match, names) if found)
    # Debian 13 puts the modules into an archive of their own, which comes before init's.
    return None if releases and b"init" not in names else releases


def stamp(system: System, name: str, kernel: str) -> bytes:
    """It changes when the file is written."""
    state = system.path(name).stat()
    return os.fsencode(f"{name} {kernel} {state.st_size} {state.st_mtime_ns}\n")


def fault(system: System, name: str, kernel: str) -> str:
    """Why that kernel cannot boot with this file, if it cannot."""
    path = system.path(name)
    releases = releases_in(path, path.stat().st_size, path.stat().st_ctime_ns)
    if releases is None:
        return f"{name} is cut short or damaged"
    if releases and kernel not in releases:
        return f"Linux {kernel} would get {name}, which is another kernel's ({min(releases)})"
    return ""


def is_stale(system: System, kernel: str) -> bool:
    """Whether it is older than the module, or than what our hooks give it."""
    image = system.path(f"/boot/initrd.img-{kernel}")
    inputs = [*kernels.modules(system, kernel), hooks.ALIASES,
              *sum(hooks.INITRAMFS_FILES.values(), ())]
    return image.is_file() and kernels.has_module(system, kernel) and (system.dry_run or any(
        system.has(name) and system.path(name).stat().st_mtime > image.stat().st_mtime
        for name in inputs))


def refresh(system: System, kernel: str) -> None:
    """The tool's own hooks then give the bootloader its copy."""
    image = f"initrd.img-{kernel}"
    if system.has("/usr/sbin/update-initramfs"):
        system.run("update-initramfs", "-u" if system.has(f"/boot/{image}") else "-c", "-k", kernel)
    elif system.has("/usr/bin/dracut"):
        # On a full disk, dracut deletes the file that it was told to write.
        system.run("dracut", "--force", f"/boot/.{image}.new", kernel)
        system.run("mv", f"/boot/.{image}.new", f"/boot/{image}")
