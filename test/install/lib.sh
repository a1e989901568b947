# SPDX-License-Identifier: LGPL-2.1-or-later
# shellcheck shell=bash
# Runs a script's test_* functions, each in an empty directory of its own.

# shellcheck source=utils/lib/common.sh
. "$(dirname "${BASH_SOURCE[0]}")/../../utils/lib/common.sh"

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# run STATUS COMMAND...: expect that exit status, and keep all it prints in $output.
run() {
	local expected=$1 status=0
	shift
	output=$("$@" 2>&1) || status=$?
	printf '$ %s\n%s\n' "$*" "$output"
	same "$status" "$expected"
}

same() {
	[ "$1" = "$2" ] || die "expected '$2', found '$1'"
}

prints() {
	[[ $output == *"$1"* ]] || die "expected '$1' in the output"
}

omits() {
	[[ $output != *"$1"* ]] || die "did not expect '$1' in the output"
}

run_tests() {
	local name status failed=0

	set +e
	for name in $(compgen -A function test_); do
		mkdir "$scratch/$name"
		# As the condition of an 'if', the subshell would ignore 'set -e'.
		(
			set -e
			cd "$scratch/$name"
			"$name"
		) >"$scratch/log" 2>&1
		status=$?
		if [ $status -eq 0 ]; then
			echo "ok ${name#test_}"
		else
			sed 's/^/# /' "$scratch/log"
			echo "not ok ${name#test_}"
			failed=1
		fi
	done
	exit $failed
}
