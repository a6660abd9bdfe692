# SPDX-License-Identifier: GPL-2.0
# Kbuild says what the module is made of; this file only gives the commands.

include drivers/version.mk

# Yocto passes KERNEL_SRC, and Buildroot KERNELDIR.
KDIR ?= $(or $(KERNEL_SRC),$(KERNELDIR),/lib/modules/$(shell uname -r)/build)
# Debian's Python modules are for Debian's Python, which may not lead PATH.
PYTHON ?= $(if $(wildcard /etc/debian_version),/usr/bin/python3,python3)
KERNEL ?= 6.12
export PYTHON

board-commands := demo test test-all test-debug bench mutate coverage
overlays := $(patsubst dt-bindings/%.dtso,build/dtbs/%.dtbo,$(wildcard dt-bindings/*.dtso))
# An overlay holds half of a link, which dtc would take for a broken one.
graph-checks-off := -Wno-graph_port -Wno-graph_endpoint

ifeq ($(wildcard $(KDIR)/Makefile),)
kbuild = $(error no kernel build tree at $(KDIR): install linux-headers-$(shell uname -r), or set KDIR)
else
kbuild = $(MAKE) -C $(KDIR) M=$(CURDIR)
endif

.PHONY: all modules modules_install clean dtbs deb lint version $(board-commands)
.DELETE_ON_ERROR:

all: modules

modules modules_install:
	+$(kbuild) $@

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

lint:
	@scripts/lint.sh

version:
	@echo $(nb-version)

$(board-commands):
	@scripts/setup.sh python
	@PYTHONPATH=scripts $(PYTHON) -m vboard $@ --kernel="$$KERNEL" --panel="$$PANEL" \
		--source="$$SOURCE" --only="$$ONLY"

export KERNEL
