#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# kernel.sh NAME: build one of the virtual board's kernels, once, and print
# its build folder.
set -euo pipefail
shopt -s inherit_errexit
top=$(realpath "$(dirname "$0")/..")
# shellcheck source=scripts/cache.sh
. "$top/scripts/cache.sh"

seed=
arch=arm64 image=Image
case ${1:-} in
6.12) version=6.12 features="edp gcov hz100" ;;
debug) version=6.12 features="edp debug hz250" ;;
lvds-only) version=6.12 features="gcov hz100" seed=6.12 ;;
6.1) version=6.1 features="edp hz250" ;;
newest) version=newest features="edp hz250 shared-gpios" ;;
arm32) version=6.12 features="edp hz100" arch=arm image=zImage ;;
6.1-debug) version=6.1 features="edp debug hz250" ;;
newest-arm32) version=newest features="edp hz250 shared-gpios" arch=arm image=zImage ;;
*) die "unknown kernel '${1:-}': choose 6.12, 6.1, newest, arm32, debug, 6.1-debug, newest-arm32 \
or lvds-only" ;;
esac

name=$1 own=
if [ -n "${KSRC:-}" ] && [ "$version" = 6.12 ]; then
	name=${1/6.12/own} own=vendor
	[ $arch = arm ] || own+=" vendor-arm64"
fi

fragments=()
for feature in base board $arch $features $own; do
	fragments+=("$top/kunit/configs/$feature.config")
done

# Variables given to the calling make, such as KDIR or W, are not for this one.
unset MAKEFLAGS MFLAGS MAKELEVEL KBUILD_OUTPUT KBUILD_EXTMOD KCONFIG_CONFIG
export ARCH=$arch CROSS_COMPILE=aarch64-linux-gnu-
if [ $arch = arm ]; then
	"$top/scripts/setup.sh" arm32 >&2
	CROSS_COMPILE=arm-linux-gnueabihf-
fi

progress() {
	local line compiled=0
	while read -r line; do
		if [[ $line == CC* ]] && ((++compiled % 50 == 0)); then
			echo "  $compiled files compiled, ${SECONDS}s"
		fi
	done
}

# No BTF is made, and newer kernels complain if pahole comes or goes later.
build() {
	local make=(make -C "$source" O="$PWD" PAHOLE=none -j"$(nproc)") option
	echo "Building the '$1' kernel in $PWD (once; a few minutes)"
	if [ -n "$seed" ]; then
		# Only modules differ, so most of the other kernel's objects serve.
		seed=$("$top/scripts/kernel.sh" "$seed")
		tar -C "$seed" -c --format=posix --exclude=.complete --exclude='*.ko' . | tar -x
	fi
	"${make[@]}" -s tinyconfig >/dev/null
	"$source/scripts/kconfig/merge_config.sh" -m .config "${fragments[@]}" >/dev/null
	"${make[@]}" -s olddefconfig
	# Kconfig drops an option with an unmet dependency in silence.
	while read -r option; do
		grep -qx "$option" .config || die "$source cannot set $option"
	done < <(grep -h ^CONFIG_ "${fragments[@]}")
	"${make[@]}" $image modules | progress
}

source=$("$top/scripts/fetch.sh" source "$version")
key=$({
	echo "$source"
	"${CROSS_COMPILE}gcc" --version
	head -n 5 "$source/Makefile"
	[ -z "$own" ] || last_edit "$source"
	grep -h CONFIG_ "${fragments[@]}"
} | sha256sum | cut -c 1-12)
cached "$CACHE/kernel/$name-$key" build "$name"
