# SPDX-License-Identifier: LGPL-2.1-or-later
# shellcheck shell=bash
# Builds the lab's kernel and modules in the cache. Needs common.sh.
#
# There is one build tree per source, used under a lock. What comes out of it
# is kept per configuration, so a run that finds its files takes no lock.

# shellcheck disable=SC2154
lab_dir=$source_dir/utils/lab
lab_packages=(gcc libc6-dev make flex bison bc libelf-dev lz4 xz-utils perl
	device-tree-compiler qemu-system-x86 busybox-static udev v4l-utils)
kernel_package=linux-source-6.12
kernel_tarball=/usr/src/$kernel_package.tar.xz

digest() {
	sha256sum | cut -c 1-12
}

# select_kernel [SOURCE]: set kernel_source, kernel_home and kernel_out.
select_kernel() {
	local home_key revision=

	[ "$(uname -m)" = x86_64 ] || die "the lab runs the host's programs, so it needs an x86-64 host"
	if [ -n "${1:-}" ]; then
		[ -f "$1/drivers/media/Kconfig" ] || die "$1 is not a Linux source tree"
		need_packages "${lab_packages[@]}"
		kernel_source=$(realpath "$1")
		home_key=$kernel_source
		# A user's tree may have been edited since the last run.
		revision=$(find "$kernel_source" -name .git -prune -o -type f -printf '%T@ %s %P\n' | digest)
	else
		need_packages "${lab_packages[@]}" "$kernel_package"
		kernel_source=
		home_key=$(stat -c '%s %Y' "$kernel_tarball")
	fi

	kernel_home=$cache_dir/lab/linux-$(digest <<<"$home_key $(gcc -dumpfullversion)")
	kernel_source=${kernel_source:-$kernel_home/source}
	kernel_out=$kernel_home/out-$({ echo "$revision"; grep ^CONFIG "$lab_dir/kernel.config"; } | digest)
	mkdir -p "$kernel_out" || die "cannot write to $cache_dir"
}

unpack_kernel() {
	local unused=() dir

	# Kconfig reads every directory, so only the code can be left out.
	for dir in 'arch/[!x]*' sound drivers/{accel,gpu,iio,infiniband,pinctrl,scsi,usb} 'drivers/net/*'; do
		unused+=(--exclude "$kernel_package/$dir/*.[ch]")
	done
	for dir in 'arch/*/boot/dts' 'Documentation/[!K]*' tools/{perf,testing}; do
		unused+=(--exclude "$kernel_package/$dir")
	done

	say "Unpacking $kernel_tarball"
	rm -rf "$kernel_source.part"
	mkdir "$kernel_source.part"
	tar -x -I 'xz -T0' -f "$kernel_tarball" -C "$kernel_source.part" \
		--strip-components=1 --anchored "${unused[@]}"
	mv "$kernel_source.part" "$kernel_source"
}

# The caller's compiler and make settings are meant for other code. Without
# TCP/IP, recent 6.12 kernels call a function from dead code that they lack.
kernel_make() {
	env -i PATH=/usr/bin:/bin KBUILD_BUILD_VERSION=1 KBUILD_BUILD_TIMESTAMP=@0 \
		KBUILD_BUILD_USER=lab KBUILD_BUILD_HOST=padwalk \
		make -C "$kernel_source" O="$kernel_home/build" ARCH=x86_64 \
		CFLAGS_request_sock.o=-D__reqsk_free=machine_halt \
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
	[ -d "$kernel_source" ] || unpack_kernel
	say "Building the lab kernel (minutes, the first time); log: $kernel_home/log"
	wanted_config >"$kernel_home/wanted.config"
	kernel_make KCONFIG_ALLCONFIG="$kernel_home/wanted.config" allnoconfig
	kernel_make bzImage
	kernel_make modules_prepare
	publish "$kernel_home/build/arch/x86/boot/bzImage" bzImage
	ln -s "$kernel_out" "$kernel_home/current"
}

unlock_tree() {
	exec {tree_lock}>&-
}

publish() {
	cp "$1" "$kernel_out/$2.part"
	mv "$kernel_out/$2.part" "$kernel_out/$2"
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
		"$kernel_source"/{drivers/{media,mux,phy,video,i2c,base},lib} | head -n 1)
	[ -n "$makefile" ] || die "the kernel has no module called $1"
	makefile=${makefile#"$kernel_source/"}
	echo "${makefile%/*}/$1.ko"
}

# need_modules NAME...: leave each as $kernel_out/NAME.ko.
need_modules() {
	local name target targets=() missing=()

	for name; do
		[ -f "$kernel_out/$name.ko" ] || missing+=("$name")
	done
	[ ${#missing[@]} -gt 0 ] || return 0

	lock_tree
	mapfile -t missing < <(printf '%s\n' "${missing[@]}" | sort -u)
	for name in "${missing[@]}"; do
		targets+=("$(module_target "$name")")
	done
	say "Building kernel modules: ${missing[*]}"
	# Modules of an earlier call are unknown to modpost; insmod resolves them.
	kernel_make KBUILD_MODPOST_WARN=1 "${targets[@]}"
	for target in "${targets[@]}"; do
		publish "$kernel_home/build/$target" "${target##*/}"
	done
	unlock_tree
}

# Set stand_in to the module built from stand-in/.
need_stand_in() {
	local work=$kernel_home/stand-in file

	stand_in=$kernel_out/stand-in-$(cat "$lab_dir"/stand-in/* | digest).ko
	[ ! -f "$stand_in" ] || return 0

	lock_tree
	if [ ! -f "$stand_in" ]; then
		say "Building the lab's stand-in hardware"
		mkdir -p "$work"
		for file in "$lab_dir"/stand-in/*; do
			cmp -s "$file" "$work/${file##*/}" || cp "$file" "$work"
		done
		# Kbuild looks there for the kernel's symbols.
		cp "$kernel_home/build/"{vmlinux,Module}.symvers
		kernel_make M="$work" modules
		publish "$work/padwalk-lab.ko" "${stand_in##*/}"
	fi
	unlock_tree
}
