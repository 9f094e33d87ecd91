# Bash completion for bulktrace. Options and examples are asked of the program itself.
# shellcheck shell=bash

_bulktrace() {
    local program=$1 word=$2 previous=$3 command=${COMP_WORDS[1]} words='' files='!*.btrace'
    if [ "$COMP_CWORD" = 1 ]; then
        words='solve check converge examples --help --version'
    elif [[ $word == -* && $command =~ ^(solve|check|converge)$ ]]; then
        words=$("$program" "$command" --help | grep -oE -- '^ +(-h, )?--[a-z-]+' | sed 's/.* //')
    elif [ "$command" = examples ]; then
        words=$("$program" examples | cut -d ' ' -f 1)
        files='*'
    fi
    case $previous in
    --vtu | --levels-vtu) files='!*.vtu' ;;
    --pvd | --png | --csv) files="!*.${previous#--}" ;;
    --figure) files='!*.@(png|svg|pdf)' ;;
    --movie) files='!*.@(gif|mp4|html)' ;;
    --surface) files='!*.@(stl|obj|glb)' ;;
    --animate) words='load level turn' files='*' ;;
    --json | --profile | --transparent) ;;
    --*) return ;;
    esac
    compopt -o filenames 2> /dev/null
    mapfile -t COMPREPLY < <(compgen -W "$words" -- "$word"; compgen -o plusdirs -f -X "$files" -- "$word")
}

complete -F _bulktrace bulktrace
