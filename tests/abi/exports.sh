#!/usr/bin/env bash
# exports.sh PLUGIN NM OBJDUMP: the plugin exports one symbol, and imports nothing that prints,
# exits, touches files or starts threads.
set -euo pipefail
plugin=$1 nm=$2 objdump=$3

if [[ $plugin == *.dll ]]; then
    exports=$("$objdump" -p "$plugin" |
        sed -n '/^\[Ordinal\/Name Pointer\] Table/,/^$/s/^\s*\[ *[0-9]*\].* //p')
else
    exports=$("$nm" --dynamic --defined-only --format=just-symbols "$plugin")
    forbidden='(__)?(v?f?printf|f?puts|fwrite|f?open(64)?|_?exit|pthread_create|setlocale)(_chk)?'
    imports=$("$nm" --dynamic --undefined-only --format=just-symbols "$plugin")
    if grep -E "^$forbidden(@|$)" <<<"$imports"; then
        echo "The plugin must not import the above" >&2
        exit 1
    fi
fi
diff <(echo lm_plugin_entry) <(echo "$exports")
