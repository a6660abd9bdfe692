# SPDX-License-Identifier: GPL-2.0
"""Kernel packages with no kernel in them, whose scripts act as Debian's and Armbian's do.

An image is its release as text, each tree names its release, and headers build an empty module.
"""
from systems import BOARD, SOURCE, compile_tree, put
from vboard import TOP
from vboard.build import run

OTHER_BOARD = "acme/other.dtb"
CONFIG = "".join(f"{name}=y\n" for name in [
    "CONFIG_RD_GZIP", "CONFIG_MODULES", "CONFIG_DRM_IMX_LCDIF", "CONFIG_DRM_FSL_LDB",
    *(TOP / "dkms.conf").read_text().partition('CONFIG="')[2].partition('"')[0].split()])
MAKEFILE = r"""
.RECIPEPREFIX = >
all modules:
> test ! -e $(CURDIR)/unconfigured && test ! -e $(CURDIR)/broken
> version=$$(sed -n 's/^PACKAGE_VERSION="\(.*\)"/\1/p' $(M)/dkms.conf); \
  printf '%s\n' '.section .modinfo' ".asciz \"version=$$version\"" \
  '.asciz "vermagic=RELEASE"' '.text' '.globl empty' 'empty:' | as -o $(M)/panel-notebook.ko
clean:
"""


def hooks(kind, release):
    return (f'[ ! -d /etc/kernel/{kind}.d ] || DEB_MAINT_PARAMS="$*" run-parts --exit-on-error '
            f"--arg={release} --arg=/boot/vmlinuz-{release} /etc/kernel/{kind}.d\n")


class Packages:
    """image, headers and, on Armbian, trees: each is a package's name and its file."""

    def __init__(self, folder, release, source=SOURCE, builds=True):
        self.folder, self.release, self.source, self.builds = folder, release, source, builds

    def pack(self, name, fill, **scripts):
        top, version = self.folder / f"{name}_{self.release}", self.release.partition("-")[0]
        put(top / "DEBIAN/control", f"Package: {name}\nVersion: {version}\nArchitecture: all\n"
            "Maintainer: tests <tests@panel-notebook.invalid>\nDescription: thin\n")
        for script, text in scripts.items():
            put(top / "DEBIAN" / script, f"#!/bin/sh\nset -e\n{text}")
            (top / "DEBIAN" / script).chmod(0o755)
        fill(top)
        run("dpkg-deb", "-Znone", "--root-owner-group", "--build", top, f"{top}.deb")
        return f"/mnt/{top.name}.deb"

    def fill_trees(self, folder):
        for name, model in ((BOARD, "board"), (OTHER_BOARD, "other")):
            compile_tree(folder / name, self.source + f"""/ {{ release = "{self.release}";
                model = "{model}"; compatible = "test,{model}", "test,soc"; }};""")
        for name, text in (("extra", f'&{{/}} {{ extra = "{self.release}"; }};'),
                           ("display", '&{/panel} { compatible = "panel-lvds"; };')):
            compile_tree(folder / f"acme/overlay/acme-{name}.dtbo", f"/dts-v1/; /plugin/; {text}")

    def fill_image(self, top):
        put(top / f"boot/vmlinuz-{self.release}", self.release)
        put(top / f"boot/config-{self.release}", CONFIG)
        for name in ("modules.order", "modules.builtin", "modules.builtin.modinfo"):
            put(top / f"usr/lib/modules/{self.release}" / name, "")
        self.fill_trees(top / f"usr/lib/linux-image-{self.release}")

    def fill_headers(self, top, *marks):
        headers = f"usr/src/linux-headers-{self.release}"
        put(top / headers / "Makefile", MAKEFILE.replace("RELEASE", self.release))
        put(top / headers / ".config", CONFIG)
        for name in ("include/empty", *marks, *["broken"] * (not self.builds)):
            put(top / headers / name, "")
        (top / f"usr/lib/modules/{self.release}").mkdir(parents=True, exist_ok=True)
        (top / f"usr/lib/modules/{self.release}/build").symlink_to(f"/{headers}")


class Debian(Packages):
    """Each release has packages of its own, and stays beside the others."""

    def __init__(self, folder, version, **options):
        super().__init__(folder, release := f"{version}-1-arm64", **options)
        self.names = [f"linux-image-{release}", f"linux-headers-{release}"]
        self.image = self.pack(
            self.names[0], self.fill_image,
            postinst=f"depmod {release}\n" + hooks("postinst", release),
            prerm='[ "$1" = remove ] || exit 0\n' + hooks("prerm", release),
            postrm=hooks("postrm", release)
            + f'[ "$1" != remove ] || rm -f /lib/modules/{release}/modules.*\n')
        self.headers = self.pack(self.names[1], self.fill_headers,
                                 postinst=hooks("header_postinst", release))
        self.bootable = [self.image]


class Armbian(Packages):
    """A release takes the place of its branch's last. Its headers run no hook."""

    def __init__(self, folder, version, branch="current", **options):
        super().__init__(folder, release := f"{version}-{branch}-acme", **options)
        self.names = [f"linux-{part}-{branch}-acme" for part in ("image", "headers", "dtb")]
        headers = f"/usr/src/linux-headers-{release}"
        self.image = self.pack(
            self.names[0], self.fill_image, preinst=hooks("preinst", release),
            postinst=f"depmod {release}\n" + hooks("postinst", release).replace('"$*"', "")
            + f"ln -sf vmlinuz-{release} /boot/Image\n",
            prerm=hooks("prerm", release).replace('"$*"', ""),
            postrm=hooks("postrm", release).replace('"$*"', ""))
        self.headers = self.pack(
            self.names[1], lambda top: self.fill_headers(top, "unconfigured"),
            postinst=f"rm -f {headers}/unconfigured\n")
        self.trees = self.pack(
            self.names[2], lambda top: self.fill_trees(top / f"boot/dtb-{release}"),
            preinst=f"rm -rf /boot/dtb /boot/dtb-{release}\n",
            postinst=f"ln -sfT dtb-{release} /boot/dtb\n")
        self.bootable = [self.image, self.trees]
