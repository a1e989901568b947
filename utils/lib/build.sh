# SPDX-License-Identifier: LGPL-2.1-or-later
# shellcheck shell=bash disable=SC2154,SC2034
# Sets up and builds padwalk. Needs common.sh.

# shellcheck source=utils/lib/libcamera.sh
. "$source_dir/utils/lib/libcamera.sh"

# libcamera's generators need Debian's Python, whatever comes first on PATH.
export PATH=/usr/bin:$PATH

build_packages=(g++ meson ninja-build pkgconf openssl debian-archive-keyring dpkg-dev
	python3-jinja2 python3-ply python3-yaml
	libevent-dev libgnutls28-dev libudev-dev libyaml-dev
	libcli11-dev libeigen3-dev libhwy-dev libjpeg-dev libpng-dev libraw-dev libtiff-dev libyuv-dev nlohmann-json3-dev
	zlib1g-dev)
test_packages=(libbenchmark-dev libgtest-dev libexif-dev liblbfgs-dev libraw-bin ffmpeg graphviz git netpbm
	libgstreamer1.0-dev libgstreamer-plugins-base1.0-dev
	gstreamer1.0-tools gstreamer1.0-plugins-base gstreamer1.0-plugins-base-apps gstreamer1.0-plugins-good)
# With these, libcamera builds its bindings, which takes minutes.
python_packages=(pybind11-dev python3-dev python3-numpy)

lab_packages() {
	"$source_dir/utils/lab/build-kernel" --packages
}

libcamera_identity() {
	libcamera_origin
	libcamera_version "$libcamera_dir"
}

same_libcamera() {
	[ ! -f "$build_dir/padwalk-libcamera" ] || [ "$(cat "$build_dir/padwalk-libcamera")" = "$(libcamera_identity)" ]
}

# configure [MESON OPTION]...: Meson looks for optional packages only when it
# sets up, so a directory is set up anew once more of them are installed.
configure() {
	local stamp=$build_dir/padwalk-setup wanted

	# Another libcamera has other options, and files that may be older than their objects.
	if ! same_libcamera; then
		say "libcamera has changed; building anew"
		rm -rf "$build_dir"/{build.ninja,meson-private,src,subprojects,test}
	fi

	wanted="$* $(dpkg-query -W -f '${Package}:${db:Status-Abbrev}' "${test_packages[@]}" "${python_packages[@]}" \
		2>/dev/null || true)"
	[ ! -f "$build_dir/build.ninja" ] || [ "$(cat "$stamp" 2>/dev/null)" != "$wanted" ] || return 0

	say "Configuring $build_dir"
	if [ -f "$build_dir/build.ninja" ]; then
		meson configure --clearcache "$build_dir"
		set -- --reconfigure "$@"
	fi
	meson setup "$@" "$build_dir" "$source_dir" | tail -n 40 >&2
	[ "${PIPESTATUS[0]}" = 0 ] || die "Meson failed; see $build_dir/meson-logs/meson-log.txt"
	echo "$wanted" >"$stamp"
	libcamera_identity >"$build_dir/padwalk-libcamera"
}

# compile [TARGET]...
compile() {
	say "Building"
	ninja -C "$build_dir" -j "$(nproc)" "$@" >&2 || die "the build failed"
}

# start_lab_build [OPTION]...: kernels build beside our code, as neither keeps
# every core busy all the time. Builds of the same kernel take turns.
lab_builds=()
start_lab_build() {
	"$source_dir/utils/lab/build-kernel" "$@" &
	lab_builds+=($!)
}

finish_lab_builds() {
	local build

	for build in "${lab_builds[@]}"; do
		wait "$build" || die "the lab could not be built"
	done
	lab_builds=()
}
