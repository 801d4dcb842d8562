#!/usr/bin/env bash
# Runs the tests under the address and undefined-behaviour sanitizers, and the threaded ones under
# the thread sanitizer. GRIDWAVE_SANITIZE=address or GRIDWAVE_SANITIZE=thread picks one of the two.
# Arguments go to ctest, and TARGET limits the build:
#     TARGET=test_networks_text tests/sanitize.sh -R doctest/networks/text
set -euo pipefail
source "$(dirname -- "$(readlink -f -- "$0")")/../tools/setup.sh"

install_packages "$root/tools/packages.txt" "$root/tests/packages.txt"
if [[ -z ${PYTHON:-} ]]; then
    install_python_packages
    PYTHON=$build/venv/bin/python
fi

# A finding exits with a status that no test expects. Asking for too much memory is no finding.
options=exitcode=99:halt_on_error=1:allocator_may_return_null=1
export ASAN_OPTIONS=$options TSAN_OPTIONS=$options UBSAN_OPTIONS=$options:print_stacktrace=1
# The kernels are up to a hundred times slower here, and the Python package is not built.
export GRIDWAVE_TEST_TIMEOUT=3000 PYTEST_ADDOPTS="-k 'not test_python_' ${PYTEST_ADDOPTS:-}"

for kind in ${GRIDWAVE_SANITIZE:-address thread}; do
    case $kind in
        address)
            flags="-fsanitize=address,undefined -fno-sanitize-recover=all -D_GLIBCXX_ASSERTIONS"
            chosen=()
            ;;
        thread)
            flags=-fsanitize=thread
            # Stepping on two threads, the result writer and sweeps.
            chosen=(-R 'pytest/(engine|tools/results|tools/studies)$')
            ;;
        *)
            echo "GRIDWAVE_SANITIZE is '$kind'; it takes 'address' or 'thread'" >&2
            exit 2
            ;;
    esac
    build=$root/build/sanitize-$kind
    configure -DGRIDWAVE_TESTS=ON -DGRIDWAVE_PYTHON=OFF -DPython_EXECUTABLE="$PYTHON" \
        -DCMAKE_BUILD_TYPE=Sanitize -DCMAKE_CXX_FLAGS="-O1 -g1 -fno-omit-frame-pointer $flags"
    compile "${TARGET:-all}"
    # Programs that were built without a sanitizer cannot load a library that was built with one.
    # The sanitizers' memory maps clash with the widest address randomisation, so it is turned off.
    setarch -R ctest --test-dir "$build" --parallel "$jobs" --output-on-failure --no-tests=error \
        -E 'pytest/(packaging|tools/python)' "${chosen[@]}" "$@"
done
