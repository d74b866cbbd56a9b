# shellcheck shell=bash disable=SC2034
# What the scripts here share. With run and install-packages, it keeps to a Mac's bash 3.2.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
build=${LMCODEC_BUILD_DIR:-$root/build}
[[ $build == /* ]] || build=$PWD/$build
cores=${CMAKE_BUILD_PARALLEL_LEVEL:-$(getconf _NPROCESSORS_ONLN)}
# What is slow to get and the same for every checkout. toolchains/target_only.cmake looks there too.
cache=${LMCODEC_CACHE_DIR:-${XDG_CACHE_HOME:-${HOME:-$root/build}/.cache}/lmcodec}
[[ $cache == /* ]] || cache=$PWD/$cache
export LMCODEC_CACHE_DIR=$cache

# packages_of GROUP: its packages in packages.txt, with those of the groups that it names as @GROUP.
packages_of() {
    local names name
    names=$(sed -n "s/^$1  *//p" "$root/packaging/packages.txt")
    for name in $names; do
        if [[ $name == @* ]]; then packages_of "${name#@}"; else printf '%s ' "$name"; fi
    done
}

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
    local folder=$1
    local command=(cmake -S "$root" -B "$folder" "${@:2}")
    if [[ ! -e $folder/CMakeCache.txt ]] && command -v ninja >/dev/null; then
        command+=(-G Ninja)
    fi
    quietly "${command[@]}"
}

# compile FOLDER TARGET...: shows progress on a terminal, and elsewhere only failures.
compile() {
    local command=(cmake --build "$1" --parallel "$cores" --target "${@:2}")
    echo "Building in $1" >&2
    if [[ -t 2 ]]; then "${command[@]}" >&2; else quietly "${command[@]}"; fi
}
