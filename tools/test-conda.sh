#!/usr/bin/env bash
# Builds and tests against the current libraries of environment.yml, with GCC and then with Clang.
# GRIDWAVE_COMPILERS=gcc or GRIDWAVE_COMPILERS=clang picks one of the two. Arguments go to ctest.
set -euo pipefail
source "$(dirname -- "$(readlink -f -- "$0")")/conda.sh"

home=$root/build/conda
mkdir -p "$home"
{ cat "$root/environment.yml" && echo "  - clangxx"; } >"$home/environment.yml"
make_environment "$home/packages" "$home/environment.yml"
enter_environment "$home/packages"
install_python_packages "$home/packages/venv"

for compiler in ${GRIDWAVE_COMPILERS:-gcc clang}; do
    case $compiler in
        gcc) export CC=x86_64-conda-linux-gnu-gcc CXX=x86_64-conda-linux-gnu-g++ ;;
        clang) export CC=clang CXX=clang++ ;;
        *) fail "GRIDWAVE_COMPILERS has '$compiler'; it takes 'gcc' and 'clang'" ;;
    esac
    "$CXX" --version | sed -n 1p >&2
    build=$home/$compiler
    build_and_test "$home/packages/venv/bin/python" "$@"
done
