# SPDX-License-Identifier: LGPL-2.1-or-later
# shellcheck shell=bash disable=SC2154
# Puts libcamera's source into subprojects/. Needs common.sh.

libcamera_dir=$source_dir/subprojects/libcamera
libcamera_series=0.7

# Print the version that a libcamera tree declares.
libcamera_version() {
	sed -n "/^project(/,/)/s/^ *version *: *'\\(.*\\)'.*/\\1/p" "$1/meson.build" 2>/dev/null
}

is_libcamera() {
	[[ $(libcamera_version "$1") == "$libcamera_series".* ]]
}

# Print the addresses of Debian's archive that apt is configured with.
debian_mirrors() {
	# shellcheck disable=SC2016
	apt-get indextargets --format '$(REPO_URI)' 'Origin: Debian' 'Label: Debian' | awk '!seen[$0]++'
}

# download_libcamera MIRROR DIR: leave the upstream tarball in DIR. The lists
# are private, so the system's apt never learns of unstable.
download_libcamera() {
	local apt=(apt-get -q -o "Dir::Etc::SourceList=$2/sources.list" -o Dir::Etc::SourceParts=/dev/null
		-o "Dir::State::Lists=$2/lists" -o "Dir::Cache=$2/cache" -o "APT::Sandbox::User=$(id -un)"
		-o APT::Update::Error-Mode=any)
	local version

	mkdir -p "$2"/{lists/partial,cache/archives/partial}
	echo "deb-src [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] $1 unstable main" >"$2/sources.list"
	"${apt[@]}" update >&2 || return

	version=$(apt-cache "${apt[@]:2}" showsrc --only-source libcamera |
		sed -n "s/^Version: \\($libcamera_series\\..*\\)/\\1/p" | sort -V | tail -n 1)
	[ -n "$version" ] || { echo "Debian unstable has no libcamera $libcamera_series" >&2; return 1; }
	(cd "$2" && "${apt[@]}" source --download-only "libcamera=$version" >&2)
}

# Print the path of a cached tarball from Debian, after fetching it if need be.
libcamera_tarball() {
	local downloads=$cache_dir/downloads mirror work

	mkdir -p "$downloads" || return
	if ! compgen -G "$downloads/libcamera_$libcamera_series.*" >/dev/null; then
		[ -n "$(debian_mirrors)" ] || update_package_lists
		for mirror in $(debian_mirrors); do
			say "Fetching libcamera's source from Debian unstable"
			work=$(mktemp -d)
			download_libcamera "$mirror" "$work" && mv "$work"/libcamera_*.orig.tar.?z "$downloads"
			rm -rf "$work"
			! compgen -G "$downloads/libcamera_$libcamera_series.*" >/dev/null || break
		done
	fi

	compgen -G "$downloads/libcamera_$libcamera_series.*" | sort -V | tail -n 1 | grep .
}

# Meson's configuration writes into a subproject, so a user's tree is copied.
copy_libcamera() {
	is_libcamera "$1" ||
		die "$1 is not libcamera $libcamera_series: its meson.build declares '$(libcamera_version "$1")'"
	say "Using libcamera from $1"
	rm -rf "$libcamera_dir.part"
	mkdir "$libcamera_dir.part"
	tar -C "$1" --exclude-tag-all=build.ninja -c . | tar -C "$libcamera_dir.part" -x
	rm -rf "$libcamera_dir"
	mv "$libcamera_dir.part" "$libcamera_dir"
}

unpack_libcamera() {
	rm -rf "$libcamera_dir.part"
	mkdir "$libcamera_dir.part"
	tar -C "$libcamera_dir.part" --strip-components=1 -xf "$1" || die "cannot unpack $1; delete it and try again"
	# Without this, libcamera would take its version from our repository.
	libcamera_version "$libcamera_dir.part" >"$libcamera_dir.part/.tarball-version"
	rm -rf "$libcamera_dir"
	mv "$libcamera_dir.part" "$libcamera_dir"
}

# need_libcamera [CHECKOUT]
need_libcamera() {
	local tarball

	if [ -n "${1:-}" ]; then
		copy_libcamera "$1"
	elif is_libcamera "$libcamera_dir"; then
		return
	elif tarball=$(libcamera_tarball); then
		unpack_libcamera "$tarball"
	else
		say "Debian's source package is not to be had; trying libcamera's own repository"
		need_packages git ca-certificates
		rm -rf "$libcamera_dir"
		(cd "$source_dir" && timeout 300 meson subprojects download libcamera >&2) || true
		is_libcamera "$libcamera_dir" || die "cannot get libcamera $libcamera_series.
Tried: Debian unstable's source package through apt's mirrors, and subprojects/libcamera.wrap.
Get its source some other way, and name the directory with --libcamera DIR."
	fi
}
