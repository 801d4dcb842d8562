#!/usr/bin/env bash
# Installs what is missing, builds, and runs the benchmark. See --help, and docs/performance.md.
set -euo pipefail
source "$(dirname -- "$(readlink -f -- "$0")")/../setup.sh"

install_packages "$root/tools/packages.txt" "$root/tools/bench/packages.txt"
install_python_packages "$build/bench-venv" "$root/tools/bench/requirements.txt"
[[ -f $build/build.ninja ]] || configure
compile gridwave
compile gridwave-bench

PYTHONPATH=$root exec "$build/bench-venv/bin/python" -P -m tools.bench "$@"
