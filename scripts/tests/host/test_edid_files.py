# SPDX-License-Identifier: GPL-2.0
"""An EDID as programs print it, and as people paste that."""
import subprocess
import textwrap

import pytest

import edids
from panel_notebook import Failure, edid_file
from support import CLAA, XW01, XW03, cases
from vboard import made_up

MONITOR = made_up.monitor(["1920x1080"])
# Its extension ends in rows of zeros, which od and hexdump leave out.
TWO_BLOCKS = made_up.edid(b"", made_up.EDP_INPUT, extensions=[edids.display_id(edids.SLOW)])


def rows(data, row, width=16):
    return "".join(row(at, data[at:at + width]) + "\n" for at in range(0, len(data), width))


def as_text(data):
    return "".join(chr(byte) if 32 <= byte < 127 else "." for byte in data)


def xrandr(name, data):
    return f"{name} connected\n\tEDID: \n" + rows(data, lambda _, row: f"\t\t{row.hex()}") + (
        "\tBrightness: 1.0\n  1366x768 (0x46) 70.000MHz -HSync\n")


def xxd(data):
    return rows(data, lambda at, row: f"{at:08x}: {row.hex(' ', -2)}  {as_text(row)}")


def decoded(data):
    return f"edid-decode (hex):\n\n{rows(data, lambda _, row: row.hex(' '))}\n---\nBlock 0\n"


def by_field(data):
    """As an older edid-decode."""
    ends = (0, 8, 18, 20, 25, 35, 38, 54, 72, 90, 108, 126, 127, 128, len(data))
    return "".join(f"field {number}:  {data[start:end].hex(' ')}\n"
                   for number, (start, end) in enumerate(zip(ends, ends[1:]), 100))


def od(*options):
    return lambda data: subprocess.check_output(["od", *options], input=data).decode()


@pytest.mark.parametrize("data", [XW03.edid, TWO_BLOCKS], ids=["one-block", "two-blocks"])
@cases("printed", {
    "xxd": xxd, "edid-decode": decoded, "by-field": by_field,
    "xxd-p": lambda data: textwrap.fill(data.hex(), 60),
    "od": od("-tx1"), "od-with-text": od("-Ax", "-tx1z"), "od-in-words": od("-x"),
    "od-decimal": od("-Ad", "-tx1"), "od-narrow": od("-tx1", "-w8"),
    "narrow": lambda data: rows(data, lambda _, row: row.hex("-"), 4),
    "unpadded": lambda data: ", ".join(map(hex, data)),
    "other-lines": lambda data: rows(data, lambda at, row: f"{row.hex(' ')}\n[ 12.345678] usb 1"),
    "xrandr": lambda data: xrandr("HDMI-1", MONITOR) + xrandr("LVDS-1", data),
    "xorg": lambda data: rows(data, lambda _, row: f"[  8.559] (II) modeset(0): \t{row.hex()}"),
    "dmesg": lambda data: rows(data, lambda at, row: f"[ 2.{at:06}] [00] GOOD {row.hex(' ')}"),
    "ddcutil": lambda data: rows(data, lambda at, row: f" +{at:04x} {row.hex(' ')} {as_text(row)}"),
    "c-array": lambda data: "u8 edid[] = { " + rows(
        data, lambda _, row: "".join(f"{byte:#04x}, " for byte in row), 12) + "};",
    "escapes": lambda data: "".join(f"\\x{byte:02x}" for byte in data),
    "from-a-forum": lambda data: decoded(data).replace(" ", "\N{NO-BREAK SPACE}"),
    "in-colour": lambda data: xxd(data).replace(" 0", " \033[1;32m0").replace("\n", "\0\n", 1),
    "worn-header": lambda data: xxd(b"\1" + data[1:]),
})
def test_an_edid_is_read_as_programs_print_it(printed, data):
    assert edid_file.parse(printed(data).encode(), "it") == data


@cases("data", {
    "binary": XW03.edid, "eeprom-wraps": XW03.edid * 2, "padded": XW03.edid + b"\xff" * 128,
    "worn-header": XW03.edid[:3] + b"\xfe" + XW03.edid[4:],
    "windows": decoded(XW03.edid).upper().replace("\n", "\r\n").encode("utf-16"),
})
def test_an_edid_is_read_as_it_is_saved(data):
    assert edid_file.parse(data, "it") == XW03.edid


@cases("data, words", {
    "empty": (b"", "is empty"), "prose": (b"no such file\n", "holds no EDID"),
    "cut-short": (xxd(XW03.edid)[:300].encode(), "cut short"),
    "damaged": (XW03.edid[:60] + b"\x55" + XW03.edid[61:], "wrong checksum"),
    "two": ((xrandr("a", XW01.edid) + xrandr("b", CLAA.edid)).encode(),
            "B156XW01 V2 and CLAA156WA01A"),
})
def test_a_file_without_one_sound_edid_is_refused(data, words):
    with pytest.raises(Failure, match=words):
        edid_file.parse(data, "it")
