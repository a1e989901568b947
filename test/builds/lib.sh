# SPDX-License-Identifier: LGPL-2.1-or-later
# shellcheck shell=bash
# For tests that build padwalk anew, each in a directory of its own.

set -euo pipefail
# shellcheck source=utils/lib/common.sh
. "$(dirname "${BASH_SOURCE[0]}")/../../utils/lib/common.sh"
# shellcheck source=utils/lib/build.sh
. "$source_dir/utils/lib/build.sh"

build_dir=$(realpath -m "$build_dir/variants/${0##*/}${1:+-$1}")
export PADWALK_BUILD_DIR=$build_dir PYTHONDONTWRITEBYTECODE=1
mkdir -p "$build_dir"
cd "$build_dir"

# in_the_lab [OPTION]... -- COMMAND...: with a YUV board and a raw one.
in_the_lab() {
	PYTHONPATH=$source_dir/test/lib "$source_dir/utils/lab/run" --timeout 3600 --board sun6i-ov5640 --board unicam-imx219 "$@"
}

# expect_captures SETUP COMMAND...: run the shell code SETUP in the lab, hide the
# checkout and the builds, and check the pictures that COMMAND, a cam, takes.
expect_captures() {
	in_the_lab -- python3 "$source_dir/test/builds/capture.py" "$@"
}

# Meson options for a build that is run once and need not be fast. Every version of libcamera takes these values.
# shellcheck disable=SC2034
quick_build=(-Doptimization=0 -Dlean=true -Dlibcamera:pipelines=simple -Dlibcamera:v4l2=false
	-Dlibcamera:{android,gstreamer,lc-compliance,pycamera}"=disabled")
