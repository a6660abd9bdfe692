#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# judge.sh [RELEASE]: runs in a story's root, and prints what the next boot would get, or that
# kernel's entry in the menu. It shares nothing with the command: bash runs the boot script itself,
# with functions in the place of U-Boot's commands.
# shellcheck disable=SC2034,SC2154,SC2317 # the script uses and sets these
set -f
top='' prefix=/boot/ devtype=mmc devnum=0 distro_bootpart=1 fdtfile=acme/board.dtb
kernel_addr_r=kernel ramdisk_addr_r=initramfs fdt_addr_r=tree load_addr=other
! mountpoint -q /boot || top=/boot prefix=/

setenv() { printf -v "$1" %s "${*:2}"; }
test() { if [ "$1" = -e ]; then [ -e "$top${*: -1}" ]; else builtin test "$@"; fi; }
load() { [ -f "$top$4" ] && printf -v "$3" %s "$top$4"; }
fdt() { [ "$1" != apply ] || apply "$other"; }
apply() { fdtoverlay -i "$tree" -o /run/merged "$1" 2>/dev/null && tree=/run/merged; }
env() {
	local line
	while IFS= read -r line; do
		[[ $line == [a-z]*=* ]] && setenv "${line%%=*}" "${line#*=}"
	done < <(sed -zn 1p "$other" | tr -d '\0' && echo)
}

booti() {
	[ -f "$kernel" ] && [ -f "$initramfs" ] || exit 1
	read -r _ _ release _ <"$kernel"
	echo "kernel $release"
	echo "module $(modinfo -k "$release" -F version panel-notebook 2>/dev/null)"

	cp "$initramfs" /run/initramfs
	[[ $initramfs != */uInitrd* ]] || tail -c +65 "$initramfs" >/run/initramfs
	lsinitramfs /run/initramfs >/run/listed
	echo "initramfs $(sed -n 's,.*lib/modules/\([^/]*\)$,\1,p' /run/listed)"
	echo "early $(grep -c panel-notebook.ko /run/listed)"

	[ "$tree" != firmware ] || { echo "tree firmware" && exit 0; }
	cp "$tree" /run/tree || exit 1
	echo "tree $(fdtget /run/tree / release)"
	echo "board $(fdtget /run/tree / model)"
	echo "panel $(fdtget /run/tree /panel compatible)"
	echo "extra $(fdtget /run/tree / extra 2>/dev/null)"
	exit 0
}

# flash-kernel picks the command by the machine that it runs on.
bootz() { booti; }
bootm() { booti; }

# Takes the lines of one entry, in the words of extlinux.conf, GRUB or systemd-boot.
boot_entry() {
	while read -r key value rest; do
		case $key in
		linux | kernel) kernel=$top$value ;;
		initrd) initramfs=$top$value ;;
		fdt | devicetree) tree=$top$value ;;
		fdtdir) tree=$top$value/$fdtfile ;;
		fdtoverlays) for overlay in $value $rest; do apply "$top$overlay" || exit 1; done ;;
		esac
	done
	booti
}

# first_entry START FILE: of those that name the wanted kernel
wanted=${1:-}
first_entry() {
	awk -v RS="$1" -v wanted="$wanted" 'NR > 1 && index($0 " ", wanted " ") { print; exit }' "$2"
}

if [ -e /boot/extlinux/extlinux.conf ]; then
	boot_entry < <(first_entry '(^|\n)label ' /boot/extlinux/extlinux.conf)
elif [ -e /boot/grub/grub.cfg ]; then
	tree=firmware
	boot_entry < <(first_entry "menuentry '" /boot/grub/grub.cfg)
elif [ -d /efi/loader/entries ]; then
	tree=firmware top=/efi
	boot_entry <"$(find /efi/loader/entries -name "*$wanted.conf" | sort -V | tail -n 1)"
elif [ -e /boot/firmware/config.txt ]; then
	top=/boot/firmware/ tree=/boot/firmware/bcm2711-rpi-4-b.dtb
	boot_entry < <(sed 's/=/ /; s/^initramfs/initrd/; s/^device_tree/fdt/' ${top}config.txt)
fi
# shellcheck disable=SC1090 # less the image's header
. <(tail -c +73 /boot/boot.scr) | grep -v '^Booting'
exit "${PIPESTATUS[0]}"
