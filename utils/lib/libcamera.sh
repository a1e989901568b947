# SPDX-License-Identifier: LGPL-2.1-or-later
# shellcheck shell=bash disable=SC2154
# Puts libcamera's source into subprojects/. Needs common.sh.

# shellcheck source=utils/lib/debian.sh
. "$source_dir/utils/lib/debian.sh"

libcamera_dir=$source_dir/subprojects/libcamera
oldest_libcamera=0.4.0
# Of the private copy.
libcamera_series=0.7

# Print the version that a libcamera tree declares.
libcamera_version() {
	sed -n "/^project(/,/)/s/^ *version *: *'\\(.*\\)'.*/\\1/p" "$1/meson.build" 2>/dev/null
}

# at_least VERSION OTHER
at_least() {
	[ -n "$1" ] && printf '%s\n' "$2" "$1" | sort -VC
}

is_libcamera() {
	[ -d "$1/include/libcamera" ] && at_least "$(libcamera_version "$1")" $oldest_libcamera
}

# Print the newest installed libcamera: its package, its source package and the version of that.
installed_libcamera() {
	local architecture

	architecture=${DEB_HOST_ARCH:-$(dpkg --print-architecture 2>/dev/null)} || return
	dpkg-query -W -f '${db:Status-Status} ${binary:Package} ${source:Package} ${source:Version}\n' \
		"libcamera[0-9]*:$architecture" 2>/dev/null | sed -n 's/^installed //p' | sort -V | tail -n 1 | grep .
}

# Print the name that the library in a package gives its version, without the "v".
installed_name() {
	python3 "$source_dir/utils/lib/libcamera_version.py" "$(dpkg -L "$1" | grep -m 1 '/libcamera\.so\.')" |
		sed 's/^v//' | grep .
}

fetch_libcamera() {
	local version

	version=$(private_apt cache showsrc --only-source libcamera |
		sed -n "s/^Version: \\($libcamera_series\\..*\\)/\\1/p" | sort -V | tail -n 1)
	[ -n "$version" ] || { echo "This suite has no libcamera $libcamera_series" >&2; return 1; }
	private_apt get source --download-only "libcamera=$version"
}

# Print the path of a cached tarball from Debian, after fetching it if need be.
libcamera_tarball() {
	debian_download "libcamera_$libcamera_series.*.orig.tar.?z" fetch_libcamera deb-src unstable testing trixie-backports
}

# adopt_libcamera ORIGIN [NAME]: put the tree that has been prepared in its place.
adopt_libcamera() {
	local new=$libcamera_dir.part

	# Without a name of its own, libcamera would take one from our repository.
	if [ -n "${2:-}" ] || { [ ! -e "$new/.git" ] && [ ! -e "$new/.tarball-version" ]; }; then
		echo "${2:-$(libcamera_version "$new")}" >"$new/.tarball-version"
	fi
	echo "$1" >"$new/.padwalk-origin"
	rm -rf "$libcamera_dir"
	mv "$new" "$libcamera_dir"
}

libcamera_origin() {
	cat "$libcamera_dir/.padwalk-origin" 2>/dev/null || echo private
}

# Meson's configuration writes into a subproject, so a user's tree is copied.
copy_libcamera() {
	is_libcamera "$1" ||
		die "$1 is not libcamera $oldest_libcamera or later: its meson.build declares '$(libcamera_version "$1")'"
	say "Using libcamera from $1"
	rm -rf "$libcamera_dir.part"
	mkdir "$libcamera_dir.part"
	tar -C "$1" --exclude-tag-all=build.ninja -c . | tar -C "$libcamera_dir.part" -x
	adopt_libcamera given
}

unpack_libcamera() {
	rm -rf "$libcamera_dir.part"
	mkdir "$libcamera_dir.part"
	tar -C "$libcamera_dir.part" --strip-components=1 -xf "$1" || die "cannot unpack $1; delete it and try again"
	adopt_libcamera private "$(libcamera_version "$libcamera_dir.part")"
}

# Fails, and says why, unless the source of the installed libcamera is in place afterwards.
use_installed_libcamera() {
	local package source version name

	if ! read -r package source version < <(installed_libcamera); then
		say "No libcamera is installed from a package"
		return 1
	fi
	if ! name=$(installed_name "$package"); then
		say "Cannot tell which version the library in $package is"
		return 1
	fi
	if ! at_least "$name" $oldest_libcamera; then
		say "The installed libcamera, $name, is older than $oldest_libcamera"
		return 1
	fi

	if [ "$(libcamera_origin)" != "installed $version" ]; then
		rm -rf "$libcamera_dir.part"
		if ! unpack_source_package "$source=$version" "$libcamera_dir.part"; then
			say "apt's sources have no $source $version; if you have that source, name it with --libcamera DIR"
			return 1
		fi
		adopt_libcamera "installed $version" "$name"
	fi
	say "Building for the installed libcamera, from the source package $source $version"
}

# need_libcamera [CHECKOUT]: a tree that was named stays until another is, or until it is deleted.
need_libcamera() {
	local tarball

	if [ -n "${1:-}" ]; then
		copy_libcamera "$1"
	elif is_libcamera "$libcamera_dir" && [ "$(libcamera_origin)" = given ]; then
		say "Using the libcamera that was named before; delete $libcamera_dir to choose anew"
	elif use_installed_libcamera; then
		return
	elif is_libcamera "$libcamera_dir" && [ "$(libcamera_origin)" = private ]; then
		say "Using a private libcamera, $(libcamera_version "$libcamera_dir")"
	elif tarball=$(libcamera_tarball); then
		unpack_libcamera "$tarball"
		say "Using a private libcamera, $(libcamera_version "$libcamera_dir")"
	else
		say "Debian's source package is not to be had; trying libcamera's own repository"
		need_packages git ca-certificates
		rm -rf "$libcamera_dir"
		(cd "$source_dir" && timeout 300 meson subprojects download libcamera >&2) || true
		is_libcamera "$libcamera_dir" || die "cannot get libcamera $libcamera_series.
Tried: Debian's source packages through apt's mirrors, and subprojects/libcamera.wrap.
Get its source some other way, and name the directory with --libcamera DIR."
	fi
}

# Print the installed package, if any, that holds the very libcamera whose source is in place.
matching_package() {
	local package name

	read -r package _ < <(installed_libcamera) || return
	name=$(cd "$libcamera_dir" && utils/gen-version.sh "" "$PWD") || return
	[ "$(installed_name "$package")" = "$name" ] && echo "$package"
}
