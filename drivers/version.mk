# SPDX-License-Identifier: GPL-2.0
# The version stands in dkms.conf, and only this reads it. Scripts ask "make version".

nb-version := $(shell sed -n 's/^PACKAGE_VERSION="\(.*\)".*/\1/p' $(dir $(lastword $(MAKEFILE_LIST)))../dkms.conf)
