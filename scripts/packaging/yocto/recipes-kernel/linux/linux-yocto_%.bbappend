# SPDX-License-Identifier: GPL-2.0-only
# Adding a layer must change no other recipe, so the options wait until the configuration asks for
# the package. The choice is made while parsing, which keeps these lists out of the kernel's
# signature: a change to their other packages does not rebuild it.
def panel_notebook_options_wanted(d):
    choice = d.getVar("PANEL_NOTEBOOK_KERNEL_OPTIONS")
    if choice:
        return bb.utils.to_boolean(choice)
    lists = ("IMAGE_INSTALL", "CORE_IMAGE_EXTRA_INSTALL",
             "MACHINE_EXTRA_RDEPENDS", "MACHINE_EXTRA_RRECOMMENDS",
             "MACHINE_ESSENTIAL_EXTRA_RDEPENDS", "MACHINE_ESSENTIAL_EXTRA_RRECOMMENDS",
             "DISTRO_EXTRA_RDEPENDS", "DISTRO_EXTRA_RRECOMMENDS")
    return any(bb.utils.filter(name, "panel-notebook kernel-module-panel-notebook", d) for name in lists)

require ${@"panel-notebook.inc" if panel_notebook_options_wanted(d) else ""}
