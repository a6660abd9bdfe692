# SPDX-License-Identifier: GPL-2.0
"""What the running system tells of its panels: sysfs, debugfs and the kernel's log."""
import os
import re
import subprocess
from dataclasses import dataclass
from pathlib import Path

from ..datasheets import BY_COMPATIBLE, Panel

MODULE = "panel-notebook"


def read(path: Path) -> str | None:
    try:
        return path.read_text(errors="replace")
    except OSError:
        return None


def output_of(*command: str) -> str:
    try:
        return subprocess.run(command, capture_output=True, text=True, errors="replace").stdout
    except OSError:
        return ""


@dataclass(frozen=True)
class Machine:
    root: Path = Path("/")

    @property
    def release(self) -> str:
        return (read(self.root / "proc/sys/kernel/osrelease") or os.uname().release).strip()

    @property
    def tree(self) -> Path:
        return self.root / "sys/firmware/devicetree/base"

    def panels(self) -> dict[Path, Panel]:
        """The running tree's enabled nodes for this driver."""
        found = {}
        for path in sorted(self.tree.rglob("compatible")):
            names = (read(path) or "").split("\0")
            if (read(path.with_name("status")) or "okay").startswith("ok"):
                found.update({path.parent: BY_COMPATIBLE[name] for name in names
                              if name in BY_COMPATIBLE})
        return found

    def device_of(self, node: Path) -> Path | None:
        return next((device for bus in ("platform", "dp-aux")
                     for device in (self.root / "sys/bus" / bus).glob("devices/*")
                     if (device / "of_node").resolve() == node.resolve()), None)

    @property
    def module_is_loaded(self) -> bool:
        return (self.root / "sys/bus/platform/drivers" / MODULE).exists()

    @property
    def module_is_installed(self) -> bool:
        listed = read(self.root / "lib/modules" / self.release / "modules.dep") or ""
        return bool(re.search(rf"(?m)^\S*/{MODULE}\.ko\S*:", listed))

    def has_connector(self, panel: Panel) -> bool:
        """Some display drivers name it after their own output, before the bridge."""
        return any(re.search(f"-({'eDP' if panel.edp else 'LVDS|DPI'}|DSI|Unknown)-", path.name)
                   for path in (self.root / "sys/class/drm").glob("card*-*"))

    def missing_suppliers(self, device: Path) -> list[str]:
        """Those that the kernel has linked to the device, and that have no driver yet."""
        return [(link / "supplier").resolve().name for link in sorted(device.glob("supplier:*"))
                if (read(link / "status") or "").strip() == "dormant"]

    def deferred(self) -> dict[str, str] | None:
        """Each device that waits, with its reason; None without debugfs."""
        text = read(self.root / "sys/kernel/debug/devices_deferred")
        rows = (line.partition("\t") for line in (text or "").splitlines())
        return None if text is None else {name: reason for name, _, reason in rows}

    def state_of(self, device: Path) -> dict[str, str] | None:
        text = read(self.root / "sys/kernel/debug" / MODULE / device.name / "status")
        rows = (line.partition(": ") for line in (text or "").splitlines())
        return None if text is None else {name: value for name, _, value in rows}

    def log(self) -> tuple[str, bool]:
        """The kernel's messages, and whether they reach back to its start."""
        texts = []
        for command in (("dmesg",), ("journalctl", "--dmesg", "--boot", "--quiet", "--no-pager")):
            texts.append(output_of(*command))
            if "Linux version" in texts[-1]:
                return texts[-1], True
        return max(texts, key=len), False
