# SPDX-License-Identifier: GPL-2.0
"""What keeps the tree and the initramfs right when a kernel or the module changes."""
from pathlib import Path

from .system import System

LIBRARY = Path(__file__).resolve().parents[1]
PACKAGED = "usr/share/panel-notebook-tools"
# From a checkout, the hooks run a copy: the checkout may move, and is not root's own.
COPY = "usr/local/share/panel-notebook-tools"
ALIASES = "var/lib/panel-notebook/aliases"

# The first runs before the initramfs is made, and the second after the menu has lost the kernel.
KERNEL_HOOKS = {"etc/kernel/postinst.d/00-panel-notebook": '"$1"',
                "etc/kernel/postrm.d/zzz-panel-notebook": ""}
KERNEL_HOOK = """#!/bin/sh
# Adapts the board's tree for each new kernel. "panel-notebook uninstall" removes this.
/{folder}/panel-notebook kernel-hook {argument} >&2 </dev/null
case $? in
0 | {fell_back}) ;;
*) echo "panel-notebook: a new kernel may lack its tree, and then may not boot: before" \\
    "you reboot, run 'panel-notebook install' or 'panel-notebook uninstall'" >&2 ;;
esac
exit 0
"""
FELL_BACK = 3  # the new kernel has its own tree, unchanged; Python's crash is status 1
# The package for the module has the same files, in the places that the first of each pair names.
INITRAMFS_FILES = {
    "list-modules": ("usr/share/panel-notebook/list-modules",
                     "usr/local/share/panel-notebook/list-modules"),
    "initramfs-tools": ("usr/share/initramfs-tools/hooks/panel-notebook",
                        "etc/initramfs-tools/hooks/panel-notebook"),
    "dracut": ("usr/lib/dracut/modules.d/90panel-notebook/module-setup.sh",
               "usr/lib/dracut/modules.d/90panel-notebook-local/module-setup.sh"),
}


def library_files() -> dict[str, bytes]:
    top = LIBRARY.parent
    paths = [top / "panel-notebook", *sorted(LIBRARY.rglob("*.py")),
             *sorted(LIBRARY.glob("install/initramfs/*"))]
    return {str(path.relative_to(top)): path.read_bytes() for path in paths}


def add(system: System) -> None:
    folder = PACKAGED
    if not system.path(f"{PACKAGED}/panel_notebook/install").is_dir():
        folder = COPY
        for name, data in {**library_files(), "version": b"(a checkout's copy)\n"}.items():
            system.write(f"{COPY}/{name}", data, 0o755 if name == "panel-notebook" else 0o644)
    for name, argument in KERNEL_HOOKS.items():
        text = KERNEL_HOOK.format(folder=folder, argument=argument, fell_back=FELL_BACK)
        system.write(name, text.encode(), 0o755)

    for source, (packaged, local) in INITRAMFS_FILES.items():
        is_used = source == "list-modules" or system.path(f"usr/share/{source}").is_dir() or (
            system.path(f"usr/lib/{source}/modules.d").is_dir())
        if is_used and not system.path(packaged).exists():
            system.write(local, (LIBRARY / "install/initramfs" / source).read_bytes(), 0o755)


def save_aliases(system: System, aliases: list[str]) -> None:
    system.write(ALIASES, "".join(f"{alias}\n" for alias in sorted(set(aliases))).encode())


def remove(system: System) -> None:
    for name in (*KERNEL_HOOKS, ALIASES, *(local for _, local in INITRAMFS_FILES.values())):
        system.remove(name)
        if "panel-notebook" in name.rpartition("/")[0]:
            system.remove_if_empty(name.rpartition("/")[0])
    for path in sorted(system.path(COPY).rglob("*"), reverse=True):
        if path.is_dir() and not path.is_symlink():
            path.rmdir()
        else:
            path.unlink()
    system.remove_if_empty(COPY)


def refresh_initramfs(system: System, kernel: str) -> None:
    """If it is older than the module, or than what we give it."""
    image = system.path(f"boot/initrd.img-{kernel}")
    inputs = [*system.glob(f"lib/modules/{kernel}", "*/**/panel-notebook.ko*"),
              *(system.path(name) for name in (ALIASES, *sum(INITRAMFS_FILES.values(), ())))]
    if image.is_file() and (system.dry_run or any(
            path.exists() and path.stat().st_mtime > image.stat().st_mtime for path in inputs)):
        if system.path("usr/sbin/update-initramfs").exists():
            system.run("update-initramfs", "-u", "-k", kernel)
        elif system.path("usr/bin/dracut").exists():
            # On a full disk, dracut deletes the file that it was told to write.
            system.run("dracut", "--force", f"/boot/.{image.name}.new", kernel)
            system.run("mv", f"/boot/.{image.name}.new", f"/boot/{image.name}")
