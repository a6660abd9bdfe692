# SPDX-License-Identifier: GPL-2.0
"""The system's kernels: their releases, their packages' state, and whether they have the module."""
import os
import re
import shutil
import subprocess
from pathlib import Path

from . import UnknownBootloader
from .system import System

HEADERS_HINT = Path(__file__).resolve().parents[2] / "headers-hint.sh"
STRAY = re.compile(r"\.dpkg-|(\.(bak|old|orig|sig)|~)$")
KERNEL_PACKAGES = [f"linux-{part}-*" for part in ("image", "dtb", "base", "binary", "modules")]
FAILED = ("half-installed", "half-configured")


def version_key(text: str) -> str:
    return re.sub(r"\d+", lambda number: number[0].zfill(9), text)


def installed(system: System) -> list[str]:
    """Newest first. On FAT, Armbian's image has no release in its name."""
    names = system.glob("/boot", "vmlinu[xz]-*") or system.glob("/boot", "config-*")
    releases = {name.partition("-")[2] for name in names if not STRAY.search(name)}
    return sorted(releases, key=version_key, reverse=True)


def release_of(system: System, name: str) -> str | None:
    """Of a kernel's image or an initramfs, if its name or the link's target tells."""
    found = re.fullmatch(r"[A-Za-z.]+-(\d+\.\d.*)", system.path(name).name)
    return found[1] if found else None


def release_of_image(system: System, name: str | None) -> str:
    """A copy under a plain name tells its release by its bytes."""
    if release := name and release_of(system, name):
        return release
    releases, data = installed(system), system.read(name) if name else None
    if len(releases) > 1 and data is not None:
        releases = [release for release in releases if f"Linux version {release} ".encode() in data
                    or system.read(f"/boot/vmlinuz-{release}") == data]
        if len(releases) != 1:
            raise UnknownBootloader(f"nothing tells which of the installed kernels {name} is")
    return "".join(releases[:1])


def modules(system: System, release: str) -> list[str]:
    """Ours, where modprobe would find it."""
    folder = f"/lib/modules/{release}"
    if not system.has(f"{folder}/modules.dep"):  # an image's first boot may run depmod
        return system.glob(folder, "*/**/panel-notebook.ko*")
    listed = re.findall(r"(?m)^(\S*\bpanel-notebook\.ko\S*):", system.text(f"{folder}/modules.dep"))
    return [f"{folder}/{name}" for name in listed if system.has(f"{folder}/{name}")]


def has_module(system: System, release: str) -> bool:
    return bool(modules(system, release)) or (
        "/panel-notebook.ko" in system.text(f"/lib/modules/{release}/modules.builtin"))


def headers_hint(system: System, release: str) -> str:
    return subprocess.run(["sh", HEADERS_HINT, release, system.root], capture_output=True,
                          text=True, errors="replace").stdout.strip()


def missing_meta_package(system: System, release: str) -> str | None:
    """The package that brings each later kernel's headers, where only this kernel's are there."""
    match headers_hint(system, release).split():
        case ["apt", "install", own, meta]:
            states = package_states(system, own, meta)
            return meta if own in states and states.get(meta) != "installed" else None
    return None


def how_to_get_module(system: System, release: str) -> str:
    sources = system.glob("/usr/src", "panel-notebook-*/dkms.conf")
    if not sources:
        return ("install panel-notebook-dkms and that kernel's headers, or run 'make' and "
                "'sudo make modules_install' in a checkout")
    if not system.has(f"/lib/modules/{release}/build/Makefile"):
        return (f"install its headers ({headers_hint(system, release)}), and the panel comes back "
                "by itself")
    version = Path(sources[-1]).parent.name.removeprefix("panel-notebook-")
    return f"run 'sudo dkms install panel-notebook/{version} -k {release}', which says why"


def package_states(system: System, *patterns: str) -> dict[str, str]:
    if not (system.has("/var/lib/dpkg/status") and shutil.which("dpkg-query")):
        return {}
    listed = subprocess.run(
        ["dpkg-query", f"--admindir={system.path('/var/lib/dpkg')}", "--show",
         "--showformat=${Package} ${db:Status-Status}\n", *patterns],
        capture_output=True, text=True, errors="replace").stdout
    return {name: state for name, state in map(str.split, listed.splitlines())
            if state != "not-installed"}


def unfinished(system: System, states: tuple[str, ...] = (*FAILED, "unpacked")) -> list[str]:
    """The packages of kernels that dpkg has begun to install or remove, and has not finished."""
    return [name for name, state in package_states(system, *KERNEL_PACKAGES).items()
            if state in states]


def in_package_script() -> bool:
    return "DPKG_MAINTSCRIPT_PACKAGE" in os.environ
