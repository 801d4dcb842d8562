#!/usr/bin/env bash
# Installs what is missing, builds build/gridwave, and runs it with the given arguments.
# Without any, it simulates the Vf case and draws the result.
set -euo pipefail
source "$(dirname -- "$(readlink -f -- "$0")")/setup.sh"

install_packages "$root/tools/packages.txt"
[[ -f $build/build.ninja ]] || configure
compile gridwave

if (($# > 0)); then exec "$build/gridwave" "$@"; fi
"$build/gridwave" run "$root/cases/infinite-bus/vf.yaml" -o "$build/vf.h5"
"$build/gridwave" plot "$build/vf.h5" -o "$build/vf.html"
echo "Open $build/vf.html in a browser to see the result."
