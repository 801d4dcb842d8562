#!/usr/bin/env bash
# Installs what is missing, builds everything and runs the tests. Arguments go to ctest:
# `tools/test.sh -R networks/case` runs the tests of one folder.
set -euo pipefail
source "$(dirname -- "$(readlink -f -- "$0")")/setup.sh"

install_packages "$root/tools/packages.txt" "$root/tests/packages.txt"
install_python_packages
configure -DGRIDWAVE_TESTS=ON -DGRIDWAVE_PYTHON=ON -DPython_EXECUTABLE="$build/venv/bin/python"
compile all
ctest --test-dir "$build" --parallel "$jobs" --output-on-failure --no-tests=error "$@"
