# shellcheck shell=bash disable=SC2034
# What run, test and lint share.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
build=${LMCODEC_BUILD_DIR:-$root/build}
[[ $build == /* ]] || build=$PWD/$build
cores=$(getconf _NPROCESSORS_ONLN)

install_packages() {
    "$root/packaging/install-packages" "$@"
}

# Runs a command, and shows its output only if it fails.
quietly() {
    local output
    output=$("$@" 2>&1) || {
        grep -v '^\[[0-9]*/[0-9]*\] ' <<<"$output" >&2
        return 1
    }
}

install_node_modules() {
    [[ -e $root/package.json && ! $root/node_modules -nt $root/package-lock.json ]] || return 0
    command -v npm >/dev/null || install_packages npm
    (cd "$root" && quietly npm ci --ignore-scripts --no-audit --no-fund)
}

# configure FOLDER [CMAKE ARGUMENT]...
configure() {
    local folder=$1 generator=()
    shift
    if [[ ! -e $folder/CMakeCache.txt ]] && command -v ninja >/dev/null; then
        generator=(-G Ninja)
    fi
    quietly cmake -S "$root" -B "$folder" "${generator[@]}" "$@"
}

# compile FOLDER TARGET...: shows progress on a terminal, and elsewhere only failures.
compile() {
    local command=(cmake --build "$1" --parallel "$cores" --target "${@:2}")
    echo "Building in $1" >&2
    if [[ -t 2 ]]; then "${command[@]}" >&2; else quietly "${command[@]}"; fi
}
