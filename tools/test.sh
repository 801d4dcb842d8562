#!/usr/bin/env bash
# Installs what is missing, builds everything and runs the tests. Arguments go to ctest:
# `tools/test.sh -R networks/case` runs the tests of one folder.
set -euo pipefail
source "$(dirname -- "$(readlink -f -- "$0")")/setup.sh"

install_packages "$root/tools/packages.txt" "$root/tests/packages.txt"
install_python_packages
build_and_test "$build/venv/bin/python" "$@"
