#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Build the two Debian packages into build/, from a scratch copy of the tree.
set -euo pipefail
cd "$(dirname "$0")/../.."
scripts/setup.sh deb

unset MAKEFLAGS MFLAGS MAKELEVEL
version=$(make -s version)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

mkdir "$scratch/source"
cp -r --parents Kbuild Makefile README.md dkms.conf Documentation dt-bindings \
	drivers/*.mk drivers/{,*/}*.[ch] scripts/{headers-hint,last-step,after-module}.sh \
	scripts/panel-notebook scripts/panel_notebook/{,*/,*/*/}*.py \
	scripts/panel_notebook/install/{after-packages,initramfs-hooks} "$scratch/source"
cp -r scripts/packaging/debian "$scratch/source"
cat >"$scratch/source/debian/changelog" <<EOF
panel-notebook ($version) unstable; urgency=medium

  * Release $version.

 -- $(sed -n 's/^Maintainer: //p' scripts/packaging/debian/control)  $(date -R -d "@${SOURCE_DATE_EPOCH:-$(date +%s)}")
EOF

if ! (cd "$scratch/source" && dpkg-buildpackage -b -uc -us) >"$scratch/log" 2>&1; then
	cat "$scratch/log" >&2
	exit 1
fi
mkdir -p build
mv "$scratch"/*.deb build/
echo "build/panel-notebook-tools_${version}_all.deb"
echo "build/panel-notebook-dkms_${version}_all.deb"
