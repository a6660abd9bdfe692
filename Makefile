# SPDX-License-Identifier: GPL-2.0
# Kbuild says what the module is made of; this file only gives the commands.

include drivers/version.mk

# Yocto passes KERNEL_SRC. Many hand-written recipes pass KERNELDIR.
KDIR ?= $(or $(KERNEL_SRC),$(KERNELDIR),/lib/modules/$(shell uname -r)/build)
# Debian's Python modules are for Debian's Python, which may not lead PATH.
PYTHON ?= $(if $(wildcard /etc/debian_version),/usr/bin/python3,python3)
KERNEL ?= 6.12
DEPMOD ?= depmod
export PYTHON

board-commands := demo kunit test test-all test-debug test-repeats test-system bench mutate coverage survey
overlays := $(patsubst dt-bindings/%.dtso,build/dtbs/%.dtbo,$(wildcard dt-bindings/*.dtso))
# An overlay holds half of a link, which dtc would take for a broken one.
graph-checks-off := -Wno-graph_port -Wno-graph_endpoint
kernel-output = $(or $(O),$(KBUILD_OUTPUT),$(KDIR))
release = $(shell cut -d '"' -f 2 $(kernel-output)/include/generated/utsrelease.h 2>/dev/null)
depmod = PATH="$$PATH:/usr/sbin:/sbin" $(DEPMOD) $(addprefix -b ,$(INSTALL_MOD_PATH)) $(release) || \
	echo "panel-notebook: the module is installed; run depmod on the board before modprobe" >&2

ifeq ($(wildcard $(KDIR)/Makefile),)
kbuild = $(error no kernel build tree at $(KDIR): set KDIR, or get the headers: $(shell scripts/headers-hint.sh))
else
kbuild = $(MAKE) -C $(KDIR) M=$(CURDIR)
endif

.PHONY: all modules modules_install clean dtbs deb in-tree lint manual version $(board-commands)
.DELETE_ON_ERROR:

all: modules

modules:
	+$(kbuild) $@

# Without a System.map, as in Debian's headers, kbuild skips depmod, and modprobe finds nothing.
# A build system that names the folder itself runs depmod later.
modules_install:
	+$(kbuild) $@
ifeq ($(wildcard $(kernel-output)/System.map)$(MODLIB),)
	@$(if $(release),$(depmod))
endif
ifeq ($(INSTALL_MOD_PATH)$(MODLIB),)
	@scripts/last-step.sh
endif

clean:
	rm -rf build
	+$(if $(wildcard $(KDIR)/Makefile),$(kbuild) clean)

dtbs: $(overlays)

build/dtbs/%.dtbo: dt-bindings/%.dtso $(wildcard dt-bindings/*.dtsi)
	@command -v dtc >/dev/null || { echo "no dtc: install device-tree-compiler" >&2; exit 1; }
	@mkdir -p $(@D)
	dtc -@ $(graph-checks-off) -I dts -O dtb -o $@ $<

deb:
	@scripts/packaging/deb.sh

in-tree:
	@scripts/in-tree.sh "$$KSRC"

lint:
	@scripts/lint.sh

manual:
	@PYTHONPATH=scripts $(PYTHON) -m vboard.manual

version:
	@echo $(nb-version)

$(board-commands):
	@scripts/setup.sh python
	@PYTHONPATH=scripts $(PYTHON) -m vboard $@ --kernel="$$KERNEL" --panel="$$PANEL" \
		--source="$$SOURCE" --only="$$ONLY" --board="$$BOARD" --choices="$$CHOICES" \
		--monitor="$$MONITOR" --without="$$WITHOUT" --edids="$$EDIDS"

export KERNEL
