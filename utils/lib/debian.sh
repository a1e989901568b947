# SPDX-License-Identifier: LGPL-2.1-or-later
# shellcheck shell=bash disable=SC2154
# Downloads from suites of Debian other than the installed one. Needs common.sh.

downloads_dir=$cache_dir/downloads

installed_suite() {
	sed -n 's/^VERSION_CODENAME=//p' /etc/os-release
}

# Print the addresses of Debian's archive that apt is configured with.
debian_mirrors() {
	# shellcheck disable=SC2016
	apt-get indextargets --format '$(REPO_URI)' 'Origin: Debian' 'Label: Debian' | awk '!seen[$0]++'
}

# Print how this system's apt is told to reach its mirrors, for the apt of a new system.
mirror_settings() {
	apt-config dump Acquire::{Check-Date,Check-Valid-Until,http,https}
}

# private_apt get|cache ARGUMENT...: apt with its lists in the current
# directory, so that the system's apt never learns of the other suite.
private_apt() {
	"apt-$1" -q -o "Dir::Etc::SourceList=$PWD/sources.list" -o Dir::Etc::SourceParts=/dev/null \
		-o "Dir::State::Lists=$PWD/lists" -o Dir::State::status=/dev/null -o "Dir::Cache=$PWD/cache" \
		-o "APT::Sandbox::User=$(id -un)" -o APT::Update::Error-Mode=any \
		-o Acquire::Languages=none "${@:2}"
}

# download_from MIRROR deb|deb-src SUITE FETCH PATTERN
download_from() (
	work=$(mktemp -d "$downloads_dir/part.XXXXXX") || exit
	trap 'rm -rf "$work"' EXIT
	cd "$work" || exit
	mkdir -p lists/partial cache/archives/partial
	echo "$2 [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] $1 $3 main" >sources.list
	# shellcheck disable=SC2086
	private_apt get update && "$4" && mv $5 "$downloads_dir"
)

newest_download() {
	compgen -G "$downloads_dir/$1" | sort -V | tail -n 1 | grep .
}

# debian_download PATTERN FETCH deb|deb-src SUITE...: print the path of the
# cached file that matches PATTERN. If there is none, the function FETCH gets it
# with private_apt, from the first suite that has it.
debian_download() (
	pattern=$1 fetch=$2 type=$3

	! newest_download "$pattern" || exit 0
	mkdir -p "$downloads_dir" || exit
	# Another build may be fetching the same, or updating apt's lists.
	exec {lock}>"$downloads_dir/lock"
	flock "$lock"
	! newest_download "$pattern" || exit 0

	[ -n "$(debian_mirrors)" ] || update_package_lists
	for suite in "${@:4}"; do
		for mirror in $(debian_mirrors); do
			say "Fetching ${pattern%%_*} from Debian $suite"
			download_from "$mirror" "$type" "$suite" "$fetch" "$pattern" >&2 && break 2
		done
	done
	newest_download "$pattern"
)

# as_source_entries FILE: print apt's sources in FILE, for source packages instead of binaries.
as_source_entries() {
	sed -E '/^[[:space:]]*deb-src[[:space:]]/d; s/^[[:space:]]*deb[[:space:]]/deb-src /; s/^Types:.*/Types: deb-src/I' "$1"
}

# unpack_source_package NAME=VERSION DIR: from the archives that apt knows, with
# the distribution's patches. apt's own configuration needs no deb-src line.
unpack_source_package() (
	work=$(mktemp -d) || exit
	trap 'rm -rf "$work"' EXIT
	cd "$work" || exit
	mkdir -p lists/partial cache/archives/partial parts

	list='' parts=''
	eval "$(apt-config shell list Dir::Etc::SourceList/f parts Dir::Etc::SourceParts/d)"
	touch sources.list
	[ ! -f "$list" ] || as_source_entries "$list" >sources.list
	for file in "$parts"*.list "$parts"*.sources; do
		[ ! -f "$file" ] || as_source_entries "$file" >"parts/${file##*/}"
	done

	# Many third-party archives have no sources, which must not hide those that do.
	options=(-o "Dir::Etc::SourceParts=$PWD/parts")
	private_apt get "${options[@]}" update >&2 || true
	private_apt get "${options[@]}" source --only-source --download-only "$1" >&2 && dpkg-source -x ./*.dsc "$2" >&2
)
