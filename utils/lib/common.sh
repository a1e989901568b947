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

# apt_as_root ARGUMENT...
apt_as_root() {
	local as_root=()

	if [ "$(id -u)" -ne 0 ]; then
		command -v sudo >/dev/null || die "run as root: apt-get $*"
		say "Running with sudo: apt-get $*"
		as_root=(sudo)
	fi
	"${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get -q -o DPkg::Lock::Timeout=600 "$@" >&2
}

update_package_lists() {
	apt_as_root update || say "apt-get update failed; trying the lists at hand"
}

# Install those of the named Debian packages that are missing.
need_packages() {
	local package missing=()

	command -v dpkg-query >/dev/null ||
		die "this is not a Debian system; install the equivalents of: $*"
	for package; do
		[[ $(dpkg-query -W -f ' ${db:Status-Status}' "$package" 2>/dev/null) == *' installed'* ]] ||
			missing+=("$package")
	done
	[ ${#missing[@]} -gt 0 ] || return 0

	say "Installing: ${missing[*]}"
	update_package_lists
	apt_as_root install -y --no-install-recommends "${missing[@]}" || die "could not install: ${missing[*]}"
}
