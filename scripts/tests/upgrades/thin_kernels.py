# SPDX-License-Identifier: GPL-2.0
"""Kernel packages with no kernel in them: Debian's own, thinned, and an imitation of Armbian's.

An image is its banner as text, each tree names its release, and headers build an empty module.
"""
import re
import shutil
from functools import cache

from systems import BOARD, SOURCE, compile_tree, put
from vboard import TOP
from vboard.build import run

OTHER_BOARD = "acme/other.dtb"
PI = "broadcom/bcm2711-rpi-4-b.dtb"
DISPLAY_DRIVERS = "CONFIG_DRM_IMX_LCDIF=y\nCONFIG_DRM_FSL_LDB=y\n"
MAKEFILE = r"""
.RECIPEPREFIX = >
all modules:
> test ! -e $(CURDIR)/unconfigured && test ! -e $(CURDIR)/broken
> version=$$(sed -n 's/^PACKAGE_VERSION="\(.*\)"/\1/p' $(M)/dkms.conf); \
  printf '%s\n' '.section .modinfo' ".asciz \"version=$$version\"" '.asciz "headers=@BUILD@"' \
  '.asciz "vermagic=@RELEASE@"' '.text' '.globl empty' 'empty:' | as -o $(M)/panel-notebook.ko
clean:
"""


@cache
def architecture():
    return run("dpkg", "--print-architecture").strip()


def pack(top):
    """Returns the package's file as a story's root sees it."""
    run("dpkg-deb", "-Znone", "--root-owner-group", "--build", top, f"{top}.deb")
    shutil.rmtree(top)
    return f"/mnt/{top.name}.deb"


def write_control(top, name, version, more=""):
    put(top / "DEBIAN/control", f"Package: {name}\nVersion: {version}\nArchitecture: all\n{more}"
        "Maintainer: tests <tests@panel-notebook.invalid>\nDescription: thin\n")


class Kernel:
    """bootable and headers: its packages' files, for a command line. names: the image's first."""

    def __init__(self, release, source, builds):
        self.release, self.source, self.builds = release, source, builds

    def fill_trees(self, folder):
        for name, model, compatible in (
                (BOARD, "board", '"test,board", "test,soc"'),
                (OTHER_BOARD, "other", '"test,other", "test,soc"'),
                (PI, "board", '"raspberrypi,4-model-b", "brcm,bcm2711"')):
            compile_tree(folder / name, self.source + f"""/ {{ release = "{self.release}";
                model = "{model}"; compatible = {compatible}; }};""")
        for name, text in (("extra", f'&{{/}} {{ extra = "{self.release}"; }};'),
                           ("display", '&{/panel} { compatible = "panel-lvds"; };')):
            compile_tree(folder / f"acme/overlay/acme-{name}.dtbo", f"/dts-v1/; /plugin/; {text}")

    def fill_image(self, path):
        put(path, f"Linux version {self.release} (thin)\n")

    def fill_headers(self, folder, build=1):
        put(folder / "Makefile",
            MAKEFILE.replace("@RELEASE@", self.release).replace("@BUILD@", str(build)))
        for name in ("include/empty", *["broken"] * (not self.builds)):
            put(folder / name, "")


class Debian(Kernel):
    """From the folders of 'fetch.sh packages'. Their scripts, dependencies and links stay."""

    def __init__(self, folder, packages, source=SOURCE, builds=True):
        [image] = packages.glob("linux-image-*")
        super().__init__(image.name.removeprefix("linux-image-"), source, builds)
        self.names = [image.name, *(path.name for path in packages.glob("linux-*")
                                    if path.is_dir() and path != image)]
        files = {name: self.thinned(shutil.copytree(packages / name, folder / name, symlinks=True))
                 for name in self.names}
        self.headers = " ".join(files.pop(name) for name in self.names
                                if re.match("linux-(headers|kbuild)", name))
        self.bootable = " ".join(files.values())

    def thinned(self, top):
        control = top / "DEBIAN/control"
        control.write_text(control.read_text().replace("Architecture: arm64",
                                                       f"Architecture: {architecture()}"))
        (top / "DEBIAN/md5sums").unlink(missing_ok=True)
        for path in top.rglob("vmlinuz*"):
            self.fill_image(path)
        for path in (*top.glob("boot/config-*"), *top.glob("usr/lib/modules/*/config")):
            path.write_text(path.read_text() + DISPLAY_DRIVERS)
        if (trees := top / f"usr/lib/linux-image-{self.release}").exists():
            self.fill_trees(trees)
        for path in top.glob("usr/src/*/.config"):
            self.fill_headers(path.parent)
        return pack(top)


ON_FAT = "grep -q '/boot vfat' /etc/fstab"
CONFIG = DISPLAY_DRIVERS + "".join(f"{name}=y\n" for name in [
    "CONFIG_RD_GZIP", "CONFIG_MODULES",
    *(TOP / "dkms.conf").read_text().partition('CONFIG="')[2].partition('"')[0].split()])
# Armbian's board package brings these two hooks.
MAKE_UINITRD = f"""#!/bin/sh -e
mkimage -A arm64 -T ramdisk -d "$2" "/boot/uInitrd-$1" >&2
if {ON_FAT}; then mv "/boot/uInitrd-$1" /boot/uInitrd; else ln -sf "uInitrd-$1" /boot/uInitrd; fi
"""
DROP_OLD_INITRDS = """#!/bin/sh
case $DEB_MAINT_PARAMS in configure* | remove*) ;; *) exit 0 ;; esac
for file in /boot/initrd.img-* /boot/uInitrd-*; do
    [ -d "/lib/modules/${file#*-}" ] || rm -f "$file"
done
"""


class Armbian(Kernel):
    """A release takes the place of its branch's last, and a later build may keep its release.

    The headers work only once configured, and run no hook. On FAT, files move in place of links.
    """

    def __init__(self, folder, version, branch="current", build=1, source=SOURCE, builds=True):
        super().__init__(release := f"{version}-{branch}-acme", source, builds)
        self.folder, self.version = folder, f"{version}.{build}"
        self.names = [f"linux-{part}-{branch}-acme" for part in ("image", "headers", "dtb")]
        image, headers, trees = (folder / f"{name}_{self.version}" for name in self.names)

        self.fill_image(image / f"boot/vmlinuz-{release}")
        put(image / f"boot/config-{release}", CONFIG)
        for name in ("modules.order", "modules.builtin", "modules.builtin.modinfo"):
            put(image / f"lib/modules/{release}" / name, "")
        run("depmod", "-b", image, release)
        self.fill_trees(image / f"usr/lib/linux-image-{release}")
        self.image = self.pack(
            image, prerm=self.hooks("prerm"), postrm=self.hooks("postrm"),
            preinst=self.hooks("preinst")
            + f"! {ON_FAT} || rm -f /boot/config* /boot/vmlinuz* /boot/Image\n",
            postinst=self.hooks("postinst") + f"""touch /boot/.next
                if {ON_FAT}; then mv /boot/vmlinuz-{release} /boot/Image; exit; fi
                ln -sf vmlinuz-{release} /boot/Image
                linux-update-symlinks install {release} boot/vmlinuz-{release} || true\n""")

        source = f"/usr/src/linux-headers-{release}"
        self.fill_headers(headers / source[1:], build)
        put(headers / source[1:] / ".config", CONFIG)
        put(headers / source[1:] / "unconfigured", "")
        (headers / f"lib/modules/{release}").mkdir(parents=True)
        (headers / f"lib/modules/{release}/build").symlink_to(source)
        self.headers = self.pack(headers, preinst=f"rm -rf {source}\n", prerm=f"rm -rf {source}\n",
                                 postinst=f"rm -f {source}/unconfigured\n")

        self.fill_trees(trees / f"boot/dtb-{release}")
        self.trees = self.pack(
            trees, preinst=f"rm -rf /boot/dtb /boot/dtb-{release}\n",
            postinst=f"cd /boot; if {ON_FAT}; then mv dtb-{release} dtb; "
                     f"else ln -sfT dtb-{release} dtb; fi\n")
        self.bootable = f"{self.image} {self.trees}"

    def hooks(self, kind):
        """A hook that fails does not stop the others."""
        return (f'mkdir -p /etc/kernel/{kind}.d; DEB_MAINT_PARAMS="$*" INITRD=Yes run-parts '
                f"--arg={self.release} --arg=/boot/vmlinuz-{self.release} /etc/kernel/{kind}.d\n")

    def pack(self, top, **scripts):
        write_control(top, top.name.partition("_")[0], self.version)
        for script, text in scripts.items():
            put(top / "DEBIAN" / script, f"#!/bin/sh\nset -e\n{text}")
            (top / "DEBIAN" / script).chmod(0o755)
        return pack(top)
