#!/bin/bash
# SPDX-License-Identifier: LGPL-2.1-or-later
# Tests of utils/lab/run itself. Prints TAP.

set -u

run=$(realpath "$(dirname "$0")/../../utils/lab/run")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
mkdir "$work/a b,'c"
cd "$work/a b,'c" || exit

count=0
failed=0
check() {
	local name=$1
	shift
	count=$((count + 1))
	if "$@"; then
		echo "ok $count - $name"
	else
		echo "not ok $count - $name"
		sed 's/^/# /' err
		failed=1
	fi
}

lab() {
	"$run" "$@" >out 2>err
	status=$?
}

# shellcheck disable=SC2317
ended_with() {
	[ "$status" = "$1" ] && grep -q "$2" err
}

# Progress messages of a first build would go to standard error.
"$(dirname "$run")/build-kernel" || exit

head -c 300000 /dev/urandom >noise
# shellcheck disable=SC2016
words=('' 'two words' "it's" '"$HOME" `id` \ *' $'new\nline\n' $'\xff')
# shellcheck disable=SC2016
FROM_HOST="a 'b'" lab --board sun6i-ov5640 --board vimc -- sh -ec '
	printf "%s\0" "$@" >words
	printf %s "$FROM_HOST" >environment
	cat /sys/bus/media/devices/*/model | sort >models
	ls /run/lab/boards >boards
	echo kept >"$TMPDIR/file"
	echo changed >../outside
	cat noise
	printf "one\r\n" >&2
	printf two >/dev/stderr
	sleep 1000 &
	exit 42' sh "${words[@]}"
check "the exit status comes back" test "$status" = 42
check "standard output comes back exactly" cmp out noise
check "standard error comes back exactly" cmp err <(printf 'one\r\ntwo')
check "arguments arrive unchanged" cmp words <(printf '%s\0' "${words[@]}")
check "the environment arrives" cmp environment <(printf "a 'b'")
check "only the boards asked for appear" \
	cmp models <(printf '%s\n' "Allwinner A31 CSI Device" "VIMC MDEV")
check "/run/lab names them" cmp boards <(printf '%s\n' sun6i-ov5640 vimc)
check "writes outside the current directory stay in the guest" test ! -e ../outside

# shellcheck disable=SC2016
lab -- sh -c 'kill -SEGV $$'
check "a signal shows in the exit status" test "$status" = 139

lab --timeout 10 -- sleep 1000
check "a hang fails the run" ended_with 124 "stopped after 10 seconds"

lab -- sh -c 'echo c >/proc/sysrq-trigger'
check "a panic fails the run and shows the console" ended_with 125 "Kernel panic"

lab -- sh -c 'echo b >/proc/sysrq-trigger'
check "a reboot fails the run" ended_with 125 "stopped before the command ended"

lab --board nothing -- true
check "an unknown board is refused" ended_with 1 "no board called 'nothing'"

echo 'i2c { I2C_BUS' >broken.dts
lab --dts broken.dts -- true
check "a broken board file is refused" ended_with 1 "broken.dts does not compile"

echo "1..$count"
exit $failed
