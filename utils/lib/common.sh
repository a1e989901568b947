# SPDX-License-Identifier: LGPL-2.1-or-later
# shellcheck shell=bash
# Messages, directories and package installation for the scripts in utils/.

source_dir=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
# shellcheck disable=SC2034
build_dir=${PADWALK_BUILD_DIR:-$source_dir/build}
# shellcheck disable=SC2034
cache_dir=${XDG_CACHE_HOME:-$HOME/.cache}/padwalk

say() {
	printf '==> %s\n' "$*" >&2
}

die() {
	printf '%s: %s\n' "${0##*/}" "$*" >&2
	exit 1
}

# Install those of the named Debian packages that are missing.
need_packages() {
	local package missing=() as_root=()

	command -v dpkg-query >/dev/null ||
		die "this is not a Debian system; install the equivalents of: $*"
	for package; do
		[ "$(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null)" = installed ] ||
			missing+=("$package")
	done
	[ ${#missing[@]} -gt 0 ] || return 0

	if [ "$(id -u)" -ne 0 ]; then
		command -v sudo >/dev/null ||
			die "run as root: apt-get install ${missing[*]}"
		as_root=(sudo)
	fi
	say "Installing${as_root:+ with sudo}: ${missing[*]}"
	local apt=("${as_root[@]}" env DEBIAN_FRONTEND=noninteractive
		apt-get -q -o DPkg::Lock::Timeout=600)
	"${apt[@]}" update >&2 || say "apt-get update failed; trying the lists at hand"
	"${apt[@]}" install -y --no-install-recommends "${missing[@]}" >&2 ||
		die "could not install: ${missing[*]}"
}
