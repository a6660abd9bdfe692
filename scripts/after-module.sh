#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# after-module.sh RELEASE VERSION: DKMS runs this once it has installed the module.
# It notes which headers the module was built against, and refreshes the initramfs.
set -eu
PATH=$PATH:/usr/sbin:/sbin

[ -d "/lib/modules/$1" ] || exit 0
# DKMS runs depmod only after this script.
depmod "$1"
trap '"$(dirname "$0")/last-step.sh"' EXIT

# after-packages builds the module again when this package changes. DKMS deletes the note.
if owner=$(dpkg-query --search "$(realpath "/lib/modules/$1/build/Makefile")" 2>/dev/null); then
	for log in /var/lib/dkms/panel-notebook/"$2/$1"/*/log; do
		[ ! -d "$log" ] || dpkg-query --show "${owner%%[:,]*}" >"${log%/*}/headers-package"
	done
fi

# A kernel that is being installed has no initramfs yet, and makes one afterwards.
[ -e "/boot/initrd.img-$1" ] || exit 0
# Armbian's hook would give this initramfs to the kernel that boots, even if that is another. Its
# uInitrd is a header and a copy, and on FAT no link tells whose.
if [ -e /boot/uInitrd ] && grep -qs uInitrd /etc/initramfs/post-update.d/*; then
	cmp -s -i 64:0 /boot/uInitrd "/boot/initrd.img-$1" || exit 0
fi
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
