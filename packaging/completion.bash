# Completion for detent, in bash, and in zsh after bashcompinit. It asks the program's own help for
# commands, options and languages, and otherwise offers file names.
_detent() {
    local program=${1/#\~/$HOME} word=$2 previous=$3 choices=
    if [ "$COMP_CWORD" -eq 1 ]; then
        choices="--help --version $("$program" --help | sed -n 's/^  \([a-z]\{1,\}\) .*/\1/p')"
    elif [ "$previous" = --lang ]; then
        choices=$("$program" --help | sed -n '/^Sources:/,/^$/{s/^Sources://;p;}' | tr -d .)
    elif [ "${word:0:1}" = - ]; then
        choices=$("$program" "${COMP_WORDS[1]}" --help 2>/dev/null |
            sed -n 's/^  \(\(-., \)\{0,1\}-[^ ]*\).*/\1/p' | tr -d ,)
    fi
    # shellcheck disable=SC2207 # no choice holds a space
    COMPREPLY=($(compgen -W "$choices" -- "$word"))
}
complete -o default -F _detent detent
