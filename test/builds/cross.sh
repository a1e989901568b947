# SPDX-License-Identifier: LGPL-2.1-or-later
# shellcheck shell=bash
# shellcheck disable=SC2154
# After lib.sh: fetches Debian's libraries for the architecture "$1" into "$root", and writes cross.ini.

case ${1:-} in
arm64) triplet=aarch64-linux-gnu cpu=aarch64 ;;
armhf) triplet=arm-linux-gnueabihf cpu=arm ;;
*) die "name arm64 or armhf" ;;
esac

need_packages "${build_packages[@]}" "g++-$triplet" mmdebstrap qemu-user
need_libcamera ""

suite=$(installed_suite)
libraries=(libstdc++6 libatomic1 libcli11-dev libeigen3-dev libgtest-dev libhwy-dev libjpeg-dev libpng-dev libraw-dev
	libtiff-dev libyaml-dev libyuv-dev nlohmann-json3-dev zlib1g-dev)
root=$cache_dir/sysroots/$1-$(echo "$suite ${libraries[*]}" | sha256sum | cut -c 1-12)
if [ ! -d "$root" ]; then
	rm -rf "$root.part"
	mkdir -p "$root.part"
	mmdebstrap --variant=extract --architectures="$1" --include="${libraries[*]}" --skip=check/qemu \
		"$suite" "$root.part" "deb $(debian_mirrors | sed -n 1p) $suite main"
	find "$root.part" -type l -lname '/*' | while read -r link; do
		ln -sfnr "$root.part$(readlink "$link")" "$link"
	done
	mv "$root.part" "$root"
fi

cat >cross.ini <<END
[binaries]
c = ['$triplet-gcc', '--sysroot=$root']
cpp = ['$triplet-g++', '--sysroot=$root']
ar = '$triplet-ar'
strip = '$triplet-strip'
pkgconfig = 'pkg-config'
exe_wrapper = ['qemu-$cpu', '-L', '$root']

[properties]
sys_root = '$root'
pkg_config_libdir = ['$root/usr/lib/$triplet/pkgconfig', '$root/usr/lib/pkgconfig', '$root/usr/share/pkgconfig']

[host_machine]
system = 'linux'
cpu_family = '$cpu'
cpu = '$cpu'
endian = 'little'
END
