# SPDX-License-Identifier: GPL-2.0
"""What keeps the tree and the initramfs right when a kernel or the module changes."""
from pathlib import Path

from . import BOOTLOADER, ORIGINS, STATE, boards, kernels
from .system import System

LIBRARY = Path(__file__).resolve().parents[1]
INITRAMFS_HOOKS = LIBRARY / "install/initramfs-hooks"
PACKAGED = "/usr/share/panel-notebook-tools"
# From a checkout, the hooks run a copy: the checkout may move, and is not root's own.
COPY = "/usr/local/share/panel-notebook-tools"
ALIASES = f"{STATE}/aliases"
CHECKED_INITRAMFS = f"{STATE}/checked-initramfs"
AFTER_PACKAGES = "panel_notebook/install/after-packages"

# The first runs before the initramfs is made, and the second after the menu has lost the kernel.
# The second is the last step, so after-packages, DKMS and "make modules_install" run it too.
KERNEL_HOOKS = {"/etc/kernel/postinst.d/00-panel-notebook": '"$1"',
                "/etc/kernel/postrm.d/zzz-panel-notebook": ""}
KERNEL_HOOK = """#!/bin/sh
# Gives each kernel the right tree for the panel. "panel-notebook uninstall" removes this.
{folder}/panel-notebook kernel-hook {argument} >&2 </dev/null
case $? in
0 | {fell_back}) ;;
*) echo "panel-notebook: the board may not boot, or the panel stay dark: before you reboot," \\
    "run 'panel-notebook install' or 'panel-notebook uninstall'" >&2 ;;
esac
exit 0
"""
FELL_BACK = 3  # the kernel has its own tree, unchanged
DPKG_HOOK = "/etc/dpkg/dpkg.cfg.d/panel-notebook"
DPKG_SETTING = """# Runs when dpkg ends. "panel-notebook uninstall" removes this.
post-invoke=test ! -e {script} || sh {script} || true
"""
# The package for the module has the same files, in the places that the first of each pair names.
INITRAMFS_FILES = {
    "list-modules": ("/usr/share/panel-notebook/list-modules",
                     "/usr/local/share/panel-notebook/list-modules"),
    "initramfs-tools": ("/usr/share/initramfs-tools/hooks/panel-notebook",
                        "/etc/initramfs-tools/hooks/panel-notebook"),
    "dracut": ("/usr/lib/dracut/modules.d/90panel-notebook/module-setup.sh",
               "/usr/lib/dracut/modules.d/90panel-notebook-local/module-setup.sh"),
}
NEEDS = {"python3-libfdt": "/usr/lib/python3/dist-packages/libfdt.py",
         "device-tree-compiler": "/usr/bin/fdtoverlay"}


def library_files() -> dict[str, bytes]:
    top = LIBRARY.parent
    paths = [top / "panel-notebook", kernels.HEADERS_HINT, top / AFTER_PACKAGES,
             *sorted(LIBRARY.rglob("*.py")), *sorted(INITRAMFS_HOOKS.iterdir())]
    return {str(path.relative_to(top)): path.read_bytes() for path in paths}


def are_there(system: System) -> bool:
    return any(map(system.has, KERNEL_HOOKS))


def add(system: System) -> None:
    """The hooks run this very command: the package's if that is the same, and else a copy."""
    files = library_files()
    is_packaged = all(system.read(f"{PACKAGED}/{name}") == data for name, data in files.items())
    folder = PACKAGED if is_packaged else COPY
    files = {} if is_packaged else {**files, "version": b"(a checkout's copy)\n"}
    for name, data in files.items():
        system.write(f"{COPY}/{name}", data, 0o755 if name == "panel-notebook" else 0o644)
    for name, argument in KERNEL_HOOKS.items():
        text = KERNEL_HOOK.format(folder=folder, argument=argument, fell_back=FELL_BACK)
        system.write(name, text.encode(), 0o755)
    if system.has("/etc/dpkg"):
        system.write(DPKG_HOOK, DPKG_SETTING.format(script=f"{folder}/{AFTER_PACKAGES}").encode())
    for name in reversed(system.glob(COPY, "**/*")):
        if system.path(name).is_dir():
            system.remove_if_empty(name)
        elif name.removeprefix(f"{COPY}/") not in files:
            system.remove(name)
    system.remove_if_empty(COPY)

    for source, (packaged, local) in INITRAMFS_FILES.items():
        is_used = source == "list-modules" or system.has(f"/usr/share/{source}") or (
            system.has(f"/usr/lib/{source}/modules.d"))
        if is_used and not system.has(packaged):
            system.write(local, (INITRAMFS_HOOKS / source).read_bytes(), 0o755)


def ask_for_needs(system: System) -> None:
    """The hooks run in that system, with its own Python."""
    missing = [package for package, name in NEEDS.items() if not system.has(name)]
    if missing and not system.is_running and system.has("/var/lib/dpkg"):
        system.run("apt", "install", *missing)


def build_modules(system: System) -> bool:
    """Has DKMS build each missing or outdated module. Returns whether a kernel gained it."""
    def built() -> list[list[str]]:
        return [kernels.modules(system, kernel) for kernel in kernels.installed(system)]

    before = built()
    system.run("sh", str(LIBRARY.parent / AFTER_PACKAGES), "--build")
    if has_changed := built() != before:
        system.changed.append("Built the module")
    return has_changed


def add_aliases(system: System, aliases: list[str]) -> None:
    listed = sorted({*system.text(ALIASES).split(), *aliases})
    system.write(ALIASES, "".join(f"{alias}\n" for alias in listed).encode())


def remove(system: System) -> None:
    for name in (DPKG_HOOK, *KERNEL_HOOKS, *(local for _, local in INITRAMFS_FILES.values()),
                 ALIASES, BOOTLOADER, CHECKED_INITRAMFS, boards.SEEN, ORIGINS, COPY):
        system.remove(name)
        if "panel-notebook" in name.rpartition("/")[0]:
            system.remove_if_empty(name.rpartition("/")[0])
