# shellcheck shell=bash
# Completion for maxwell2d. It reads the commands, options and choices from the command's own help.

_maxwell2d_words() { mapfile -t -O "${#COMPREPLY[@]}" COMPREPLY < <(compgen -W "$2" -- "$1"); }

# Folders, and the files that match a pattern.
_maxwell2d_files() {
  local name
  compopt -o filenames 2>/dev/null
  while IFS= read -r name; do
    if [[ -d $name || ${name,,} =~ $2 ]]; then COMPREPLY+=("$name"); fi
  done < <(compgen -f -- "$1")
}

# _maxwell2d_value WORD OPTION HELP: fails if the option takes no value.
_maxwell2d_value() {
  local placeholder
  [[ $2 =~ ^--[a-z0-9-]+$ ]] || return
  placeholder=$(sed -n "s/^  $2 \([^ ][^ ]*\).*/\1/p" <<<"$3")
  case $2:$placeholder in
  *:) return 1 ;;
  --method:*) _maxwell2d_words "$1" "$(sed -n 's/^Methods://p' <<<"$3" | tr -d ,)" ;;
  --element:*) _maxwell2d_words "$1" "$(sed -n 's/^Elements://p' <<<"$3" | tr -d ,)" ;;
  *:*'|'*) _maxwell2d_words "$1" "${placeholder//|/ }" ;;
  *:FILE*) _maxwell2d_files "$1" . ;;
  esac
}

_maxwell2d() {
  local program=${1/#\~\//$HOME/} word=$2 previous=$3 help
  COMPREPLY=()
  if ((COMP_CWORD == 1)); then
    help=$("$program" --help 2>/dev/null)
    _maxwell2d_words "$word" "$(sed -n '/^INPUT/q; s/^  \([a-z]*\) .*/\1/p' <<<"$help") --help --version"
    return
  fi
  help=$("$program" "${COMP_WORDS[1]}" --help 2>/dev/null)
  _maxwell2d_value "$word" "$previous" "$help" && return
  if [[ $word == -* ]]; then
    _maxwell2d_words "$word" "$(sed -n 's/^  \(--[a-z0-9-]*\).*/\1/p' <<<"$help")"
  else
    _maxwell2d_words "$word" "$(sed -n '/built-in domain:$/{n; s/ or /, /; s/[,.]//g; p}' <<<"$help")"
    _maxwell2d_files "$word" '\.(geo|msh|step|stp|iges|igs|brep)$'
  fi
}

complete -F _maxwell2d maxwell2d
