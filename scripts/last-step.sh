#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# The module has come or gone. If "panel-notebook install" is in use, have it give each kernel the
# right tree. Under dpkg, after-packages does that once, at the end.
hook=/etc/kernel/postrm.d/zzz-panel-notebook
[ -n "${DPKG_MAINTSCRIPT_PACKAGE:-}${DPKG_HOOK_ACTION:-}" ] || [ ! -x $hook ] || $hook
