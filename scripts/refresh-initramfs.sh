#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# refresh-initramfs.sh RELEASE: DKMS runs this once it has installed the module.
# A kernel that is being installed has no initramfs yet, and makes one afterwards.
set -eu
PATH=$PATH:/usr/sbin:/sbin

[ -d "/lib/modules/$1" ] || exit 0
# DKMS runs depmod only after this script.
depmod "$1"
trap '"$(dirname "$0")/last-step.sh"' EXIT

[ -e "/boot/initrd.img-$1" ] || exit 0
# Armbian would link uInitrd to this initramfs, even if it boots another kernel.
boots=$(readlink /boot/Image || readlink /boot/zImage || true)
[ ! -L /boot/uInitrd ] || [ -z "$boots" ] || [ "${boots##*/}" = "vmlinuz-$1" ] || exit 0
# flash-kernel would then take the newest kernel, even one that has no initramfs yet.
# shellcheck disable=SC2016 # dpkg-query expands this
if command -v flash-kernel >/dev/null && dpkg-query --show --showformat='${db:Status-Status}\n' \
	'linux-image-*' 2>/dev/null | grep -Eq '^(half-|unpacked)'; then
	exit 0
fi
if command -v update-initramfs >/dev/null; then
	update-initramfs -u -k "$1"
elif command -v dracut >/dev/null; then
	# On a full disk, dracut deletes the file that it was told to write.
	dracut --force "/boot/.initrd.img-$1.new" "$1"
	mv "/boot/.initrd.img-$1.new" "/boot/initrd.img-$1"
fi
