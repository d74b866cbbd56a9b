#!/usr/bin/env bash
# Runs a command in a German locale, which it compiles so that none has to be installed.
set -euo pipefail
LOCPATH=$(mktemp -d)
trap 'rm -rf "$LOCPATH"' EXIT
export LOCPATH
localedef --inputfile de_DE --charmap ISO-8859-1 "$LOCPATH/de_DE"
[[ $(env LC_ALL=de_DE locale decimal_point) == , ]]
env LC_ALL=de_DE "$@"
