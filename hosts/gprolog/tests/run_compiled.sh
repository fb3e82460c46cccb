#!/bin/sh
# Takes the arguments of stst-gprolog, but compiles the program and runs that.
program=$(mktemp)
trap 'rm -f "$program"' EXIT
"$(dirname "$0")/../../../build/stst-gplc" -o "$program" "$@" && "$program"
