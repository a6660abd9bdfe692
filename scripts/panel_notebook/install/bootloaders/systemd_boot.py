# SPDX-License-Identifier: GPL-2.0
"""systemd-boot, for which kernel-install writes one entry for each kernel."""
import re
from dataclasses import dataclass
from fnmatch import fnmatch
from pathlib import Path

from .. import ORIGINS, TREE_NAME, Overruled, kernels
from ..choice import Choice
from .bootloader import Entry, Target
from .efi import OUR_FOLDER, EfiBootloader
from .partition import EFI_FOLDERS

PARTITIONS = ("/boot", *EFI_FOLDERS)
OUR_LINE = re.compile(rf"(?m)^devicetree\s+/{OUR_FOLDER}/\S*{re.escape(TREE_NAME)}\s*?\n")
OUR_PLUGIN = "/etc/kernel/install.d/95-panel-notebook.install"
PLUGIN = f"""#!/bin/sh
# kernel-install writes an entry anew, without our line. "panel-notebook uninstall" removes this.
tree=/{OUR_FOLDER}/$2/{TREE_NAME}
[ "$1" = add ] && [ -f "$KERNEL_INSTALL_BOOT_ROOT$tree" ] || exit 0
start=$KERNEL_INSTALL_BOOT_ROOT/loader/entries/$KERNEL_INSTALL_ENTRY_TOKEN-$2
for entry in "$start.conf" "$start"+*.conf; do
    [ ! -f "$entry" ] || grep -q '^devicetree ' "$entry" || sed -i "1i devicetree $tree" "$entry"
done
"""


def values_of(text: str) -> dict[str, str]:
    """The last line of a key wins."""
    return dict(re.findall(r"(?m)^[ \t]*([\w-]+)[ \t]+(.*?)\s*$", text))


@dataclass(frozen=True)
class File:
    """An entry's."""

    name: str
    values: dict[str, str]

    @property
    def partition(self) -> str:
        return str(Path(self.name).parents[2])

    @property
    def id(self) -> str:
        """Its name, less the counts of its tries."""
        return re.sub(r"\+\d+(-\d+)?(?=\.\w+$)", "", Path(self.name).name)

    @property
    def has_no_tries_left(self) -> bool:
        return bool(re.search(r"\+0+(-\d+)?\.\w+$", self.name))

    def entry(self) -> Entry:
        image, initramfs, tree = (
            f"{self.partition}/{self.values[key].lstrip('/')}" if key in self.values else None
            for key in ("linux", "initrd", "devicetree"))
        return Entry(image, initramfs, tree, release=self.values.get("version"))


class SystemdBoot(EfiBootloader):
    name = "systemd-boot"

    def is_in_use(self) -> bool:
        return self.system.has("/usr/bin/bootctl") and bool(self.files())

    def has_booted(self) -> bool:
        return self.loader_variable("LoaderInfo").startswith(self.name)

    def files(self) -> list[File]:
        """In the menu's order."""
        files = [File(name, values_of(self.system.text(name))) for folder in PARTITIONS
                 for name in self.system.glob(f"{folder}/loader/entries", "[!.]*.conf")]
        files.sort(key=lambda file: kernels.version_key(
            f"{file.values.get('version', '') if 'sort-key' in file.values else ''} {file.id}"),
            reverse=True)
        return sorted(files, key=lambda file: (
            file.has_no_tries_left, "sort-key" not in file.values, file.values.get("sort-key", ""),
            file.values.get("machine-id", "") if "sort-key" in file.values else ""))

    def is_this_systems(self, file: File) -> bool:
        """A cloned card has a new machine id, so only an id that some entry has tells two apart."""
        machine = self.system.text("/etc/machine-id").strip()
        is_anothers = file.values.get("machine-id", machine) != machine and any(
            each.values.get("machine-id") == machine for each in self.files())
        return f'"{file.entry().tree}"' in self.system.text(ORIGINS) or (
            "linux" in file.values and not is_anothers
            and self.system.has(f"/lib/modules/{file.values.get('version', '-')}"))

    def choose(self, pattern: str) -> File:
        """A unified image's place in the menu depends on its content, so it may be the first."""
        files = [*(File(name, {}) for folder in PARTITIONS
                   for name in self.system.glob(f"{folder}/EFI/Linux", "*.efi")), *self.files()]
        return next((file for file in files if fnmatch(file.id.lower(), pattern.lower())), files[0])

    def default(self) -> File:
        named = next(filter(None, (self.loader_variable("LoaderEntryDefault"), *(
            values_of(self.system.text(f"{folder}/loader/loader.conf")).get("default")
            for folder in PARTITIONS))), "*")
        return self.choose(self.loader_variable("LoaderEntryLastBooted") if named == "@saved" else
                           named)

    def foreign_default(self) -> str:
        if self.is_this_systems(default := self.default()):
            return ""
        return (f"systemd-boot's default entry may be {default.name}, which is not a plain entry "
                "for one of this system's kernels")

    def own_files(self) -> list[File]:
        """With that of the next boot first."""
        once = self.loader_variable("LoaderEntryOneShot")
        files = [*([self.choose(once)] if once else []), self.default(), *self.files()]
        if not (own := {file.name: file for file in files if self.is_this_systems(file)}):
            raise Overruled(self.foreign_default())
        return list(own.values())

    def entries(self, board: str | None) -> list[Entry]:
        return [file.entry() for file in self.own_files()]

    def top(self) -> str:
        return self.own_files()[0].partition

    def named_trees(self) -> list[tuple[str, str]]:
        return [(file.name, tree) for file in self.own_files()
                for tree in re.findall(r"(?m)^\s*devicetree\s+(\S+)", self.system.text(file.name))]

    def set_line(self, file: File, line: str) -> None:
        self.system.edit(file.name, line + OUR_LINE.sub("", self.system.text(file.name)))

    def point_at_ours(self, choice: Choice) -> None:
        self.system.write(OUR_PLUGIN, PLUGIN.encode(), 0o755)
        for file in self.own_files():
            tree = f"/{OUR_FOLDER}/{file.values.get('version')}/{TREE_NAME}"
            has_tree = self.system.dry_run or self.system.has(file.partition + tree)
            self.set_line(file, f"devicetree {tree}\n" if has_tree else "")

    def withdraw(self, target: Target) -> None:
        """An entry whose tree is missing does not boot."""
        for file in self.own_files():
            if file.entry().tree == target.ours:
                self.set_line(file, "")
        super().withdraw(target)

    def point_back(self, undo: list[str]) -> None:
        for file in filter(self.is_this_systems, self.files()):
            self.set_line(file, "")
        self.system.remove(OUR_PLUGIN)

    def our_trees(self) -> list[str]:
        named = {file.entry().tree for file in self.files()}
        return [name for folder in PARTITIONS
                for name in self.system.glob(f"{folder}/{OUR_FOLDER}", f"*/{TREE_NAME}")
                if name not in named]

    def rescue_steps(self, board: str, own_tree: str) -> list[str]:
        name = Path(self.own_files()[0].name).name
        return ["If Linux does not come up, mount the EFI partition on another computer, and",
                f"delete the devicetree line of loader/entries/{name}."]
