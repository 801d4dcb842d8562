# Shared by the project's scripts, which source it. Progress goes to standard error.
# shellcheck shell=bash

root=$(cd -- "$(dirname -- "$(readlink -f -- "${BASH_SOURCE[0]}")")/.." && pwd)
build=$root/build
jobs=$(getconf _NPROCESSORS_ONLN)
if command -v nproc >/dev/null; then jobs=$(nproc); fi # it also heeds a container's CPU set
# A compiler can take 1.5 GB, and a laptop may have more cores than it has memory for.
compilers=$(awk -v jobs="$jobs" '/^MemAvailable/ { fit = int($2 / 1.5e6) }
    END { print (fit < 1 ? 1 : fit < jobs ? fit : jobs) }' /proc/meminfo)
export CMAKE_BUILD_PARALLEL_LEVEL=${CMAKE_BUILD_PARALLEL_LEVEL:-$compilers}
heartbeat_seconds=30

fail() {
    printf 'error: %s\n' "$1" >&2
    exit 1
}

# step DOING ADVICE COMMAND... runs a command that may be slow and silent. It says at intervals that
# it is still DOING that. If the command fails, it gives the ADVICE and ends the script.
step() {
    local doing=$1 advice=$2 start=$SECONDS status=0 running
    shift 2
    # The reader stops when this end of its pipe closes, so it cannot outlive the script.
    exec {running}> >(
        until read -r -t "$heartbeat_seconds" || (($? < 128)); do
            echo "Still $doing, after $((SECONDS - start)) s" >&2
        done
    )
    "$@" {running}>&- || status=$?
    exec {running}>&-
    if ((status == 0)); then return; fi
    printf '\nerror: %s failed. %s\n' "$doing" "$advice" >&2
    exit "$status"
}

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
    echo "Installing ${missing[*]}" >&2
    if ((EUID != 0)); then
        if ! command -v sudo >/dev/null || ! sudo true; then
            fail "packages are missing. As root, run: apt-get install ${missing[*]}
Without root, build with conda-forge: see docs/install.md."
        fi
        elevate=(sudo)
    fi
    # One broken source need not stop the installation, which fails by itself if it must.
    "${elevate[@]}" apt-get update -q >&2 || true
    step "installing system packages" \
        "If this system lacks one of them, build with conda-forge: see docs/install.md." \
        "${elevate[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get install -q -y --no-install-recommends "${missing[@]}" >&2
}

# Prints the name of a Python that is new enough.
find_python() {
    local python
    for python in python3 python3.{15..11}; do
        if "$python" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null; then
            echo "$python"
            return
        fi
    done
    fail "the tests need Python 3.11 or later, and none is on the PATH.
Install one with its headers and venv, or build with conda-forge: see docs/install.md."
}

# Makes a venv hold a list of requirements: by default, build/venv and tests/requirements.txt.
install_python_packages() {
    local venv=${1:-$build/venv} wanted=${2:-$root/tests/requirements.txt} python
    if cmp -s "$wanted" "$venv/requirements.txt"; then return; fi
    python=$(find_python) || exit
    echo "Installing the Python packages of $wanted into $venv" >&2
    step "making a Python environment" "On Debian or Ubuntu, install $python-venv." \
        "$python" -m venv "$venv" >&2
    step "installing Python packages" "pip needs the network, or a mirror in PIP_INDEX_URL." \
        "$venv/bin/python" -m pip install -q -r "$wanted" >&2
    cp "$wanted" "$venv/requirements.txt"
}

# Configures build/ with the given CMake options.
configure() {
    local generator=()
    if [[ ! -f $build/CMakeCache.txt ]] && command -v ninja >/dev/null; then generator=(-G Ninja); fi
    echo "Looking for the compiler and the libraries" >&2
    step "configuring the build" \
        "The cause is above. If the checkout has moved or the compiler has changed, delete $build." \
        cmake -S "$root" -B "$build" "${generator[@]}" --log-level=WARNING "$@" >&2
}

# Builds the given target.
compile() {
    if [[ ! -e $build/gridwave ]]; then
        echo "Compiling. The first build takes a few minutes, and one file can take a minute." >&2
    fi
    step compiling "The cause is the first error above.
If the compiler was killed, memory ran out: try again with CMAKE_BUILD_PARALLEL_LEVEL=1.
Otherwise see docs/install.md for the compilers and libraries that are known to work." \
        cmake --build "$build" --target "$1" >&2
}

# Builds everything with the given Python, and runs the tests. Further arguments go to ctest.
build_and_test() {
    configure -DGRIDWAVE_TESTS=ON -DGRIDWAVE_PYTHON=ON -DPython_EXECUTABLE="$1"
    compile all
    step testing "The cause is above. To repeat only the tests that failed, add --rerun-failed." \
        ctest --test-dir "$build" --parallel "$jobs" --output-on-failure --no-tests=error "${@:2}"
}
