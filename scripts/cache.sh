# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Sourced: the cache outside the checkout, and Debian downloads into it.

CACHE=$(realpath -m "${CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/panel-notebook}")

# The exit status for "this cannot be had here", which callers report as a skip.
UNAVAILABLE=77
KEYRING=/usr/share/keyrings/debian-archive-keyring.gpg

die() {
	echo "panel-notebook: $1" >&2
	exit "${2:-1}"
}

# cached DIR COMMAND...: unless DIR is complete, run COMMAND in an empty DIR.
# Prints DIR. The stamp comes last, so even a killed run is never trusted; a
# kernel build cannot be renamed into place, as it records its own path.
cached() {
	local dir=$1
	shift
	mkdir -p "$(dirname "$dir")"
	(
		flock 9
		[ ! -e "$dir/.complete" ] || exit 0
		trap '[ -e "$dir/.complete" ] || rm -rf "$dir"' EXIT
		trap 'exit 130' INT TERM HUP
		rm -rf "$dir"
		mkdir "$dir"
		cd "$dir" || exit
		"$@" >&2
		touch "$dir/.complete"
	) 9>"$dir.lock"
	echo "$dir"
}

# last_edit TREE: when a kernel tree's sources last changed, less what each build makes anew.
last_edit() {
	find "$1" \( -name .git -o -name generated -o -name '.*.[chS]' -o -name '*.mod.c' \) -prune -o \
		\( -name '*.[chS]' -o -name 'Kconfig*' -o -name Makefile \) -printf '%T@\n' | sort -n | tail -n 1
}

# apt_sources SUITE [AREA]: the machine's own Debian sources, or one suite from the same mirror.
apt_sources() {
	local suite=$1 keyring=$KEYRING
	if [ -n "${MIRROR:-}" ]; then
		echo "deb [signed-by=$keyring] $MIRROR ${suite:-trixie} main ${2:-}"
		return
	fi
	# shellcheck disable=SC2016 # apt expands these
	apt-get indextargets --format '$(REPO_URI) $(RELEASE) $(LABEL)' 'Origin: Debian' |
		while read -r uri release label; do
			if [ -z "$suite" ] || [ "$label" = Debian ]; then
				echo "deb [signed-by=$keyring] $uri ${suite:-$release} main ${2:-}"
			fi
		done | sort -u
}

# write_sources FILE SUITE [AREA]
write_sources() {
	apt_sources "${@:2}" >"$1"
	# shellcheck disable=SC2016 # apt expands this
	if [ ! -s "$1" ] && grep -qsx 'ID=debian' /etc/os-release &&
		[ -z "$(apt-get indextargets --format '$(ORIGIN)')" ]; then
		die "apt has no lists of packages yet: run apt-get update" $UNAVAILABLE
	elif [ ! -s "$1" ]; then
		die "the kernels and the guest come from Debian, and apt has no Debian source here: install \
debian-archive-keyring, and give MIRROR= the address of a Debian mirror" $UNAVAILABLE
	fi
	[ -e $KEYRING ] || die "no key to check Debian's packages with: install debian-archive-keyring" $UNAVAILABLE
}

# apt_open ARCH [SUITE [AREA]]: set up an apt in ./apt that leaves the system's alone.
apt_open() {
	command -v apt-get >/dev/null || die "no apt-get to download with" $UNAVAILABLE
	mkdir -p apt/lists/partial apt/archives/partial apt/empty
	touch apt/status
	write_sources apt/sources.list "${2:-}" "${3:-}"
	APT=(-o "Dir::State=$PWD/apt" -o "Dir::State::status=$PWD/apt/status"
		-o "Dir::Cache=$PWD/apt" -o "Dir::Etc::SourceList=$PWD/apt/sources.list"
		-o "Dir::Etc::SourceParts=$PWD/apt/empty" -o "APT::Sandbox::User=$(id -un)"
		-o "APT::Architecture=$1" -o "APT::Architectures=$1")
	apt-get "${APT[@]}" -qq --error-on=any update ||
		die "cannot read Debian's ${2:-package} index" $UNAVAILABLE
}

# apt_unpack PACKAGE...: download these, unpack them here, and note their versions.
apt_unpack() {
	echo "Downloading $*"
	(cd apt/archives && apt-get "${APT[@]}" -qq download "$@") ||
		die "cannot download $*" $UNAVAILABLE
	for deb in apt/archives/*.deb; do
		dpkg-deb -x "$deb" .
		dpkg-deb --show "$deb" >>.versions
		rm "$deb"
	done
}
