# SPDX-License-Identifier: GPL-2.0
"""Following a boot script as U-Boot's shell would, to see which files it loads.

A variable that only U-Boot knows is empty here, and a command that loads no file succeeds. A
script that this one calls, such as Armbian's fixup.scr, is not followed.
"""
import operator
import re
from dataclasses import dataclass, field, replace

from .. import UnknownBootloader
from .partition import Partition
from .bootloader import Entry

SCRIPTS = ("/boot/boot.scr", "/boot/boot.ini")
IMAGE_MAGIC, IMAGE_HEADER_BYTES = bytes.fromhex("27051956"), 72
MAX_COMMANDS = 20000
TOKEN = re.compile(r"""\\\n|#[^\n]*|([;\n]|&&|\|\||(?:'[^']*'|"(?:\\.|[^"\\])*"|\\[^\n]|"""
                   r"""[^\s;&|'"\\])+)""", re.DOTALL)
PIECE = re.compile(r"""'([^']*)'|"((?:\\.|[^"\\])*)"|([^'"]+)""", re.DOTALL)
KINDS = {"image": r"[uz]?Image.*|vmlinu[xz].*", "initramfs": r"u?[Ii]nitr(d|amfs).*",
         "tree": r".*\.dtb|dtb(-.*)?"}
COMPARISONS = {"-eq": operator.eq, "-ne": operator.ne, "-lt": operator.lt, "-le": operator.le,
               "-gt": operator.gt, "-ge": operator.ge}


class Ended(Exception):
    """It boots, or gives up."""


def text_of(partition: Partition) -> str:
    data = next(filter(None, map(partition.system.read, SCRIPTS)), b"")
    if data.startswith(IMAGE_MAGIC):
        data = data[IMAGE_HEADER_BYTES:]
    return data.decode(errors="surrogateescape")


def imported(text: str) -> dict[str, str]:
    """As "env import -t" reads it: up to a NUL, and the last line of a name wins."""
    return dict(re.findall(r"(?m)^[ \t]*([^#=\n]+)=(.*)", text.partition("\0")[0]))


@dataclass
class Shell:
    partition: Partition
    variables: dict[str, str]
    pretend: dict[str, str] = field(default_factory=dict)  # files, as they are about to be
    overlays_apply: bool = True
    entry: Entry = Entry()
    asked_for: list[str] = field(default_factory=list)
    loaded: str = ""
    has_imported: bool = False
    succeeded: bool = True
    commands: int = 0

    def expand(self, word: str) -> list[str]:
        def values(text: str) -> str:
            return re.sub(r"\$(?:\{(\w+)\}|(\w+)|\?)", lambda name: self.variables.get(
                name[1] or name[2], "") if name[0] != "$?" else str(int(not self.succeeded)), text)

        text = "".join(literal + values(quoted + bare)
                       for literal, quoted, bare in PIECE.findall(word))
        return [text] if re.search("['\"]", word) else text.split()

    def exists(self, name: str) -> bool:
        self.asked_for.append(found := self.partition.find(name))
        return found in self.pretend or self.partition.system.has(found)

    def load(self, name: str) -> bool:
        found, is_there = self.partition.find(name), self.exists(name)
        for kind, pattern in KINDS.items():
            # Of a file that is missing, keep the name that was tried first.
            if re.fullmatch(pattern, name.rpartition("/")[2]) and (
                    is_there or not getattr(self.entry, kind)):
                self.entry = replace(self.entry, **{kind: found})
        if is_there:
            self.loaded = found
            if found == self.entry.tree:
                self.entry = replace(self.entry, overlays=())
        return is_there

    def test(self, words: list[str]) -> bool:
        for word, join in (("-o", any), ("-a", all)):
            if word in words:
                at = words.index(word)
                return join((self.test(words[:at]), self.test(words[at + 1:])))
        match words:
            case ["!", *rest]:
                return not self.test(rest)
            case ["-e", _, *_, name]:
                return self.exists(name)
            case ["-n" | "-z" as kind, *value]:
                return any(value) == (kind == "-n")
            case [left, "=" | "==" | "!=" as how, right]:
                return (left == right) == (how != "!=")
            case [left, how, right] if how in COMPARISONS and (left + right).isdecimal():
                return bool(COMPARISONS[how](int(left or 0), int(right or 0)))
        return False

    def command(self, words: list[str]) -> bool:
        self.commands += 1
        if self.commands > MAX_COMMANDS:
            raise UnknownBootloader("the boot script does not end")
        match words:
            case ["setenv", name, *value] | ["env", "set", name, *value]:
                self.variables[name] = " ".join(value)
            case [word] if re.match(r"\w+=", word):
                self.variables.update(imported(word))
            case ["setexpr", name, "sub", pattern, new, old]:
                self.variables[name] = re.sub(pattern, lambda _: new, old, count=1)
            case ["test" | "itest", *rest]:
                return self.test(rest)
            case ["load" | "ext2load" | "ext4load" | "fatload", *_, name]:
                return self.load(name)
            case ["env", "import", *_]:
                text = self.pretend.get(self.loaded) or self.partition.system.text(self.loaded)
                self.variables.update(imported(text.replace("\r\n", "\n") if "-r" in words
                                               else text))
                self.has_imported = True
            case ["fdt", "apply", *_]:
                self.entry = replace(self.entry, overlays=(*self.entry.overlays, self.loaded))
                return self.overlays_apply
            case ["run", *names]:
                for name in names:
                    if name not in self.variables and self.has_imported and not self.entry.tree:
                        raise UnknownBootloader(f"the boot script runs U-Boot's own {name} after "
                                                "its settings, and that may choose the tree")
                    self.follow(self.variables.get(name, "false"))
                return self.succeeded
            case ["booti" | "bootz" | "bootm" | "exit", *_]:
                raise Ended
            case ["false" | "itest.b" | "itest.w" | "itest.l", *_] | ["setexpr", _, "sub", *_]:
                return False
        return True

    def block(self, tokens: list[str], is_live: bool, *ends: str) -> str:
        """Takes the tokens up to one of the ends, and returns that. Acts only if it is live."""
        joint = ";"
        while tokens:
            token = tokens.pop(0)
            if token in ends:
                return token
            if token in (";", "\n", "&&", "||"):
                joint = token
                continue
            acts = is_live and joint != ("||" if self.succeeded else "&&")
            if token == "if":
                self.branches(tokens, acts)
            elif token in ("for", "while", "until"):
                self.loop(tokens, acts and token == "for")
            else:
                words = [token]
                while tokens and tokens[0] not in (";", "\n", "&&", "||"):
                    words.append(tokens.pop(0))
                if acts:
                    self.succeeded = self.command(sum(map(self.expand, words), []))
        return ""

    def branches(self, tokens: list[str], is_open: bool) -> None:
        end = "elif"
        while end in ("elif", "else"):
            is_taken = is_open
            if end == "elif":
                self.block(tokens, is_open, "then")
                is_taken = is_open and self.succeeded
            end = self.block(tokens, is_taken, "elif", "else", "fi")
            is_open = is_open and not is_taken

    def loop(self, tokens: list[str], is_live: bool) -> None:
        head = tokens[:tokens.index("do")]
        del tokens[:len(head) + 1]
        words = [word for word in head[2:] if word not in (";", "\n")] if is_live else []
        for value in sum(map(self.expand, words), []):
            self.variables[head[0]] = value
            self.block(list(tokens), True, "done")
        self.block(tokens, False, "done")

    def follow(self, text: str) -> None:
        self.block(list(filter(None, TOKEN.findall(text))), True)


def follow(partition: Partition, board: str | None, pretend: dict[str, str] = {},
           overlays_apply: bool = True) -> Shell:
    shell = Shell(partition, {"prefix": partition.prefix, "devtype": "mmc", "devnum": "0",
                              "distro_bootpart": "1", "fdtfile": board or ""}, pretend,
                  overlays_apply)
    if not partition.system.has("/boot/zImage"):
        shell.variables["cpu"] = "armv8"
    try:
        shell.follow(text_of(partition))
    except Ended:
        pass
    except (ValueError, RecursionError, re.error) as error:
        raise UnknownBootloader("the boot script cannot be followed") from error
    shell.entry = replace(shell.entry, arguments=shell.variables.get("bootargs", "").strip())
    return shell
