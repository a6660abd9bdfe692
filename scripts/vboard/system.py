# SPDX-License-Identifier: GPL-2.0
"""make test-system: the README's way to light, on a stock Debian, with the judge on the pins."""
import re
import shlex
from dataclasses import dataclass, field, replace

from panel_notebook import Failure, rules, table
from panel_notebook.datasheets import PANELS
from panel_notebook.trace import Trace

from . import OUTPUT, TOP, console
from .bench import peer
from .build import run
from .debian import Debian
from .guest import Run

PANEL = PANELS["b156xw03"]
# The board comes with another panel's node, for panel-lvds and pwm-backlight.
STOCK_BOARD = replace(peer(PANEL, "panel-lvds", tuned=False), hooks_last=True)
ADAPTED_WIRING = replace(STOCK_BOARD, external=False).wiring
# The off time and the sequence; and with off-at-boot, the sequence alone.
MAX_LATER_MS, MAX_LATER_OFF_AT_BOOT_MS = 1600, 500

STATUS = "show status panel-notebook status\n"
USE = """
show unprivileged runuser -u nobody panel-notebook status

mark dim
brightnessctl set 25%
mark dimmed

mark weston
mkdir -m 700 /run/weston
XDG_RUNTIME_DIR=/run/weston weston --backend=drm-backend.so --use-pixman --tty=2 \\
    --continue-without-input --idle-time=5 &
await is_in_state off
mark idle
kill $!
wait
await is_in_state video

mark suspend
rtcwake --mode no --seconds 10
systemctl suspend
await has_slept
await is_in_state video
show awake panel-notebook status

show again panel-notebook install b156xw03
show off-at-boot panel-notebook install b156xw03 --set off-at-boot
"""
UPGRADE = "show upgrade apt install /opt/*.deb\n"
UNINSTALL = """
show release uname -r
show initramfs /usr/share/panel-notebook/list-modules $(uname -r)
show uninstall panel-notebook uninstall
show left find /boot /etc /usr/lib/linux-image-* /usr/local /var/lib -maxdepth 3 \\
    -name '*panel-notebook*' ! -name '*dkms*' ! -path '/var/lib/d[pk]*'
show menu cat /boot/extlinux/extlinux.conf
"""


def readme_lines() -> tuple[str, list[str], list[str]]:
    """Its line for this machine, and those for the board before and after the reboot."""
    section = (TOP / "README.md").read_text().partition("## Light a panel\n")[2]
    block = section.partition("```sh\n")[2].partition("```")[0]
    make, *lines = (line.partition("#")[0].strip() for line in block.splitlines())
    reboot = lines.index("sudo reboot")
    return make, lines[:reboot], lines[reboot + 1:]


def typed(lines: list[str]) -> str:
    return "".join(f"show readme sh -c {shlex.quote(line)}\n" for line in lines)


def trace_of(boot: Run) -> Trace:
    """Firmware may have switched VDD off as the kernel started."""
    return console.read_trace(boot.log, off_at_boot=True)


def lights(boot: Run) -> list[float]:
    return trace_of(boot).rises("vdd", "video", *STOCK_BOARD.stages)


@dataclass
class Trial:
    debian: Debian
    failed: list[str] = field(default_factory=list)

    def expect(self, what: str, holds: object) -> None:
        print(f"  {'ok' if holds else 'FAILED':8}{what}", flush=True)
        if not holds:
            self.failed.append(what)

    def boot(self, name: str, title: str, script: str, exact: bool = True) -> Run:
        print(title, flush=True)
        boot = self.debian.boot(name, script, exact=exact)
        if not lights(boot):
            raise Failure(f"the panel stayed dark; see {self.debian.folder / name}.log")
        return boot

    def judge(self, boot: Run, exact: bool = True) -> rules.Verdict:
        trace = trace_of(boot)
        verdict = rules.judge(PANEL, trace, ADAPTED_WIRING)
        broken = [check for check in verdict.checks
                  if not check.kept and (exact or not check.overdue)]
        self.expect("no rule is broken, from the kernel's start to the reset" if exact else
                    "no minimum or order is broken; this boot's clock is the host's", not broken)
        for check in broken:
            print(f"  at {check.at:.0f} ms:{table.row(check)}")
        self.expect("the panel is off at the reset",
                    trace.marks("reset") and not trace.level("vdd"))
        [mounted] = re.findall(r"\[ *([\d.]+)\] EXT4-fs \(vda1\): mounted", boot.log)
        self.expect("the initramfs lights it, before the root is mounted",
                    lights(boot)[0] < float(mounted) * 1000)
        return verdict

    def expect_status(self, boot: Run, name: str, status: int, words: str) -> None:
        self.expect(f"{name} exits with {status} and says '{words}'",
                    boot.shown(f"{name} exits")[-1:] == [str(status)]
                    and words in "\n".join(boot.shown(name)))


def install(trial: Trial, lines: list[str]) -> None:
    boot = trial.boot("install", "The README's lines, up to the reboot", typed(lines) + STATUS,
                      exact=False)
    trial.expect("each exits with 0", boot.shown("readme exits") == ["0"] * len(lines))
    trial.expect_status(boot, "status", 1, "reboot")


def use(trial: Trial, lines: list[str]) -> float:
    boot = trial.boot("use", "The README's last line, brightnessctl, Weston and a suspend",
                      typed(lines) + USE)
    trace = trace_of(boot)
    [dim], [dimmed], [weston], [idle], [asleep], [awake] = map(
        trace.marks, ("dim", "dimmed", "weston", "idle", "asleep", "awake"))
    before, after = (int(trace.named("pwm", before=ms)[-1].args[0]) for ms in (dim, dimmed))

    trial.expect_status(boot, "readme", 0, "bound to panel")
    trial.expect_status(boot, "unprivileged", 2, "needs root")
    trial.expect("brightnessctl lowers the duty", 0 < after < before)
    trial.expect("Weston switches the panel off when idle",
                 trace.level("vdd", weston + 5000) and not trace.level("vdd", idle))
    trial.expect("the panel is off in the suspend, and lights after it",
                 not trace.level("vdd", asleep) and lights(boot)[-1] > awake)
    trial.expect_status(boot, "awake", 0, "State:     video")
    trial.expect_status(boot, "again", 0, "Nothing needed a change")
    trial.expect_status(boot, "off-at-boot", 0, "Reboot")
    verdict = trial.judge(boot)
    trial.expect("each rule was put to the test", set(verdict.due) <= verdict.tightest.keys())
    return lights(boot)[0]


def upgrade(trial: Trial) -> None:
    release = trial.debian.release("6.12")
    boot = trial.boot("upgrade", f"An upgrade to Linux {release}", UPGRADE, exact=False)
    trial.expect_status(boot, "upgrade", 0, f"of Linux {release} for {PANEL.label}")
    trial.judge(boot, exact=False)

    boot = trial.boot("upgraded", "The new kernel, and uninstall", STATUS + UNINSTALL)
    trial.expect("it runs", boot.shown("release") == [release])
    trial.expect_status(boot, "status", 0, "State:     video")
    trial.judge(boot)
    trial.expect("the initramfs's hook names the module and its regulators' driver",
                 {"panel-notebook", "fixed"} <= set(boot.shown("initramfs")))
    trial.expect_status(boot, "uninstall", 0, "own tree is used from the next boot")
    menu = "\n".join(boot.shown("menu"))
    trial.expect("nothing of install's is left",
                 (boot.shown("left"), boot.shown("left exits")) == ([], ["0"])
                 and "fdtdir" in menu and "panel-notebook" not in menu)

    boot = trial.boot("uninstalled", "The board's own tree again", STATUS)
    trial.expect_status(boot, "status", 1, "has none of this driver's panels")


def main() -> bool:
    make, before_reboot, after_reboot = readme_lines()
    packages = [TOP / name for name in run(*make.split(), "-s", cwd=TOP).split()
                if name.endswith(".deb")]
    trial = Trial(Debian.of(STOCK_BOARD, OUTPUT / "system"))
    print(f"Giving Debian the virtual board's drivers; the logs go to {trial.debian.folder}")
    trial.debian.set_up(packages)

    theirs = lights(trial.boot("stock", f"Stock Linux {trial.debian.release('6.1')}", ""))[0]
    install(trial, before_reboot)
    ours = use(trial, after_reboot)
    boot = trial.boot("off-at-boot", "With off-at-boot", "")
    trial.judge(boot)
    upgrade(trial)

    print(f"From the kernel's start to light: {theirs / 1000:.2f} s with panel-lvds")
    for name, ms, maximum in (("panel-notebook", ours, MAX_LATER_MS),
                              ("off-at-boot", lights(boot)[0], MAX_LATER_OFF_AT_BOOT_MS)):
        trial.expect(f"{ms / 1000:.2f} s with {name}, at most {maximum / 1000} s later",
                     ms - theirs <= maximum)
    print(f"{len(trial.failed)} failed")
    return not trial.failed
