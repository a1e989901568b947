# SPDX-License-Identifier: LGPL-2.1-or-later
# shellcheck shell=bash disable=SC2154
# Turns board files into the guest's device tree. Needs kernel.sh.

base_boards=(sun4i-ov5640 sun6i-ov5640 dcmipp-ov5640 unicam-imx219 isi-ov5640
	cru-ov5640 imx7-adv7180 rkisp1-ov5640 vimc)

# Each board's registers are a window of RAM that Linux is told to leave alone.
window_base=0x30000000
window_size=0x100000
max_boards=64

board_names=()
board_files=()

list_boards() {
	basename -s .dts "$lab_dir"/boards/*.dts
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
	[ ${#board_names[@]} -lt $max_boards ] || die "at most $max_boards boards fit"
	board_names+=("$name")
	board_files+=("$1")
}

# add_board NAME|base|all
add_board() {
	local name

	case $1 in
	base) for name in "${base_boards[@]}"; do add_board "$name"; done ;;
	all) for name in $(list_boards); do add_board "$name"; done ;;
	*)
		[ -f "$lab_dir/boards/$1.dts" ] ||
			die "there is no board called '$1'; utils/lab/run --list names them"
		add_board_file "$lab_dir/boards/$1.dts"
		;;
	esac
}

# make_device_tree DIR: write DIR/lab.dtb, and DIR/modules with one line of
# "NAME [PARAMETER]..." for each module to load.
make_device_tree() {
	local index name file overlays=() entry

	dtc -q -@ -o "$1/lab.dtb" "$lab_dir/dts/machine.dts"
	for index in "${!board_names[@]}"; do
		name=${board_names[index]}
		file=${board_files[index]}
		# As overlays, the boards keep their labels to themselves.
		{
			echo "#define BOARD_NODE board-$name"
			echo "#define BOARD_WINDOW $((window_base + index * window_size)) $window_size"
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

# prepare_lab DIR: build all that the chosen boards need.
prepare_lab() {
	local modules

	make_device_tree "$1"
	need_kernel
	mapfile -t modules < <(cut -d ' ' -f 1 "$1/modules")
	need_modules "${modules[@]}"
	need_stand_in
}
