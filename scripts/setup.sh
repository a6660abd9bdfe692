#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# setup.sh GROUP...: install the Debian packages that these groups need.
set -euo pipefail
PATH=$PATH:/usr/sbin:/sbin
MAX_LOCK_WAIT_S=1800

# Each is PACKAGE=PROOF, where the proof is a command, py:MODULE or a header.
declare -A groups=(
	[python]="python3=python3"
	[dtc]="device-tree-compiler=dtc"
	[text]="python3-charset-normalizer=py:charset_normalizer"
	[adapt]="@python @text @dtc python3-libfdt=py:libfdt"
	[install]="@adapt zstd=zstd"
	[check]="@python @text python3-numpy=py:numpy"
	[kernel]="make=make gcc=gcc libc6-dev=stdio.h gcc-aarch64-linux-gnu=aarch64-linux-gnu-gcc
		flex=flex bison=bison bc=bc perl=perl xz-utils=xz"
	[arm32]="gcc-arm-linux-gnueabihf=arm-linux-gnueabihf-gcc"
	[board]="@kernel @dtc qemu-system-arm=qemu-system-aarch64 cpio=cpio kmod=depmod"
	[test]="@install @check python3-pytest=py:pytest python3-pytest-xdist=py:xdist python3-yaml=py:yaml
		python3-jsonschema=py:jsonschema python3-rfc3987=py:rfc3987 python3-ruamel.yaml=py:ruamel.yaml
		sigrok-cli=sigrok-cli gcovr=gcovr"
	[bench]="@adapt @check git=git sigrok-cli=sigrok-cli time=time"
	[lint]="@kernel @check git=git sparse=sparse shellcheck=shellcheck python3-flake8=py:flake8
		python3-mypy=py:mypy"
	[deb]="build-essential=g++ dpkg-dev=dpkg-buildpackage debhelper=dh dh-dkms=dh_dkms @dtc"
	[ship]="@deb dkms=dkms fakeroot=fakeroot lintian=lintian git=git pahole=pahole libelf1=pahole
		@arm32 mmdebstrap=mmdebstrap"
	[system]="@board @test @ship qemu-user-static=qemu-aarch64-static
		binfmt-support=update-binfmts arch-test=arch-test uidmap=newuidmap
		e2fsprogs=mke2fs fdisk=sfdisk qemu-utils=qemu-img u-boot-qemu=u-boot-qemu
		python3-pexpect=py:pexpect"
)

has_apt() { command -v apt-get >/dev/null && command -v dpkg-query >/dev/null; }

present() {
	if has_apt; then
		[ "$(dpkg-query -W -f '${db:Status-Status}\n' "$1" 2>/dev/null | head -n 1)" = installed ]
		return
	fi
	case $2 in
	py:*) "${PYTHON:-python3}" -c "import ${2#py:}" 2>/dev/null ;;
	*.h) [ -e "/usr/include/$2" ] ;;
	*) command -v "$2" >/dev/null ;;
	esac
}

missing=()
collect() {
	local entry
	for entry in ${groups[$1]}; do
		if [[ $entry == @* ]]; then
			collect "${entry#@}"
		elif ! present "${entry%=*}" "${entry#*=}"; then
			missing+=("${entry%=*}")
		fi
	done
}

for group; do
	collect "$group"
done
[ ${#missing[@]} -gt 0 ] || exit 0

if ! has_apt; then
	echo "panel-notebook: no apt here; install your system's packages for: ${missing[*]}" >&2
	exit 1
fi

as_root=()
if [ "$(id -u)" != 0 ]; then
	if ! command -v sudo >/dev/null; then
		echo "panel-notebook: no sudo here; as root, run: apt-get install ${missing[*]}" >&2
		exit 1
	fi
	as_root=(sudo)
fi

echo "Installing${as_root:+ through sudo}: ${missing[*]}"

# Another apt, such as unattended-upgrades, may be at work. apt's own timeout is only for dpkg's
# lock, and not for those of its lists and its downloads.
apt_when_free() {
	local log status=0 waited=
	log=$(mktemp)
	until "${as_root[@]}" env LC_ALL=C DEBIAN_FRONTEND=noninteractive apt-get -qq "$@" 2>"$log"; do
		if ! grep -q 'Could not get lock' "$log" || [ $SECONDS -ge $MAX_LOCK_WAIT_S ]; then
			status=1
			break
		fi
		[ -n "$waited" ] || echo "Waiting for another apt to end"
		waited=yes
		sleep 1
	done
	cat "$log" >&2
	rm "$log"
	return $status
}

apt_when_free update
apt_when_free -y --no-install-recommends install "${missing[@]}"
