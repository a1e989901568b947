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
"$(dirname "$run")/build-kernel" --board sun6i-ov5640 --board vimc || exit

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

# shellcheck disable=SC2317
refuses() {
	lab "${@:2}" -- true
	ended_with 1 "$1"
}

check "an unknown kernel is refused" refuses "needs 6.12 or 7.2, not '5.4'" --kernel 5.4
check "an empty kernel is refused" refuses "kernel needs a value" --kernel ''
check "two kernels are refused" refuses "exclude each other" --kernel 7.2 --kernel-source .
check "a tree that is not Linux is refused" refuses "is not a Linux source tree" --kernel-source .
check "a board of the other kernel is refused" refuses "needs --kernel 7.2" --board cfe-imx219
for size in 0 16M 9999; do
	check "--cma $size is refused" refuses "cma needs a number of MiB" --cma $size
done

for part in 0/2 3/2 half; do
	PADWALK_PART=$part check "the part $part is refused" refuses "PADWALK_PART needs K/N" --board all
done

echo 'lab,nodes = <200>;' | tee one.dts >other.dts
check "too many device nodes are refused" refuses "do not fit in one machine" --dts one.dts --dts other.dts
echo 'lab,nodes = <many>;' >vague.dts
check "a bad number of device nodes is refused" refuses "lab,nodes needs a number" --dts vague.dts

sed 's/"vivid:.*"/"vivid:n_devs=40"/' "$(dirname "$run")/boards/vivid.dts" >vivid.dts
lab --dts vivid.dts -- true
check "more device nodes than declared fail the run" ended_with 125 "ran out of device nodes"

"$run" --list >old-boards
"$run" --list --kernel 7.2 >new-boards
check "--list leaves out the other kernel's boards" test "$(grep -lx cfe-imx219 old-boards new-boards)" = new-boards
check "7.2 has every board of 6.12" test -s old-boards -a -z "$(grep -vxFf new-boards old-boards)"

# Prints the version of Linux, the KiB of CMA, and whether the receiver offers streams.
cat >facts.py <<'END'
import fcntl, os, pathlib, re, struct
QUERYCAP, CAP_STREAMS = 0x80405600, 2
capabilities = [struct.unpack_from('I', fcntl.ioctl(node.open(), QUERYCAP, bytes(64)), 4)[0]
                for node in pathlib.Path('/dev').glob('v4l-subdev*')]
print(re.match(r'\d+\.\d+', os.uname().release)[0],
      re.search(r'CmaTotal: *(\d+)', open('/proc/meminfo').read())[1],
      any(bits & CAP_STREAMS for bits in capabilities))
END

# shellcheck disable=SC2317
boots_as() {
	lab "${@:2}" --board unicam-imx219 -- /usr/bin/python3 facts.py
	cat out >>err
	[ "$(cat out)" = "$1" ]
}

check "the default is 6.12 without streams" boots_as "6.12 1966080 False"
check "--streams and --cma reach 6.12" boots_as "6.12 16384 True" --streams --cma 16
check "--kernel boots 7.2 without streams" boots_as "7.2 1966080 False" --kernel 7.2
check "--streams and --cma reach 7.2" boots_as "7.2 32768 True" --kernel 7.2 --streams --cma 32

echo "1..$count"
exit $failed
