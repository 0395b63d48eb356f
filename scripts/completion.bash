# shellcheck shell=bash
# Bash completion for axmed. Commands, flags and choices are read from --help, so they cannot go stale.
_axmed() {
  local line=${COMP_LINE:0:COMP_POINT}
  local word=${line##* } previous=${COMP_WORDS[COMP_CWORD - 1]}
  local command=() help words
  ((COMP_CWORD > 1)) && command=("${COMP_WORDS[1]}")
  [[ ${COMP_WORDS[1]} == generate ]] && ((COMP_CWORD > 2)) && command+=("${COMP_WORDS[2]}")
  help=$("$1" "${command[@]}" --help 2>/dev/null)

  if [[ $word == catalog:* ]]; then
    words=$("$1" catalog --names)
    word=${word#catalog:}
  elif [[ $word == -* ]]; then
    words=$(grep -E '^  -' <<<"$help" | cut -d' ' -f3 | tr ',' ' ')
  elif [[ $help == *Subcommands:* ]]; then
    words=$(sed -n '/^Subcommands:/,/^$/s/^  \([a-z]*\) .*/\1/p' <<<"$help")
  elif [[ $previous =~ ^--[a-z-]+$ ]]; then
    words=$(sed -n "s/^  $previous \([a-z][a-z0-9|-]*\).*/\1/p" <<<"$help" | tr '|' ' ')
  fi
  read -r -d '' -a COMPREPLY < <(compgen -W "$words" -- "$word") || true
}
complete -o default -F _axmed axmed
