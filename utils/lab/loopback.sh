# SPDX-License-Identifier: LGPL-2.1-or-later
# shellcheck shell=bash disable=SC2154
# v4l2loopback for the lab's kernel. Needs kernel.sh.

fetch_loopback() {
	private_apt get download v4l2loopback-dkms
}

# Build it where module_file looks. It has to be as new as the newer kernel.
need_loopback() {
	local package work=$kernel_home/loopback

	[ ! -f "$(module_file v4l2loopback)" ] || return 0
	package=$(debian_download 'v4l2loopback-dkms_*.deb' fetch_loopback deb unstable testing) ||
		die "cannot get v4l2loopback-dkms from Debian unstable or testing"

	lock_tree
	say "Building v4l2loopback for Linux $kernel_version"
	rm -rf "$work"
	dpkg-deb -x "$package" "$work"
	mv "$work"/usr/src/v4l2loopback-* "$work/source"
	make_external "$work/source"
	publish "$work/source/v4l2loopback.ko" "$(module_file v4l2loopback)"
	unlock_tree
}
