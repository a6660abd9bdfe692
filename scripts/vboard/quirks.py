# SPDX-License-Identifier: GPL-2.0
"""What each SoC's registers do that RAM does not, as far as Linux's drivers wait for it or read it.

registers.c acts these out. A PLL's first rate is the one that U-Boot or a reset leaves, unless it
is called a guess.
"""
from typing import Iterator, NamedTuple

# An Allwinner's devices lie where QEMU has no RAM, so they move up by this much.
ALLWINNER_OFFSET = 0xf8000000


class Quirk(NamedTuple):
    kind: str
    start: int
    end: int
    first: int = 0
    second: int = 0

    def __str__(self) -> str:
        return " ".join([self.kind, *(f"{number:x}" for number in self[1:])])


def starts_as(address: int, value: int) -> Quirk:
    return Quirk("starts-as", address, address + 4, value)


def write_masked(start: int, size: int) -> Quirk:
    """Rockchip's way: the upper half of a write says which bits of the lower half change."""
    return Quirk("write-masked", start, start + size)


def plain(start: int, size: int) -> Quirk:
    """Among masked registers, these have 32 bits of their own."""
    return Quirk("plain", start, start + size)


def reads_as(address: int, ones: int = 0, zeros: int = 0) -> Quirk:
    """Bits that say "locked" or "done", whatever was written."""
    return Quirk("reads-as", address, address + 4, ones, zeros)


def shows_at(address: int, other: int) -> Quirk:
    return Quirk("shows-at", address, address + 4, other)


def edp_sink(controller: int) -> Quirk:
    """Analogix's controller, and a panel that trains at once."""
    return Quirk("edp-sink", controller, controller + 0x1000)


def gpio_banks(*banks: int) -> Iterator[Quirk]:
    """Rockchip's older kind: a pin reads as it is driven."""
    return (shows_at(bank, bank + 0x50) for bank in banks)


def rockchip_hdmi(base: int) -> Iterator[Quirk]:
    """Synopsys's controller has a byte in each word: its version, its product, and its PHY's."""
    for register, value in ((0, 0x20), (1, 0x0a), (2, 0xa0), (3, 0xc1), (6, 0xf3)):
        yield starts_as(base + 4 * register, value)
    yield starts_as(base + 4 * 0x3004, 1)  # the PHY is locked


def rk3288() -> Iterator[Quirk]:
    cru, grf = 0xff760000, 0xff770000
    yield from (write_masked(cru, 0x200), write_masked(grf, 0x280))
    # APLL, DPLL, CPLL, GPLL and NPLL: 24 MHz times the first figure, over the second.
    for index, (times, over) in enumerate(((50, 2), (50, 2), (32, 2), (99, 4), (32, 2))):
        pll = cru + 0x10 * index
        yield from (starts_as(pll, over - 1), starts_as(pll + 4, times - 1), plain(pll + 4, 8))
    yield starts_as(cru + 0x50, 0x5111)  # each PLL is in use, and not bypassed
    yield reads_as(grf + 0x284, 0x3e0)  # each is locked
    yield from (plain(cru + 0x80, 8), plain(cru + 0xa4, 0x10))  # the fractional dividers
    yield from gpio_banks(0xff750000, *range(0xff780000, 0xff800000, 0x10000))
    yield from (edp_sink(0xff970000), *rockchip_hdmi(0xff980000))


def rk3399() -> Iterator[Quirk]:
    cru, pmu_cru = 0xff760000, 0xff750000
    yield from (write_masked(cru, 0x1000), write_masked(pmu_cru, 0x1000))
    yield from (write_masked(0xff770000, 0x10000), write_masked(0xff320000, 0x1000))  # the GRFs
    # LPLL, BPLL, DPLL, CPLL, GPLL, NPLL, VPLL (a guess) and PPLL, as on the RK3288.
    rates = ((50, 2), (50, 2), (100, 3), (64, 4), (99, 4), (125, 3), (100, 2), (169, 6))
    for pll, (times, over) in zip((*range(cru, cru + 0xe0, 0x20), pmu_cru), rates):
        yield from (starts_as(pll, times), starts_as(pll + 4, 0x1001 | over << 8))
        yield from (plain(pll + 8, 4), reads_as(pll + 8, 1 << 31))  # its fraction, and its lock
        yield starts_as(pll + 12, 0x108)  # in use, with no fraction
    yield plain(cru + 0x280, 0x30)  # the fractional dividers
    yield from gpio_banks(0xff720000, 0xff730000, 0xff780000, 0xff788000, 0xff790000)
    yield from (edp_sink(0xff970000), *rockchip_hdmi(0xff940000))


def px30() -> Iterator[Quirk]:
    cru, pmu_cru = 0xff2b0000, 0xff2bc000
    yield from (write_masked(cru, 0x400), write_masked(pmu_cru, 0x100))
    yield from (write_masked(0xff140000, 0x1000), write_masked(0xff010000, 0x100))  # the GRFs
    # APLL, DPLL, CPLL, NPLL and GPLL, as on the RK3288.
    rates = ((50, 2), (50, 2), (99, 4), (99, 2), (50, 1))
    for pll, (times, over) in zip((*range(cru, cru + 0x80, 0x20), pmu_cru), rates):
        yield from (starts_as(pll, times | over << 12), starts_as(pll + 4, 0x1041))
        yield from (reads_as(pll + 4, 1 << 10), plain(pll + 8, 4))  # its lock, and its fraction
    yield from (starts_as(cru + 0xa0, 0x55), starts_as(pmu_cru + 0x20, 1))  # each is in use
    yield from (plain(cru + 0x118, 4), plain(cru + 0x124, 4))  # the displays' fractional dividers
    yield from gpio_banks(0xff040000, 0xff250000, 0xff260000, 0xff270000)


def rk3588() -> Iterator[Quirk]:
    cru = 0xfd7c0000
    yield from (write_masked(cru, 0x5c000), write_masked(0xfd580000, 0x80000))  # and the GRFs
    # V0PLL (a guess), AUPLL, CPLL, GPLL, NPLL and PPLL: 24 MHz times m, over p and 2 to the s.
    for offset, m, p, s in ((0x160, 198, 2, 1), (0x180, 262, 2, 2), (0x1a0, 250, 2, 1),
                            (0x1c0, 198, 2, 1), (0x1e0, 425, 3, 2), (0x8200, 550, 3, 2)):
        pll = cru + offset
        yield from (starts_as(pll, m), starts_as(pll + 4, p | s << 6))
        yield reads_as(pll + 0x18, 1 << 15)  # locked
    yield starts_as(cru + 0x280, 0x555)  # each is in use
    for bank in (0xfd8a0000, *range(0xfec20000, 0xfec60000, 0x10000)):
        yield from (write_masked(bank, 0x40), starts_as(bank + 0x78, 0x0101157c))  # its version
    yield starts_as(0xfdd90004, 0x40176786)  # the display controller's version
    yield from (reads_as(0xfd5e0080, 0xf), reads_as(0xfd5e4080, 0xf))  # both PHYs are ready
    yield from (edp_sink(0xfdec0000), edp_sink(0xfded0000))


CCU = ALLWINNER_OFFSET + 0x1c20000


def display_backends(*bases: int) -> Iterator[Quirk]:
    """Each has taken its new settings as soon as it is told to."""
    return (reads_as(ALLWINNER_OFFSET + base + 0x870, zeros=1) for base in bases)


def allwinner_hdmi() -> Iterator[Quirk]:
    """Synopsys's controller, with its bytes side by side; and a PHY that has calibrated."""
    base = ALLWINNER_OFFSET + 0x1ee0000
    yield from (starts_as(base, 0xc1a02a13), starts_as(base + 4, 0xfe0000))
    yield reads_as(base + 0x10038, 1 << 7)


def a20() -> Iterator[Quirk]:
    """Its PLLs have no lock. The CPU's, both video PLLs, memory's, the peripherals'; the buses."""
    for offset, value in {0x00: 0xa1005000, 0x10: 0x0010d063, 0x30: 0x0010d063, 0x20: 0xb1049291,
                          0x28: 0xa1009911, 0x50: 0x00138013, 0x54: 0x00020010}.items():
        yield starts_as(CCU + offset, value)
    yield from display_backends(0x1e40000, 0x1e60000)


def sun8i_plls() -> Iterator[Quirk]:
    """The A33's and the A64's, each with its lock in bit 28."""
    for offset, value in {0x00: 0x80001000, 0x08: 0x00035514, 0x10: 0x03006207, 0x18: 0x03006207,
                          0x20: 0x80001000, 0x28: 0x80041811, 0x2c: 0x00041811, 0x30: 0x03006207,
                          0x38: 0x03006207, 0x40: 0x00000515, 0x44: 0x03001300, 0x48: 0x03006207,
                          0x4c: 0x00001800}.items():
        yield from (starts_as(CCU + offset, value), reads_as(CCU + offset, 1 << 28))


def a33() -> Iterator[Quirk]:
    yield from (*sun8i_plls(), *display_backends(0x1e60000))
    yield from (starts_as(CCU + 0x50, 0x10000), starts_as(CCU + 0x54, 0x1010))  # the buses


def a64() -> Iterator[Quirk]:
    yield from (*sun8i_plls(), *allwinner_hdmi())


def a83t() -> Iterator[Quirk]:
    for offset, value in {0x00: 0x82001100, 0x04: 0x82001100, 0x08: 0x00042b14, 0x10: 0x00016300,
                          0x18: 0x00042316, 0x20: 0x80042400, 0x28: 0x80041900, 0x38: 0x00042316,
                          0x44: 0x00042800, 0x48: 0x00042316, 0x4c: 0x00016300}.items():
        yield starts_as(CCU + offset, value)
    yield reads_as(CCU + 0x20c, 0xffff)  # every PLL's lock
    yield from allwinner_hdmi()
