# SPDX-License-Identifier: LGPL-2.1-or-later
# shellcheck shell=bash
# Bash completion for padwalk. The words come from its own help.

_padwalk() {
	local program=$1 word=$2 previous=$3 words i

	COMPREPLY=()
	for ((i = 2; i < COMP_CWORD; i++)); do
		[ "${COMP_WORDS[i]}" = -- ] || continue
		! declare -F _command_offset >/dev/null || _command_offset $((i + 1))
		return
	done

	if [ "$COMP_CWORD" = 1 ]; then
		words="--help --version $("$program" --help | sed -n '/^Subcommands:/,/^$/s/^  \([a-z]\+\) .*/\1/p')"
	elif [[ $previous == @(--from|--output|-o|--node|--device|--tuning|--import|--export) ]]; then
		return
	elif [ "$previous" = --type ]; then
		words="dot svg png"
	elif [[ $word == -* ]]; then
		words=$("$program" "${COMP_WORDS[1]}" --help 2>/dev/null | sed -n 's/^  \(-.,\)\?\(--[a-z-]*\).*/\2/p')
	elif [ "${COMP_WORDS[1]}" = wireplumber ]; then
		words="enable disable status"
	elif [ "$COMP_CWORD" = 3 ] && [ "${COMP_WORDS[1]}" = calibrate ]; then
		words="black response shading colour"
	elif [ "$COMP_CWORD" = 2 ] && [ "${COMP_WORDS[1]}" = webcam ]; then
		words="serve enable disable status"
	elif [[ $COMP_CWORD = 2 && ${COMP_WORDS[1]} != @(develop|list|report|run) || $COMP_CWORD = 3 && ${COMP_WORDS[1]} = webcam ]]; then
		# Only digits, as compgen would expand what an entity's name holds.
		words=$("$program" list 2>/dev/null | grep -o '^[0-9]\+')
	fi

	mapfile -t COMPREPLY < <(compgen -W "${words:-}" -- "$word")
}

complete -o default -F _padwalk padwalk
