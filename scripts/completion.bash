# shellcheck shell=bash
# Completion for bash. It asks the program for its commands, options and cases. The
# layout of the help differs between versions of CLI11.

_moa() {
  local moa=${1/#\~/$HOME} word=$2 previous=$3 command=() help commands words="" files=""
  help=$("$moa" --help 2>/dev/null) || return
  # A command has one word or two.
  while commands=$(sed -n '/^\(Subcommands\|SUBCOMMANDS\):/,$s/^  \([a-z][a-z-]*\).*/\1/p' <<<"$help") &&
    [ $((${#command[@]} + 1)) -lt "$COMP_CWORD" ] &&
    grep -qxF -- "${COMP_WORDS[${#command[@]} + 1]}" <<<"$commands"; do
    command+=("${COMP_WORDS[${#command[@]} + 1]}")
    help=$("$moa" "${command[@]}" --help 2>/dev/null)
  done

  if [[ $word == -* ]]; then
    words=$(sed -n 's/^ \{2,10\}\(-h, *\)\{0,1\}\(--[a-z-]*\).*/\2/p' <<<"$help")
  elif [[ $previous =~ ^--[a-z-]+$ && $help =~ $'\n'\ {2,10}$previous\ ([^[:space:]]+) ]]; then
    # The option takes a value, whose choices the help may give as a|b.
    [[ ${BASH_REMATCH[1]} != *'|'* ]] || words=${BASH_REMATCH[1]//|/ }
  elif [ -n "$commands" ]; then
    words=$commands
  elif [[ $help == *$'\n  CASE'* || ${command[0]} == cases ]]; then
    words=$("$moa" cases 2>/dev/null | cut -d ' ' -f 1)
    [ "${command[0]}" = cases ] || files=yes
  fi
  mapfile -t COMPREPLY < <(compgen -W "$words" -- "$word"; [ -z "$files" ] || compgen -f -- "$word")
}

# Without a match, the shell completes the names of files.
complete -o default -o filenames -F _moa moa
