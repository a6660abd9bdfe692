// SPDX-License-Identifier: GPL-2.0
/*
 * A QEMU plugin that gives a window of the guest's RAM the quirks of an SoC's registers.
 * QEMU calls it after each store, and it mends what the guest will read back.
 *
 * Its arguments, in this order:
 *   ram=FILE     the guest's RAM, which QEMU maps too
 *   quirks=FILE  one to a line, as quirks.py writes them
 *   edid=FILE    what an eDP sink holds at I2C address 0x50
 *   bits=N       of the guest's CPU
 */
#include <fcntl.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

/* Debian has no package of qemu-plugin.h. This is version 4 of that interface. */
struct block;
struct insn;
struct hwaddr;
#define TOUCHES_NO_REGISTERS	0
#define ON_WRITES		2

int qemu_plugin_version = 4;

#define IMPORTED(type, name, ...) type qemu_plugin_##name(__VA_ARGS__)
IMPORTED(void, register_vcpu_tb_trans_cb, uint64_t, void (*)(uint64_t, struct block *));
IMPORTED(size_t, tb_n_insns, const struct block *);
IMPORTED(struct insn *, tb_get_insn, const struct block *, size_t);
IMPORTED(size_t, insn_data, const struct insn *, void *, size_t);
IMPORTED(void, register_vcpu_mem_cb, struct insn *,
	 void (*)(unsigned int, uint32_t, uint64_t, void *), int, int, void *);
IMPORTED(struct hwaddr *, get_hwaddr, uint32_t, uint64_t);
IMPORTED(uint64_t, hwaddr_phys_addr, const struct hwaddr *);

/* As in ram_machine.py. */
#define RAM_START	0x40000000ull
#define WINDOW_START	0xf8000000ull
#define WINDOW_SIZE	0x08000000ull

/* Linux maps registers above these addresses, and most of its memory below. */
#define MAPPED_FROM_32	0xd8000000ull
#define MAPPED_FROM_64	0xffff800000000000ull

/* Analogix's eDP controller, with the names of analogix_dp_reg.h. */
#define INT_STA		0x3dc
#define  RPLY_RECEIV	0x02
#define SYS_CTL_1	0x600
#define  DET_STA	0x04
#define SYS_CTL_2	0x604
#define  CHA_STA	0x04
#define SYS_CTL_3	0x608
#define  HPD_STATUS	0x40
#define  STRM_VALID	0x04
#define DEBUG_CTL	0x6c0
#define  PLL_LOCK	0x10
#define BUFFER_DATA_CTL	0x790
#define AUX_CH_CTL_1	0x794
#define  AUX_IS_NATIVE	0x08
#define  AUX_IS_READ	0x01
#define AUX_ADDR_7_0	0x798
#define AUX_ADDR_15_8	0x79c
#define AUX_CH_CTL_2	0x7a4
#define  ADDR_ONLY	0x02
#define  AUX_EN		0x01
#define BUF_DATA_0	0x7c0

enum kind { STARTS_AS, WRITE_MASKED, PLAIN, READS_AS, SHOWS_AT, EDP_SINK, KINDS };

static const char * const kind_names[KINDS] = {
	"starts-as", "write-masked", "plain", "reads-as", "shows-at", "edp-sink",
};

struct quirk {
	enum kind kind;
	uint64_t start, end;
	uint32_t first, second;
};

static struct quirk quirks[256];
static size_t quirk_count;
static bool is_32_bit;
static uint32_t *window;
static uint32_t *before_store;

/* DPCD 1.1, 2.7 Gbit/s, two lanes with enhanced framing; both are trained and aligned. */
static uint8_t dpcd[1 << 16] = { 0x11, 0x0a, 0x82, [0x202] = 0x77, [0x204] = 0x01 };
static uint8_t edid[256], edid_offset;

static uint32_t *reg(uint64_t address)
{
	return &window[(address - WINDOW_START) / 4];
}

static void remember(uint64_t address)
{
	before_store[reg(address) - window] = *reg(address);
}

static void answer_aux(uint64_t dp)
{
	uint32_t request = *reg(dp + AUX_CH_CTL_1);
	uint16_t address = *reg(dp + AUX_ADDR_15_8) << 8 | *reg(dp + AUX_ADDR_7_0);
	unsigned int size = *reg(dp + AUX_CH_CTL_2) & ADDR_ONLY ? 0 : (request >> 4 & 15) + 1;

	*reg(dp + BUFFER_DATA_CTL) = size;
	for (uint32_t *data = reg(dp + BUF_DATA_0); size--; data++, address++) {
		if (request & AUX_IS_READ)
			*data = request & AUX_IS_NATIVE ? dpcd[address] : edid[edid_offset++];
		else if (request & AUX_IS_NATIVE)
			dpcd[address] = *data;
		else
			edid_offset = *data;
	}
	*reg(dp + AUX_CH_CTL_2) = 0;
}

/* The sink answers at once, the PLL is locked, and the video's clock runs steadily. */
static void act_as_edp(uint64_t dp)
{
	if (*reg(dp + AUX_CH_CTL_2) & AUX_EN)
		answer_aux(dp);

	*reg(dp + INT_STA) = RPLY_RECEIV;
	*reg(dp + SYS_CTL_1) |= DET_STA;
	*reg(dp + SYS_CTL_2) &= ~CHA_STA;
	*reg(dp + SYS_CTL_3) |= HPD_STATUS | STRM_VALID;
	*reg(dp + DEBUG_CTL) |= PLL_LOCK;
}

static bool has(uint64_t address, enum kind kind)
{
	for (struct quirk *quirk = quirks; quirk < quirks + quirk_count; quirk++)
		if (quirk->kind == kind && quirk->start <= address && address < quirk->end)
			return true;

	return false;
}

static void act(const struct quirk *quirk)
{
	if (quirk->kind == READS_AS)
		*reg(quirk->start) = (*reg(quirk->start) | quirk->first) & ~quirk->second;
	else if (quirk->kind == SHOWS_AT)
		*reg(quirk->first) = *reg(quirk->start);
	else if (quirk->kind == EDP_SINK)
		act_as_edp(quirk->start);
}

static void after_store(unsigned int cpu, uint32_t info, uint64_t mapped, void *unused)
{
	struct hwaddr *place;
	uint64_t address;
	uint32_t mask;

	if (mapped < (is_32_bit ? MAPPED_FROM_32 : MAPPED_FROM_64))
		return;

	place = qemu_plugin_get_hwaddr(info, mapped);
	address = place ? qemu_plugin_hwaddr_phys_addr(place) : 0;
	if (address - WINDOW_START >= WINDOW_SIZE)
		return;

	if (has(address, WRITE_MASKED) && !has(address, PLAIN)) {
		mask = *reg(address) >> 16;
		*reg(address) &= mask;
		*reg(address) |= before_store[reg(address) - window] & ~mask & 0xffff;
	}
	for (struct quirk *quirk = quirks; quirk < quirks + quirk_count; quirk++)
		if (quirk->start <= address && address < quirk->end)
			act(quirk);

	remember(address);
}

/* A store of 32 bits that is not to the stack, as writel() makes one. */
static bool may_write_a_register(uint32_t opcode)
{
	if (is_32_bit)
		return (opcode & 0x0c500000) == 0x04000000 && (opcode >> 16 & 15) != 13;

	return (opcode & 0xfec00000) == 0xb8000000 && (opcode >> 5 & 31) != 31;
}

static void watch_stores(uint64_t id, struct block *block)
{
	for (size_t i = 0; i < qemu_plugin_tb_n_insns(block); i++) {
		struct insn *insn = qemu_plugin_tb_get_insn(block, i);
		uint32_t opcode = 0;

		qemu_plugin_insn_data(insn, &opcode, sizeof(opcode));
		if (may_write_a_register(opcode))
			qemu_plugin_register_vcpu_mem_cb(insn, after_store, TOUCHES_NO_REGISTERS,
							 ON_WRITES, NULL);
	}
}

static bool read_quirks(FILE *file)
{
	struct quirk quirk;
	char name[16];

	while (fscanf(file, "%15s %lx %lx %x %x", name, &quirk.start, &quirk.end, &quirk.first,
		      &quirk.second) == 5) {
		for (quirk.kind = 0; strcmp(name, kind_names[quirk.kind]);)
			if (++quirk.kind == KINDS)
				return false;

		if (quirk.start - WINDOW_START >= WINDOW_SIZE ||
		    quirk_count * sizeof(quirk) == sizeof(quirks))
			return false;

		if (quirk.kind == STARTS_AS)
			*reg(quirk.start) |= quirk.first;
		else
			quirks[quirk_count++] = quirk;
		act(&quirk);
		remember(quirk.start);
	}

	return feof(file);
}

static const char *value(const char *argument)
{
	return strchr(argument, '=') + 1;
}

int qemu_plugin_install(uint64_t id, const void *info, int argc, char **argv)
{
	FILE *quirk_file, *edid_file;

	if (argc != 4)
		return -1;

	window = mmap(NULL, WINDOW_SIZE, PROT_READ | PROT_WRITE, MAP_SHARED,
		      open(value(argv[0]), O_RDWR), WINDOW_START - RAM_START);
	before_store = calloc(WINDOW_SIZE, 1);
	quirk_file = fopen(value(argv[1]), "r");
	edid_file = fopen(value(argv[2]), "r");
	is_32_bit = !strcmp(value(argv[3]), "32");
	if (window == MAP_FAILED || !before_store || !quirk_file || !edid_file ||
	    !read_quirks(quirk_file) || !fread(edid, 1, sizeof(edid), edid_file))
		return -1;

	qemu_plugin_register_vcpu_tb_trans_cb(id, watch_stores);

	return 0;
}
