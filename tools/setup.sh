# Shared by run.sh, test.sh and .ci/run, which source it. Progress goes to standard error.
# shellcheck shell=bash

root=$(cd -- "$(dirname -- "$(readlink -f -- "${BASH_SOURCE[0]}")")/.." && pwd)
build=$root/build
jobs=$(getconf _NPROCESSORS_ONLN)
if command -v nproc >/dev/null; then jobs=$(nproc); fi # it also heeds a container's CPU set

# Installs what is missing of the packages in the given lists.
install_packages() {
    local package wanted missing=() elevate=()
    wanted=$(sed 's/#.*//' "$@" | xargs)
    if ! command -v apt-get >/dev/null; then
        echo "There is no apt here. If the build fails, install the equivalents of: $wanted" >&2
        return
    fi
    for package in $wanted; do
        if [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) != installed* ]]; then
            missing+=("$package")
        fi
    done
    if ((${#missing[@]} == 0)); then return; fi
    if ((EUID != 0)); then
        if ! command -v sudo >/dev/null; then
            echo "Packages are missing. As root, run: apt-get install ${missing[*]}" >&2
            exit 1
        fi
        elevate=(sudo)
    fi
    echo "Installing ${missing[*]}" >&2
    # One broken source need not stop the installation, which fails by itself if it must.
    "${elevate[@]}" apt-get update -q >&2 || true
    "${elevate[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get install -q -y --no-install-recommends "${missing[@]}" >&2
}

# Makes a venv hold a list of requirements: by default, build/venv and tests/requirements.txt.
install_python_packages() {
    local venv=${1:-$build/venv} wanted=${2:-$root/tests/requirements.txt}
    if cmp -s "$wanted" "$venv/requirements.txt"; then return; fi
    python3 -m venv "$venv" >&2
    "$venv/bin/python" -m pip install -q -r "$wanted" >&2
    cp "$wanted" "$venv/requirements.txt"
}

# Configures build/ with the given CMake options.
configure() {
    local generator=()
    if [[ ! -f $build/CMakeCache.txt ]] && command -v ninja >/dev/null; then generator=(-G Ninja); fi
    cmake -S "$root" -B "$build" "${generator[@]}" --log-level=WARNING "$@" >&2
}

# Builds the given target.
compile() {
    cmake --build "$build" --parallel "${CMAKE_BUILD_PARALLEL_LEVEL:-$jobs}" --target "$1" >&2
}
