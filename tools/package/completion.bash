# shellcheck shell=bash
# Completion for mirasim, from what the program itself lists.

# The names under the headings of `mirasim list` that begin with this pattern.
_mirasim_listed() {
    "$1" list | awk -v heading="^($2)" '/^[A-Z]/ {wanted = $0 ~ heading} wanted && /^  [^ ]/ {print $1}'
}

_mirasim() {
    local program=$1 word=$2 before=$3 command=${COMP_WORDS[1]} choices=
    if ((COMP_CWORD == 1)); then
        choices=$("$program" --help | awk '/^  mirasim / {print $2}')
    elif [[ $word == -* ]]; then
        choices=$("$program" "$command" --help 2>/dev/null | sed -nE 's/^  (-., )?(--[a-z0-9-]+).*/\2/p')
    elif [[ $before == --scene ]]; then
        choices=$(_mirasim_listed "$program" Scenes)
    elif [[ $before == --preset ]]; then
        choices=$(_mirasim_listed "$program" "Presets of (.* )?${COMP_WORDS[2]//[^a-z0-9-]/}[,:]")
    elif ((COMP_CWORD == 2)) && "$program" --help | grep -qE "^  mirasim ${command//[^a-z]/} +SENSOR"; then
        choices=$(_mirasim_listed "$program" 'Sensors|Boards')
    fi
    mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word")
}

complete -o default -F _mirasim mirasim
