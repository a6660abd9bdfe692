#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Runs in a story's root, and prints what the next boot would get. It shares nothing with the
# command: bash runs the boot script itself, with functions in the place of U-Boot's commands.
# shellcheck disable=SC2034,SC2154,SC2317 # the script uses and sets these
set -f
top='' prefix=/boot/ devtype=mmc devnum=0 distro_bootpart=1 fdtfile=acme/board.dtb
kernel_addr_r=kernel ramdisk_addr_r=initramfs fdt_addr_r=tree load_addr=other
! mountpoint -q /boot || top=/boot prefix=/

setenv() { printf -v "$1" %s "${*:2}"; }
test() { if [ "$1" = -e ]; then [ -e "$top${*: -1}" ]; else builtin test "$@"; fi; }
load() { [ -f "$top$4" ] && printf -v "$3" %s "$top$4"; }
fdt() { [ "$1" != apply ] || overlays_applied+=" $other"; }
env() {
	local line
	while IFS= read -r line; do
		[[ $line == [a-z]*=* ]] && setenv "${line%%=*}" "${line#*=}"
	done < <(sed -zn 1p "$other" | tr -d '\0' && echo)
}

booti() {
	[ -f "$kernel" ] && [ -f "$initramfs" ] && [ -f "$tree" ] || exit 1
	release=$(cat "$kernel")
	echo "kernel $release"
	echo "module $(modinfo -k "$release" -F version panel-notebook 2>/dev/null)"

	cp "$initramfs" /run/initramfs
	[[ $initramfs != */uInitrd* ]] || tail -c +65 "$initramfs" >/run/initramfs
	lsinitramfs /run/initramfs >/run/listed
	echo "initramfs $(sed -n 's,.*lib/modules/\([^/]*\)$,\1,p' /run/listed)"
	echo "early $(grep -c panel-notebook.ko /run/listed)"

	cp "$tree" /run/tree
	for overlay in $overlays_applied; do
		fdtoverlay -i /run/tree -o /run/tree "$overlay" || exit 1
	done
	echo "tree $(fdtget /run/tree / release)"
	echo "board $(fdtget /run/tree / model)"
	echo "panel $(fdtget /run/tree /panel compatible)"
	echo "extra $(fdtget /run/tree / extra 2>/dev/null)"
	exit 0
}

# flash-kernel picks the command by the machine that it runs on.
bootz() { booti; }
bootm() { booti; }

if [ -e /boot/extlinux/extlinux.conf ]; then
	while read -r key value; do
		case $key in
		label) [ -z "$kernel" ] || break ;;
		linux | kernel) kernel=$top$value ;;
		initrd) initramfs=$top$value ;;
		fdt) tree=$top$value ;;
		fdtdir) tree=${tree:-$top$value/$fdtfile} ;;
		fdtoverlays) for overlay in $value; do overlays_applied+=" $top$overlay"; done ;;
		esac
	done </boot/extlinux/extlinux.conf
	booti
fi
# shellcheck disable=SC1090 # less the image's header
. <(tail -c +73 /boot/boot.scr) | grep -v '^Booting'
exit "${PIPESTATUS[0]}"
