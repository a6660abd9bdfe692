#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# in-tree.sh TREE: add the driver, its schema and its suites to a kernel's
# source, or bring them up to date there.
set -euo pipefail
top=$(realpath "$(dirname "$0")/..")
# shellcheck source=scripts/cache.sh
. "$top/scripts/cache.sh"

PANELS=drivers/gpu/drm/panel
BINDINGS=Documentation/devicetree/bindings/display/panel
KCONFIG_LINE="source \"$PANELS/notebook/drivers/Kconfig\""
# shellcheck disable=SC2016 # for make
MAKE_LINE='obj-$(CONFIG_DRM_PANEL_NOTEBOOK) += notebook/'

tree=${1:-}
tree=${tree/#\~\//$HOME/}
[ -n "$tree" ] || die "name the kernel's source: make in-tree KSRC=~/linux"
for needed in "$PANELS/Kconfig" "$PANELS/Makefile" "$PANELS/panel-lvds.c" "$BINDINGS"; do
	[ -e "$tree/$needed" ] || die "$tree is not a kernel's whole source: it has no $needed"
done
cd "$tree"
version=$(awk '/^(VERSION|PATCHLEVEL) =/ { printf "%s%s", dot, $3; dot = "." }' Makefile)
printf '6.1\n%s\n' "$version" | sort -VC || die "$tree is Linux $version; the driver needs 6.1"
grep -q '^endmenu' $PANELS/Kconfig || die "$tree/$PANELS/Kconfig has no menu to add to"
if [ ! -w $PANELS ] || [ ! -w $BINDINGS ]; then
	die "cannot write to $tree: run this as its owner"
fi

# Each file is made aside and then renamed, so that a failure leaves the tree whole.
draft=$(mktemp -d "$PWD/$PANELS/.notebook.XXXXXX")
trap 'rm -rf "$draft"' EXIT
mkdir "$draft/notebook"
(cd "$top" && cp --parents Kbuild dkms.conf drivers/Kconfig drivers/*.mk drivers/{,*/}*.[ch] \
	kunit/Kbuild kunit/.kunitconfig kunit/*.[ch] "$draft/notebook")
rm -f "$draft"/notebook/kunit/*.mod.c
cp "$top/dt-bindings/panel-notebook.yaml" "$draft"

grep -qxF "$KCONFIG_LINE" $PANELS/Kconfig ||
	awk 1 $PANELS/Kconfig | tac | sed "0,/^endmenu/s||&\\n\\n$KCONFIG_LINE\\n|" | tac >"$draft/Kconfig"
grep -qxF "$MAKE_LINE" $PANELS/Makefile ||
	{ awk 1 $PANELS/Makefile; echo "$MAKE_LINE"; } >"$draft/Makefile"

[ ! -e $PANELS/notebook ] || mv $PANELS/notebook "$draft/old"
mv "$draft/notebook" $PANELS
mv "$draft/panel-notebook.yaml" $BINDINGS
for edited in Makefile Kconfig; do
	[ ! -e "$draft/$edited" ] || mv "$draft/$edited" $PANELS
done
echo "Added $PANELS/notebook to $tree. Set CONFIG_DRM_PANEL_NOTEBOOK to y or m."
