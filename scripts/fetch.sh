#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Fetch one thing from Debian into the cache, once, and print its folder.
#
#   fetch.sh source VERSION           a kernel source tree; KSRC= stands for 6.12
#   fetch.sh source newest|between    the newest in the backports, or the oldest there
#   fetch.sh headers VERSION ARCH     its newest header package, usable as KDIR
#   fetch.sh stock arm64|armmp        Debian's own 6.12: image, modules, trees and headers
#   fetch.sh stock arm64 newest       the same of the newest in the backports
#   fetch.sh qemu                     a QEMU that is new enough for the i.MX8MP
#   fetch.sh debian                   a disk with Debian for arm64, and a newer kernel to install
#   fetch.sh root bookworm|trixie     that Debian's package tools in a folder, for this machine
#   fetch.sh packages VERSION SUITE   that Debian's kernel packages, unpacked and without their bulk
#   fetch.sh userland arm64|armhf     the guest's busybox and modetest
#   fetch.sh python arm64|armhf       the guest's Python, for panel-notebook status
#   fetch.sh dt-schema                the programs that check a schema and a tree
#   fetch.sh versions SECONDS         prints the versions of all that was taken since that time
set -euo pipefail
shopt -s inherit_errexit
# shellcheck source=scripts/cache.sh
. "$(dirname "$0")/cache.sh"

self=$(realpath "$0")
PATH=$PATH:/usr/sbin:/sbin
NEWEST_SUITE=trixie-backports
QEMU_SUITE=bookworm-backports

# open_for VERSION ARCH: Debian 13 lacks Linux 6.1, and Debian 12 has 6.12 only among its
# security updates, which a minimal system may not list.
open_for() {
	local -A home=([6.1]=bookworm [6.12]=trixie)
	if [ "$1" = newest ]; then
		apt_open "$2" $NEWEST_SUITE
		return
	fi
	apt_open "$2"
	apt-cache "${APT[@]}" pkgnames "linux-kbuild-$1" | grep -E "^linux-kbuild-$1(\.|$)" >/dev/null ||
		apt_open "$2" "${home[$1]:-}"
}

fetch_source() {
	local package=linux-source-$1 order=
	if [ "$1" = newest ] || [ "$1" = between ]; then
		[ "$1" = newest ] || order=-r
		apt_open amd64 $NEWEST_SUITE
		package=$(apt-cache "${APT[@]}" pkgnames linux-source- | sort -V $order | tail -n 1)
		[ -n "$package" ] || die "$NEWEST_SUITE has no kernel source" $UNAVAILABLE
	elif [[ $1 == 6.* ]]; then
		open_for "$1" amd64
	else
		apt_open amd64 $NEWEST_SUITE
	fi
	apt_unpack "$package"
	echo "Unpacking $package"
	tar -xf "usr/src/$package.tar.xz"
	mv "$package" linux
	rm -rf apt usr
}

# kbuild refuses to build elsewhere from a tree that was built in place.
clean_copy() {
	echo "Making a clean copy of $1, which stays as it is"
	mkdir linux
	local entries=("$1"/*)
	cp -al "${entries[@]}" linux 2>/dev/null || cp -a --remove-destination "${entries[@]}" linux
	# An exported KBUILD_OUTPUT would have this clean the user's own build.
	env -i PATH="$PATH" make -s -C linux ARCH=arm64 mrproper
	rm -rf linux/arch/*/include/generated
}

depends() {
	apt-cache "${APT[@]}" depends "$1" | awk -v want="^$2" '/Depends:/ && $2 ~ want {print $2}'
}

# latest_headers VERSION FLAVOUR [image]: that package's name. The meta-package may name a release
# that has left the mirror, and a signed image comes some days after its headers.
latest_headers() {
	apt-cache "${APT[@]}" pkgnames "linux-${3:-headers}-" | sed "s/-image-/-headers-/" |
		grep -E "^linux-headers-${1/newest/[0-9]+}\..*[0-9]-$2$" | sort -V | tail -n 1 ||
		die "Debian has no $2 headers for Linux $1" $UNAVAILABLE
}

# image_packages HEADERS: a newer kernel's image comes in several packages.
image_packages() {
	echo "${1/headers/image}"
	depends "${1/headers/image}" 'linux-(base|binary|modules)-[0-9]'
}

# fetch_headers VERSION FLAVOUR [image]
fetch_headers() {
	local headers common kbuild parts=()
	open_for "$1" "${2/armmp/armhf}"
	headers=$(latest_headers "$@")
	common=$(depends "$headers" linux-headers-)
	kbuild=$(depends "$headers" linux-kbuild-)
	[ -z "${3:-}" ] || mapfile -t parts < <(image_packages "$headers")
	apt_unpack "$headers" "$common" "${parts[@]}"
	# Kbuild's own programs run on this machine, whatever the target.
	open_for "$1" "$(dpkg --print-architecture)"
	apt_unpack "$kbuild"
	sed -i "s|\([ =]\)/usr/src/|\1$PWD/usr/src/|" "usr/src/$headers/Makefile"
	# They name their own release's compiler, which this machine may lack.
	sed -i 's/gcc-[0-9]\+/gcc/' "usr/src/$headers/.kernelvariables"
	ln -s "usr/src/$headers" linux
	rm -rf apt
}

fetch_stock() {
	local release source target=(ARCH=arm64 CROSS_COMPILE=aarch64-linux-gnu-)
	[ "$1" = arm64 ] || target=(ARCH=arm CROSS_COMPILE=arm-linux-gnueabihf-)
	fetch_headers "$2" "$1" image
	[ -d lib/modules ] || ln -s usr/lib lib
	release=$(ls lib/modules)
	ln -s "$(find . -name 'vmlinuz*')" vmlinuz
	ln -s "usr/lib/linux-image-$release" dtbs
	depmod -b . "$release"

	# The packaged modpost miscounts a 32-bit device table, and the newest needs a newer libc.
	if [ "$1" = armmp ] || [ "$2" = newest ]; then
		source=$(KSRC='' "$self" source "$2")
		env -i PATH="$PATH" make -s -C "$source" O="$PWD/prepared" "${target[@]}" \
			tinyconfig prepare0 >/dev/null
		cp --remove-destination prepared/scripts/mod/modpost linux/scripts/mod/modpost
		rm -rf prepared
	fi
}

# It runs unpacked, on the libraries that the installed QEMU has brought.
fetch_qemu() {
	apt_open "$(dpkg --print-architecture)" $QEMU_SUITE
	apt_unpack qemu-system-arm
	rm -rf apt
}

# What a board's image would have, and what our packages depend on, as the guest has no network.
DEBIAN_PACKAGES=(systemd-sysv udev dbus sudo initramfs-tools zstd u-boot-menu brightnessctl weston
	dkms python3-libfdt python3-numpy python3-charset-normalizer device-tree-compiler)
DEBIAN_SERVICE=$(dirname "$self")/../kunit/board/system-test.service

fetch_debian() {
	local version old new
	umask 022
	arch-test arm64 >/dev/null ||
		die "this machine cannot run arm64 programs: as root, run update-binfmts --enable" $UNAVAILABLE
	for version in 6.1 6.12; do
		mkdir "$version"
		(cd "$version" && fetch_headers "$version" arm64)
	done
	old=$(basename "$(realpath 6.1/linux)")
	new=$(basename "$(realpath 6.12/linux)")

	write_sources sources.list ""
	mkdir -p files/etc/{initramfs-tools/conf.d,systemd/system} files/usr/share/initramfs-tools/modules.d
	echo "/dev/vda1 / ext4 defaults 0 0" >files/etc/fstab
	cp "$DEBIAN_SERVICE" files/etc/systemd/system
	# Under emulation, an initramfs with most of Debian's modules takes a quarter of an hour.
	echo MODULES=list >files/etc/initramfs-tools/conf.d/modules
	printf '%s\n' virtio_mmio virtio_blk crc32c_generic ext4 \
		>files/usr/share/initramfs-tools/modules.d/root-disk
	tar -cf files.tar --owner=0 --group=0 -C files etc usr

	# shellcheck disable=SC2016 # the hooks' shell expands $1
	mmdebstrap --variant=apt --architectures=arm64 \
		--include="${DEBIAN_PACKAGES[*]} $old ${old/headers/image}" \
		--essential-hook='tar-in files.tar /' \
		--customize-hook='chroot "$1" systemctl enable system-test' \
		--customize-hook="chroot \"\$1\" apt-get -qq --download-only --no-install-recommends \
			-o Dir::Cache::Archives=/opt install $new ${new/headers/image}" \
		"" root.tar sources.list

	truncate -s 6G disk.img
	echo "start=1MiB, bootable" | sfdisk -q disk.img
	mkdir root
	fakeroot sh -ec 'tar -xf root.tar -C root; mke2fs -q -t ext4 -E offset=1048576 -d root disk.img 5G'
	rm -rf root root.tar files files.tar sources.list
}

# What our packages, the earlier releases' and the bootloaders' tools depend on, as a story has no network.
ROOT_PACKAGES=(dkms initramfs-tools python3-libfdt python3-numpy python3-charset-normalizer
	python3-svgwrite device-tree-compiler u-boot-tools rsync devio mtd-utils ucf systemd grub2-common
	pahole zstd)
# Each story installs one of these, from /opt. flash-kernel is all shell, and packaged only for arm.
ROOT_BOOTLOADERS=(u-boot-menu flash-kernel raspi-firmware systemd-boot)

fetch_root() {
	umask 022
	write_sources sources.list "$1"
	mmdebstrap --quiet --variant=apt --include="${ROOT_PACKAGES[*]}" --dpkgopt=force-unsafe-io \
		"" root sources.list
	apt_open arm64 "$1" non-free-firmware
	(cd root/opt && apt-get "${APT[@]}" -qq download "${ROOT_BOOTLOADERS[@]}")
	dpkg-query --root=root --show dpkg apt dkms initramfs-tools >.versions
	find root/opt -name '*.deb' -exec dpkg-deb --show {} ';' >>.versions
	rm -rf apt sources.list
}

# fetch_packages VERSION SUITE: a folder for each package, with its control files and its layout.
fetch_packages() {
	local headers names name
	umask 022
	apt_open arm64 "$2"
	headers=$(latest_headers "$1" arm64 image)
	mapfile -t names < <(image_packages "$headers" && depends "$headers" 'linux-(headers|kbuild)-')
	names+=("$headers" linux-base)
	echo "Downloading ${names[*]}"
	(cd apt/archives && apt-get "${APT[@]}" -qq download "${names[@]}") ||
		die "cannot download ${names[*]}" $UNAVAILABLE
	mv apt/archives/linux-base_*.deb linux-base.deb
	for deb in apt/archives/*.deb; do
		name=$(dpkg-deb --field "$deb" Package)
		mkdir "$name"
		dpkg-deb --fsys-tarfile "$deb" | tar -x -C "$name" --exclude='*/modules/*/kernel/*' \
			--exclude='*/include/*' --exclude='*/linux-headers-*/arch' --exclude='*/scripts/*' \
			--exclude='*.dtb' --exclude='*.dtbo' --exclude=vmlinux
		find "$name" -type f -size +1000k -exec truncate -s 0 {} +
		dpkg-deb --control "$deb" "$name/DEBIAN"
		dpkg-deb --show "$deb" >>.versions
	done
	rm -rf apt
}

fetch_userland() {
	local triplet=aarch64-linux-gnu
	[ "$1" = arm64 ] || triplet=arm-linux-gnueabihf
	apt_open "$1"
	apt_unpack busybox-static libdrm-tests libdrm2 libc6
	mkdir -p root/bin root/lib
	# Debian 13's packages have all their files under /usr.
	[ -e bin/busybox ] || { rm -rf bin lib && ln -s usr/bin usr/lib .; }
	cp bin/busybox usr/bin/modetest root/bin
	cp -L lib/$triplet/{ld-linux-*,libc.so.6,libm.so.6} usr/lib/$triplet/libdrm.so.2 root/lib
	find . -mindepth 1 -maxdepth 1 ! -name root ! -name .versions -exec rm -rf {} +
}

fetch_python() {
	local python
	apt_open "$1"
	python=$(depends python3-minimal 'python3[.]')
	python=${python%-minimal}
	apt_unpack "$python-minimal" "lib$python-minimal" "lib$python-stdlib" libc6 libexpat1 zlib1g libgcc-s1
	mkdir -p root/lib root/usr/bin root/usr/lib
	cp "usr/bin/$python" root/usr/bin/python3
	cp -r "usr/lib/$python" root/usr/lib
	find . -regex '.*-linux-gnu[a-z]*/\(ld-linux-.*\|lib\(c\|m\|z\|expat\|gcc_s\)\.so\.[0-9]\)' \
		-exec cp -L {} root/lib ';'
	# An emulated guest would take long to compile what it imports.
	"${PYTHON:-python3}" -m compileall -qq --invalidation-mode unchecked-hash root/usr/lib
	find . -mindepth 1 -maxdepth 1 ! -name root ! -name .versions -exec rm -rf {} +
}

# Debian 13 has it only among its backports. It is all Python, so it runs unpacked.
fetch_dt_schema() {
	command -v apt-get >/dev/null || die "no apt-get: install dtschema, for dt-validate" $UNAVAILABLE
	apt_open amd64
	apt-cache "${APT[@]}" pkgnames dt-schema | grep -x dt-schema >/dev/null || apt_open amd64 $NEWEST_SUITE
	apt_unpack dt-schema
	rm -rf apt
}

case ${1:-} in
source)
	if [ -n "${KSRC:-}" ] && [ "$2" = 6.12 ]; then
		# Some shells leave the tilde in "make KSRC=~/linux" alone.
		KSRC=${KSRC/#\~\//$HOME/}
		[ -f "$KSRC/scripts/kconfig/merge_config.sh" ] ||
			die "KSRC=$KSRC is not a kernel source tree"
		dir=$(realpath "$KSRC")
		if [ -e "$dir/.config" ] || [ -e "$dir/include/config" ]; then
			key=$(echo "$dir $(last_edit "$dir")" | sha256sum | cut -c 1-12)
			dir=$(cached "$CACHE/source/own-$key" clean_copy "$dir")/linux
		fi
		echo "$dir"
		exit
	fi
	[ -e "$CACHE/source/$2/.complete" ] || command -v apt-get >/dev/null ||
		die "no apt-get to fetch Linux $2 with; KSRC= takes a source tree" $UNAVAILABLE
	dir=$(cached "$CACHE/source/$2" fetch_source "$2")
	echo "$dir/linux"
	;;
headers)
	dir=$(cached "$CACHE/headers/$2-$3" fetch_headers "$2" "$3")
	echo "$dir/linux"
	;;
stock)
	dir=$(cached "$CACHE/stock-$2${3:+-$3}" fetch_stock "$2" "${3:-6.12}")
	echo "$dir"
	;;
qemu)
	if qemu-system-aarch64 -M help | grep imx8mp-evk >/dev/null; then
		dirname "$(command -v qemu-system-aarch64)"
		exit
	fi
	dir=$(cached "$CACHE/qemu" fetch_qemu)
	echo "$dir/usr/bin"
	;;
debian)
	key=$(echo "${DEBIAN_PACKAGES[*]}" | cat - "$DEBIAN_SERVICE" | sha256sum | cut -c 1-12)
	dir=$(cached "$CACHE/debian-$key" fetch_debian)
	echo "$dir"
	;;
root)
	key=$(echo "${ROOT_PACKAGES[*]} ${ROOT_BOOTLOADERS[*]}" | sha256sum | cut -c 1-12)
	dir=$(cached "$CACHE/root-$2-$key" fetch_root "$2")
	echo "$dir/root"
	;;
packages)
	cached "$CACHE/packages/$2-$3" fetch_packages "$2" "$3"
	;;
userland)
	if [ -n "${GUEST_ROOT:-}" ]; then
		for program in busybox modetest; do
			[ -x "$GUEST_ROOT/bin/$program" ] ||
				die "GUEST_ROOT=$GUEST_ROOT has no bin/$program"
		done
		realpath "$GUEST_ROOT"
		exit
	fi
	[ -e "$CACHE/userland-$2/.complete" ] || command -v apt-get >/dev/null ||
		die "no apt-get: set GUEST_ROOT= to a folder with $2 bin/busybox, bin/modetest and their lib/"
	dir=$(cached "$CACHE/userland-$2" fetch_userland "$2")
	echo "$dir/root"
	;;
python)
	dir=$(cached "$CACHE/python-$2" fetch_python "$2")
	echo "$dir/root"
	;;
dt-schema)
	cached "$CACHE/dt-schema" fetch_dt_schema
	;;
versions)
	# Each use of a folder writes its lock anew.
	[ ! -d "$CACHE" ] || find "$CACHE" -maxdepth 2 -name '*.lock' -newermt "@$2" |
		while read -r lock; do
			[ ! -e "${lock%.lock}/.versions" ] || tr '\t' ' ' <"${lock%.lock}/.versions"
		done | sort -u
	;;
*)
	die "no such thing to fetch: ${1:-}; the head of $0 lists them"
	;;
esac
