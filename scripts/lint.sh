#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Every linter, over all of the code. Any remark fails.
set -euo pipefail
cd "$(dirname "$0")/.."
unset MAKEFLAGS MFLAGS MAKELEVEL
scripts/setup.sh python lint
kernel=$(scripts/kernel.sh 6.12)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

silent() {
	local said
	if ! said=$("$@" 2>&1) || [ -n "$said" ]; then
		echo "$said"
		return 1
	fi
}

checkpatch() {
	# It learns the kernel's own mixed-case names from its headers. Our binding is not there.
	silent "$kernel/source/scripts/checkpatch.pl" --no-tree --strict --terse --show-types \
		--root="$kernel/source" --no-summary --ignore UNDOCUMENTED_DT_STRING -f "$@"
}

# checkpatch and kbuild both leave files where they run.
cp -r --parents Kbuild dkms.conf drivers/*.mk drivers/{,*/}*.[ch] kunit scripts/vboard/*.c \
	"$scratch"

echo "checkpatch"
cd "$scratch"
checkpatch drivers/{,*/}*.[ch]
# QEMU's plugin is no kernel code.
checkpatch --ignore PREFER_KERNEL_TYPES,COMPLEX_MACRO scripts/vboard/*.c
# The tests build on several kernels, and name fields and loops through macros.
checkpatch --ignore LINUX_VERSION_CODE,CONSTANT_COMPARISON,MACRO_ARG_REUSE \
	--ignore MACRO_ARG_UNUSED,MACRO_ARG_PRECEDENCE \
	kunit/*.[ch] kunit/board/*.[ch]

echo "sparse and W=1"
for folder in . kunit kunit/board; do
	silent make -s -j"$(nproc)" -C "$kernel" M="$scratch/$folder" \
		ARCH=arm64 CROSS_COMPILE=aarch64-linux-gnu- W=1 C=1 modules
done
silent "$kernel/source/scripts/kernel-doc" -none drivers/{,*/}*.h

echo "shellcheck"
cd "$OLDPWD"
shellcheck -x .ci/run scripts/panel-notebook scripts/*.sh scripts/packaging/*.sh \
	scripts/packaging/debian/{*.postinst,*.prerm,kernel-hook} kunit/board/*init \
	scripts/panel_notebook/install/{after-packages,initramfs-hooks/*} scripts/tests/upgrades/*.sh

cd scripts
echo "flake8"
"${PYTHON:-python3}" -m flake8 .
echo "mypy"
"${PYTHON:-python3}" -m mypy --cache-dir="$scratch/mypy" panel_notebook vboard
