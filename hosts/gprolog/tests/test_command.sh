#!/bin/sh
# The command line and the top level of stst-gprolog, whose path is the argument.
program=$1
folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT
passed=0 failed=0 input=

# expect STATUS TEXT ARGUMENT...: the run ends so, and prints that.
expect() {
  status=$1 text=$2
  shift 2
  output=$(printf '%b' "$input" | timeout 20 "$program" "$@" 2>&1)
  if [ $? -eq "$status" ] && printf '%s' "$output" | grep -qF -e "$text"; then
    passed=$((passed + 1))
  else
    failed=$((failed + 1))
    printf 'FAILED %s\n%s\n' "$*" "$output"
  fi
}

rules=$folder/rules.pl facts=$folder/facts.pl bad=$folder/bad.pl
printf '\357\273\277:- table p/1.\r\np(Y) :- p(X), e(X, Y).\r\np(1).\r\n' >"$rules"
printf ':- initialization((write(loaded), nl)).\ne(1, 2).\ne(2, 1).\n' >"$facts"
all='setof(X, p(X), L), write(L)'

expect 0 '[1,2]' "$rules" "$facts" -g "$all"
expect 0 loaded "$folder/facts" -g true
expect 0 'compiled(1)' --mode retroactive "$rules" "$facts" -g 'p(_), stst_statistics(S), write(S)'
expect 1 'failed(p(3))' "$rules" "$facts" -g 'p(3)'
expect 1 'existence_error(procedure,e/2)' "$rules" -g "$all"
expect 1 'existence_error(source_sink' "$folder/missing.pl" -g true
expect 1 syntax_error -g 'p('
expect 2 usage --mode fastest
expect 2 usage -g
expect 0 usage --help

printf 'table(oak).\n:- table p/1.\np(X) :- p(X) ; table(X).\n' >"$folder/oak.pl"
expect 0 '[oak]' "$folder/oak.pl" -g "$all"

printf 'a.\nb :- .\n' >"$bad"
expect 1 'bad.pl:2' "$bad" -g true
printf 'a.\n\nwrite(_).\n' >"$bad"
expect 1 'bad.pl:3: error(permission_error(modify,static_procedure,write/1)' "$bad" -g true
printf ':- table a/0.\n:- dynamic a/0.\n' >"$bad"
expect 1 'permission_error(table,dynamic_procedure,a/0)' "$bad" -g true

input="['$rules'].\nconsult('$facts').\n$all, nl, fail.\n"
expect 0 '[1,2]'
printf ':- table q/1.\n:- dynamic armed/0.\narmed.\nq(1).\nq(2) :- q(1), ( retract(armed) -> abort ; true ).\n' >"$bad"
input='q(_).\nsetof(X, q(X), L), write(L), nl, fail.\n'
expect 0 '[1,2]' "$bad"

echo "gprolog command: $passed passed, $failed failed"
[ "$failed" -eq 0 ] && [ "$passed" -gt 0 ]
