# SPDX-License-Identifier: GPL-2.0
"""Our schema, set among the kernel's that it refers to."""
import shutil
import sys

from vboard import TOP
from vboard.build import cached, run

SCHEMA = TOP / "dt-bindings/panel-notebook.yaml"
PROOF = "proof-of-a-match"


def tool(name, *arguments):
    """Of dt-schema: the machine's own, or else Debian's from the cache."""
    if shutil.which(name):
        return run(name, *arguments)
    usr = cached("fetch.sh", "dt-schema") / "usr"
    return run("env", f"PYTHONPATH={usr}/lib/python3/dist-packages", sys.executable,
               usr / "bin" / name, *arguments)


def install(source, folder):
    """Returns the root of a bindings tree that holds ours."""
    panels = folder / "bindings/display/panel"
    panels.mkdir(parents=True, exist_ok=True)
    for name in ("panel-common", "panel-timing", "display-timings"):
        shutil.copy(source / f"Documentation/devicetree/bindings/display/panel/{name}.yaml", panels)
    shutil.copy(SCHEMA, panels)
    return folder / "bindings"


def complaints(source, folder, dtbs):
    """What our schema says against these trees, and the nodes that it matched."""
    bindings = install(source, folder)
    # The validator is silent on a node that it never matched, so ours asks each for one thing more.
    (bindings / "display/panel" / SCHEMA.name).write_text(
        SCHEMA.read_text().replace("\nrequired:\n", f"\nrequired:\n  - {PROOF}\n"))
    lines = tool("dt-validate", "-s", bindings, "-l", SCHEMA.name,
                 *dtbs).replace("\n\t", " ").splitlines()
    # It also names each property of a board whose size it cannot decode.
    return ([line for line in lines if PROOF not in line and ": size (" not in line],
            [line for line in lines if PROOF in line])
