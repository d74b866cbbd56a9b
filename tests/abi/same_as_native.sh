#!/usr/bin/env bash
# same_as_native.sh NATIVE_BUILD PLUGIN DIGESTS EXAMPLE EMULATOR...: a build for another system
# gives the same parameters, blocks and decoded texels as the one for this machine.
set -euo pipefail
native=$1 plugin=$2 digests=$3 example=$4
shift 4
folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT
cd "$folder"

"$native/tests/abi/digests" "$native/lib/liblmcodec.so" >native.txt
"$@" "$digests" "$plugin" >foreign.txt
diff --strip-trailing-cr native.txt foreign.txt
echo "$(grep -c blocks= foreign.txt) results are the same"

"$native/hosts/examples/example_host" "$native/lib/liblmcodec.so" rgbm-bc3 native.bin
"$@" "$example" "$plugin" rgbm-bc3 foreign.bin
cmp native.bin foreign.bin
