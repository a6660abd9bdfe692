# SPDX-License-Identifier: GPL-2.0
"""GRUB, whose update-grub has no setting for a device tree."""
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


def entry_of(item: Item, menu: Item) -> Entry:
    """GRUB's names are within a partition or a subvolume, and these files are all in /boot."""
    image, *arguments = item.files["linux"]
    start = image.rpartition("/")[0]
    image, initramfs, tree = (
        "/boot" + names[-1].replace("$prefix", "/grub").removeprefix(start) if names else ""
        for names in ([image], item.files.get("initrd"), item.trees or menu.trees))
    return Entry(image, initramfs or None, tree or None, arguments=" ".join(arguments))


def is_this_systems(item: Item) -> bool:
    return item.script == LINUX_SCRIPT and "linux" in item.files


class Grub(EfiBootloader):
    name = "GRUB"

    def is_in_use(self) -> bool:
        return self.system.has(MENU) and self.system.has("/usr/sbin/update-grub")

    def has_booted(self) -> bool:
        """It comes after systemd-boot, which leaves a sign of its own."""
        return self.may_have_booted()

    def top(self) -> str:
        return "/boot"

    def defaults(self, menu: Item) -> list[Item]:
        return [menu.choose(name) for name in grub_menu.defaults(self.system)]

    def entries(self, board: str | None) -> list[Entry]:
        menu = grub_menu.read(self.system)
        if not (items := list(filter(is_this_systems, (*self.defaults(menu), *menu.all())))):
            raise Overruled(self.foreign_default())
        return [entry_of(item, menu) for item in items]

    def foreign_default(self) -> str:
        default = self.defaults(grub_menu.read(self.system))[-1]
        if is_this_systems(default):
            return ""
        return f"GRUB's default entry '{default.title}' " + (
            "has a devicetree line of its own" if default.trees else
            f"is not one that /etc/grub.d/{LINUX_SCRIPT} writes")

    def named_trees(self) -> list[tuple[str, str]]:
        menu = grub_menu.read(self.system)
        return [(f"GRUB's entry '{item.title}'" if item.title else "GRUB's menu or its custom.cfg",
                 tree) for item in (*filter(is_this_systems, menu.all()), menu)
                for tree in item.trees]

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
