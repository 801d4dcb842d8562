#!/usr/bin/env bash
# Installs the last commit with pip, as a user would, and runs a shipped case outside the checkout.
# It compiles the whole tree again, so it is no part of CI. Run it before a release.
set -euo pipefail
source "$(dirname -- "$(readlink -f -- "$0")")/../../tools/setup.sh"

install_packages "$root/tools/packages.txt" "$root/tests/packages.txt"
scratch=$(mktemp -d)
trap 'rm -rf -- "$scratch"' EXIT
cd "$scratch"
unset PYTHONPATH

python3 -m venv venv
url=$(python3 -c 'import pathlib, sys; print(pathlib.Path(sys.argv[1]).as_uri())' "$root")
venv/bin/python -m pip install --no-cache-dir "git+$url@$(git -C "$root" rev-parse HEAD)"

case=$(venv/bin/python -c 'import gridwave; print(gridwave.cases_path())')/infinite-bus/vf.yaml
venv/bin/gridwave run "$case" -o command.h5
venv/bin/python -c 'import gridwave, sys; gridwave.run(sys.argv[1]).save("module.h5")' "$case"
venv/bin/python -m gridwave compare command.h5 module.h5
