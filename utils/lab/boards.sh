# SPDX-License-Identifier: LGPL-2.1-or-later
# shellcheck shell=bash disable=SC2154
# Turns board files into the guest's device tree. Needs kernel.sh.

base_boards=(sun4i-ov5640 sun6i-ov5640 dcmipp-ov5640 unicam-imx219 isi-ov5640
	cru-ov5640 imx7-adv7180 rkisp1-ov5640 vimc)

# Each board's registers are a window of RAM that Linux is told to leave alone.
window_base=0x30000000
window_size=0x100000
max_boards=64
# V4L2 has this many minor numbers for all video and subdev nodes.
max_nodes=256
# For a board without "lab,nodes".
usual_nodes=5

board_names=()
board_files=()

# board_property FILE NAME: read without compiling, which is slow for all boards.
board_property() {
	local line

	while read -r line; do
		[[ $line != "$2 = "* ]] || { line=${line#*= }; echo "${line//[\"<>,;]/}"; return; }
	done <"$1"
}

# runs_on_kernel FILE: a tree of the user's counts as the newest of ours before it.
runs_on_kernel() {
	local kernels version=$default_kernel

	kernels=$(board_property "$1" lab,kernels)
	[ "$kernel_number" -lt "$newer_kernel_number" ] || version=$newer_kernel
	[[ " ${kernels:-$version} " == *" $version "* ]]
}

list_boards() {
	local file

	for file in "$lab_dir"/boards/*.dts; do
		! runs_on_kernel "$file" || { file=${file##*/}; echo "${file%.dts}"; }
	done
}

# With PADWALK_PART=K/N, pass on every Nth line from the Kth.
chosen_part() {
	awk -v part="${PADWALK_PART:-1/1}" 'BEGIN { split(part, p, "/") } NR % p[2] == p[1] % p[2]'
}

check_part() {
	[[ ${PADWALK_PART:-1/1} =~ ^([1-9][0-9]{0,2})/([1-9][0-9]{0,2})$ && ${BASH_REMATCH[1]} -le ${BASH_REMATCH[2]} ]] ||
		die "PADWALK_PART needs K/N, with K from 1 to N, not '$PADWALK_PART'"
}

add_board_file() {
	local name index

	if [ ! -f "$1" ] || [ ! -r "$1" ]; then
		die "cannot read the board file $1"
	fi
	name=$(basename "$1" .dts)
	[[ $name =~ ^[A-Za-z0-9_-]+$ ]] ||
		die "$1: a board's name is made of letters, digits, '-' and '_'"
	for index in "${!board_names[@]}"; do
		[ "${board_names[index]}" = "$name" ] || continue
		[ "${board_files[index]}" -ef "$1" ] || die "two boards are called $name"
		return 0
	done
	board_names+=("$name")
	board_files+=("$1")
}

# add_board NAME|base|all
add_board() {
	local name

	check_part
	case $1 in
	base) for name in "${base_boards[@]}"; do add_board "$name"; done ;;
	all) for name in $(list_boards | chosen_part); do add_board "$name"; done ;;
	*)
		[ -f "$lab_dir/boards/$1.dts" ] ||
			die "there is no board called '$1'; utils/lab/run --list names them"
		[ -n "$own_tree" ] || runs_on_kernel "$lab_dir/boards/$1.dts" ||
			die "the board $1 needs --kernel $(board_property "$lab_dir/boards/$1.dts" lab,kernels)"
		add_board_file "$lab_dir/boards/$1.dts"
		;;
	esac
}

# Set machines to the indices of the boards, in one string for each boot.
divide_boards() {
	local index nodes total=0 group=()

	machines=()
	for index in "${!board_names[@]}"; do
		nodes=$(board_property "${board_files[index]}" lab,nodes)
		nodes=${nodes:-$usual_nodes}
		if [[ ! $nodes =~ ^[1-9][0-9]{0,2}$ ]] || [ "$nodes" -gt $max_nodes ]; then
			die "${board_files[index]}: lab,nodes needs a number from 1 to $max_nodes, not '$nodes'"
		fi
		if [ $((total + nodes)) -gt $max_nodes ] || [ ${#group[@]} = $max_boards ]; then
			machines+=("${group[*]}")
			total=0 group=()
		fi
		total=$((total + nodes))
		group+=("$index")
	done
	machines+=("${group[*]}")
}

# make_device_tree DIR INDEX...: write DIR/lab.dtb, and DIR/modules with one
# line of "NAME [PARAMETER]..." for each module to load.
make_device_tree() {
	local index name file overlays=() entry

	dtc -q -@ -o "$1/lab.dtb" "$lab_dir/dts/machine.dts"
	for index in "${@:2}"; do
		name=${board_names[index]}
		file=${board_files[index]}
		# As overlays, the boards keep their labels to themselves.
		{
			echo "#define BOARD_NODE board-$name"
			echo "#define BOARD_WINDOW $((window_base + ${#overlays[@]} * window_size)) $window_size"
			echo "#define LINUX_VERSION $kernel_number"
			cat "$lab_dir/dts/board-head.dtsi"
			echo "#line 1 \"$name.dts\""
			cat "$file"
			printf '\n}; };\n'
		} | gcc -E -nostdinc -undef -x assembler-with-cpp \
			-I "$lab_dir/dts" -I "$(dirname "$file")" - |
			dtc -q -o "$1/$name.dtbo" - || die "$file does not compile"
		overlays+=("$1/$name.dtbo")

		for entry in $(fdtget -d '' "$1/$name.dtbo" \
			"/fragment@0/__overlay__/board-$name" lab,modules); do
			echo "${entry//:/ }"
		done
	done >"$1/modules.all"
	awk '!seen[$1]++' "$1/modules.all" >"$1/modules"

	[ ${#overlays[@]} -gt 0 ] || return 0
	# Linux probes in tree order, and each overlay goes in front of the last.
	mapfile -t overlays < <(printf '%s\n' "${overlays[@]}" | tac)
	fdtoverlay -i "$1/lab.dtb" -o "$1/lab.dtb" "${overlays[@]}" ||
		die "a board refers to a label that does not exist"
}

# prepare_lab DIR: build all that the chosen boards need, and describe the Nth
# of the machines in DIR/N.
prepare_lab() {
	local number modules

	for number in "${!machines[@]}"; do
		mkdir "$1/$number"
		# shellcheck disable=SC2086
		make_device_tree "$1/$number" ${machines[number]}
	done
	need_kernel
	mapfile -t modules < <(cut -d ' ' -f 1 "$1"/*/modules | sort -u)
	need_modules "$stand_in" "${modules[@]}"
}
