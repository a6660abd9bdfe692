# SPDX-License-Identifier: GPL-2.0
"""GRUB, whose update-grub has no setting for a device tree."""
from pathlib import Path

from .. import TREE_NAME, Overruled
from ..choice import Choice
from . import grub_menu
from .bootloader import Entry
from .efi import OUR_FOLDER, EfiBootloader
from .grub_menu import MENU, Item

LINUX_SCRIPT = "10_linux"
OUR_SETTINGS = "/etc/default/grub.d/zz-panel-notebook.cfg"
# A script in /etc/grub.d could only add a second set of entries, and renumber those after them.
# grub-mkconfig reads this file as shell, and at its end gives the new menu to $grub_script_check.
# Should a later one not, the menu lacks only our lines, and the read-back says so.
SETTINGS = rf"""# Gives each kernel its tree for the panel. "panel-notebook uninstall" removes this.
panel_notebook_check=${{grub_script_check:-}}
grub_script_check=panel_notebook_add_trees

panel_notebook_add_trees() {{
    for tree in /boot/{OUR_FOLDER}/*/{TREE_NAME}; do
        [ -f "$tree" ] || continue
        tree=${{tree#/boot/}} release=$(basename "${{tree%/*}}")
        sed -i '/^### BEGIN .*\/{LINUX_SCRIPT} ###/,/^### END /{{
            s,^\(\s*\)linux\s\+\(\S*/\)vmlinu[xz]-'"$release"'\s.*,&\
\1if [ -f \2'"$tree"' ]; then\
\1\tdevicetree \2'"$tree"'\
\1fi,
        }}' "$1"
    done
    "$panel_notebook_check" "$1"
}}
"""


def entry_of(item: Item) -> Entry:
    """GRUB's names are within a partition or a subvolume, and these files are all in /boot."""
    image, *arguments = item.files["linux"]
    start = image.rpartition("/")[0]
    initramfs, tree = (f"/boot{names[-1].removeprefix(start)}" if names else None
                       for names in (item.files.get("initrd"), item.trees))
    return Entry(f"/boot{image.removeprefix(start)}", initramfs, tree,
                 arguments=" ".join(arguments))


class Grub(EfiBootloader):
    name = "GRUB"

    def is_in_use(self) -> bool:
        return self.system.has(MENU)

    def top(self) -> str:
        return "/boot"

    def menu(self) -> tuple[Item, list[Item]]:
        """With the default entry, and then those for this system's kernels."""
        menu = grub_menu.read(self.system)
        return menu, [menu.choose(grub_menu.default(self.system)), *(
            item for item in menu.all() if item.script == LINUX_SCRIPT and "linux" in item.files)]

    def entries(self, board: str | None) -> list[Entry]:
        default, *ours = self.menu()[1]
        if default not in ours:
            raise Overruled(f"GRUB's default entry '{default.title}' " + (
                "has a devicetree line of its own" if default.trees else
                f"is not one that /etc/grub.d/{LINUX_SCRIPT} writes")
                + ": make one of that script's entries the default")
        return [entry_of(item) for item in (default, *ours)]

    def foreign_trees(self) -> list[str]:
        menu, items = self.menu()
        return [f"GRUB's entry '{item.title}'" if item.title else "GRUB's menu or its custom.cfg"
                for item in (*items, menu)
                if any(Path(name).name != TREE_NAME for name in item.trees)]

    def point_at_ours(self, choice: Choice) -> None:
        self.system.write(OUR_SETTINGS, SETTINGS.encode())

    def point_back(self, undo: list[str]) -> None:
        self.system.remove(OUR_SETTINGS)

    def rewrite(self) -> None:
        self.system.run("update-grub", writes=[MENU])

    def our_trees(self) -> list[str]:
        """An entry passes over a tree that is gone."""
        return self.system.glob(f"/boot/{OUR_FOLDER}", f"*/{TREE_NAME}")

    def rescue_steps(self, board: str, own_tree: str) -> list[str]:
        return ["If Linux does not come up, press e in GRUB's menu, write 'true' in the place of",
                "the devicetree line, and press F10. That boots once with the firmware's tree."]
