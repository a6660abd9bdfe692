#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# headers-hint.sh [RELEASE [ROOT]]: how to get a kernel's headers on this system.
release=${1:-$(uname -r)}
root=${2:-}

# value FILE NAME, of a file of assignments
value() { sed -n "s/^$2=[\"']\{0,1\}\([^\"']*\).*/\1/p" "$root$1" 2>/dev/null; }

family=" $(value /etc/os-release ID) $(value /etc/os-release ID_LIKE) "

if [ -e "$root/etc/armbian-release" ]; then
	# A release such as 6.18.8-current-rockchip64 names the branch; older ones leave it to the file.
	flavour=$(echo "$release" | sed -E 's/^[^-]*(-rc[0-9]+)?-//')
	case $flavour in
	*-*) ;;
	*) flavour=$(value /etc/armbian-release BRANCH | grep . || echo current)-$flavour ;;
	esac
	echo "apt install linux-headers-$flavour"
	exit
fi

case $family in
*" fedora "* | *" rhel "*) echo "dnf install kernel-devel-$release" ;;
*" arch "*)
	# Arch Linux ARM's generic kernels name their machine in the release.
	case $release in
	*-aarch64-ARCH) kernel=linux-aarch64 ;;
	*-armv7-ARCH) kernel=linux-armv7 ;;
	*-rpi*) kernel=linux-rpi ;;
	*) kernel=linux ;;
	esac
	echo "pacman -S $(cat "$root/usr/lib/modules/$release/pkgbase" 2>/dev/null || echo $kernel)-headers"
	;;
*" debian "* | *" ubuntu "*)
	# Raspberry Pi OS had one package for all its kernels, whose releases end in a plus.
	if [ -e "$root/etc/rpi-issue" ] && [ "$release" != "${release%+}" ]; then
		echo "apt install raspberrypi-kernel-headers"
	else
		# The flavour's package brings each later kernel's headers too.
		flavour=$(echo "$release" | sed -E 's/^[^-]*(-[0-9][^-]*)?-?//')
		case $flavour in
		arm64* | armmp* | rt-* | rpi-* | raspi | generic | amd64)
			echo "apt install linux-headers-$release linux-headers-$flavour" ;;
		*) echo "apt install linux-headers-$release" ;;
		esac
	fi
	;;
*) echo "install your system's package for Linux $release" ;;
esac
