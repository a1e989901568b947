# SPDX-License-Identifier: LGPL-2.1-or-later
# shellcheck shell=bash
# Builds the lab's kernel and modules in the cache. Needs common.sh.
#
# There is one build tree per source, used under a lock. What comes out of it
# is kept per configuration, so a run that finds its files takes no lock.

# shellcheck disable=SC2154
lab_dir=$source_dir/utils/lab
# shellcheck source=utils/lab/source.sh
. "$lab_dir/source.sh"

lab_packages=(gcc libc6-dev make flex bison bc libelf-dev lz4 xz-utils perl
	debian-archive-keyring device-tree-compiler qemu-system-x86 busybox-static udev v4l-utils)
# Our own modules are this one, and those whose names begin with it.
stand_in=padwalk-lab

digest() {
	sha256sum | cut -c 1-12
}

# Set kernel_source, kernel_home, kernel_out and stand_in_out for the chosen kernel.
select_kernel() {
	local home_key revision=

	[ "$(uname -m)" = x86_64 ] || die "the lab runs the host's programs, so it needs an x86-64 host"
	need_packages "${lab_packages[@]}"
	if [ -n "$own_tree" ]; then
		home_key=$own_tree
		# A user's tree may have been edited since the last run.
		revision=$(find "$own_tree" -name .git -prune -o -type f -printf '%T@ %s %P\n' | digest)
	else
		need_kernel_archive
		home_key=$(stat -c '%s %Y' "$kernel_archive")
	fi

	kernel_home=$cache_dir/lab/linux-$(digest <<<"$home_key $(gcc -dumpfullversion)")
	kernel_source=${own_tree:-$kernel_home/source}
	kernel_out=$kernel_home/out-$({
		echo "$revision"
		grep ^CONFIG "$lab_dir/kernel.config"
		grep -v '^.\*' "$lab_dir/streams-parameter.h"
	} | digest)
	stand_in_out=$kernel_out/stand-in-$(cat "$lab_dir"/stand-in/* | digest)
	mkdir -p "$stand_in_out" || die "cannot write to $cache_dir"
}

# The caller's compiler and make settings are meant for other code. Without
# TCP/IP, recent 6.12 kernels call a function from dead code that they lack.
kernel_make() {
	env -i PATH=/usr/bin:/bin KBUILD_BUILD_VERSION=1 KBUILD_BUILD_TIMESTAMP=@0 \
		KBUILD_BUILD_USER=lab KBUILD_BUILD_HOST=padwalk \
		make -C "$kernel_source" O="$kernel_home/build" ARCH=x86_64 \
		CFLAGS_request_sock.o=-D__reqsk_free=machine_halt \
		CFLAGS_v4l2-subdev.o="-include ../streams-parameter.h" \
		-j "$(nproc)" "$@" >>"$kernel_home/log" 2>&1 && return

	tail -n 30 "$kernel_home/log" >&2
	die "the kernel build failed; see $kernel_home/log"
}

# Every camera driver that kernel.config does not name becomes a module.
wanted_config() {
	find "$kernel_source"/drivers/media/{i2c,platform} -name Kconfig -exec \
		awk '$1 ~ /^(menu)?config$/ { name = $2 }
		     $1 == "tristate" && NF > 1 { print "CONFIG_" name }' {} + |
		grep -vwFf <(grep -o '^CONFIG_[^=]*' "$lab_dir/kernel.config") |
		sed 's/$/=m/'
	cat "$lab_dir/kernel.config"
}

# copy_if_changed FILE DIR: spares make a rebuild.
copy_if_changed() {
	cmp -s "$1" "$2/${1##*/}" || cp "$1" "$2"
}

# Take the build tree, until unlock_tree, and bring it to our configuration.
lock_tree() {
	exec {tree_lock}>"$kernel_home/lock"
	if ! flock -n "$tree_lock"; then
		say "Waiting for another build of the lab kernel"
		flock "$tree_lock"
	fi
	: >"$kernel_home/log"

	[ "$(readlink "$kernel_home/current")" != "$kernel_out" ] ||
		[ ! -f "$kernel_out/bzImage" ] || return 0

	rm -f "$kernel_home/current"
	[ -n "$own_tree" ] || unpack_kernel "$kernel_source"
	copy_if_changed "$lab_dir/streams-parameter.h" "$kernel_home"
	say "Building Linux $kernel_version for the lab (minutes, the first time); log: $kernel_home/log"
	wanted_config >"$kernel_home/wanted.config"
	kernel_make KCONFIG_ALLCONFIG="$kernel_home/wanted.config" allnoconfig
	kernel_make bzImage
	kernel_make modules_prepare
	publish "$kernel_home/build/arch/x86/boot/bzImage" "$kernel_out/bzImage"
	ln -s "$kernel_out" "$kernel_home/current"
}

unlock_tree() {
	exec {tree_lock}>&-
}

# publish FILE PATH
publish() {
	cp "$1" "$2.part"
	mv "$2.part" "$2"
}

need_kernel() {
	[ ! -f "$kernel_out/bzImage" ] || return 0
	lock_tree
	unlock_tree
}

# module_target NAME: the path under which Kbuild knows a module.
module_target() {
	local makefile

	makefile=$(grep -rlE --include Makefile "^obj-.*[[:space:]]$1\.o([[:space:]]|$)" \
		"$kernel_source"/{drivers/{media,staging/media,mux,phy,video,i2c,base,usb},lib} | head -n 1)
	[ -n "$makefile" ] || die "the kernel has no module called $1"
	makefile=${makefile#"$kernel_source/"}
	echo "${makefile%/*}/$1.ko"
}

# module_file NAME: where need_modules leaves it.
module_file() {
	case $1 in
	"$stand_in"*) echo "$stand_in_out/$1.ko" ;;
	*) echo "$kernel_out/$1.ko" ;;
	esac
}

build_kernel_modules() {
	local name target targets=()

	for name; do
		target=$(module_target "$name")
		targets+=("$target")
	done
	say "Building modules of Linux $kernel_version: $*"
	# Modules of an earlier call are unknown to modpost; insmod resolves them.
	kernel_make KBUILD_MODPOST_WARN=1 "${targets[@]}"
	for target in "${targets[@]}"; do
		publish "$kernel_home/build/$target" "$kernel_out/${target##*/}"
	done
}

# make_external DIR [VARIABLE=VALUE]...: build the modules of a directory outside the tree.
make_external() {
	# Kbuild looks there for the kernel's symbols.
	cp "$kernel_home/build/"{vmlinux,Module}.symvers
	kernel_make M="$1" KBUILD_MODPOST_WARN=1 "${@:2}" modules
}

build_stand_in_modules() {
	local work=$kernel_home/stand-in file name

	say "Building the lab's stand-in hardware: $*"
	mkdir -p "$work"
	for file in "$lab_dir"/stand-in/*; do
		copy_if_changed "$file" "$work"
	done
	make_external "$work" LAB_MODULES="$*"
	for name; do
		publish "$work/$name.ko" "$stand_in_out/$name.ko"
	done
}

# Set theirs and ours to those of the named modules that are yet to be built.
find_missing_modules() {
	local name

	theirs=() ours=()
	for name; do
		case $name in
		"$stand_in"*) [ -f "$stand_in_out/$name.ko" ] || ours+=("$name") ;;
		*) [ -f "$kernel_out/$name.ko" ] || theirs+=("$name") ;;
		esac
	done
}

# need_modules NAME...
need_modules() {
	local theirs ours

	find_missing_modules "$@"
	[ $((${#theirs[@]} + ${#ours[@]})) -gt 0 ] || return 0

	lock_tree
	find_missing_modules "$@"
	[ ${#theirs[@]} = 0 ] || build_kernel_modules "${theirs[@]}"
	[ ${#ours[@]} = 0 ] || build_stand_in_modules "${ours[@]}"
	unlock_tree
}
