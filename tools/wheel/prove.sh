#!/usr/bin/env bash
# prove.sh PYTHON_FOLDER WHEEL_FOLDER installs the wheel that suits that Python, and tries it in a
# bare root. tools/wheel.sh calls it, from its environment.
set -euo pipefail
here=$(dirname -- "$(readlink -f -- "$0")")
python=$1
scratch=$(mktemp -d)
trap 'rm -rf -- "$scratch"' EXIT

# The oldest glibc that the wheel claims, and what manylinux promises beside it. NumPy needs those too.
mkdir "$scratch/lib64" "$scratch/home"
cp -L "$CONDA_BUILD_SYSROOT"/lib64/{ld-linux-x86-64,lib{c,dl,m,pthread,rt,util}}.so.? \
    "$CONDA_PREFIX"/lib/{libgcc_s.so.1,libstdc++.so.6,libz.so.1} "$scratch/lib64"
"$python/bin/python" -m pip download --quiet --only-binary :all: --platform manylinux_2_28_x86_64 \
    --dest "$scratch/home/wheels" numpy
cp -- "$2"/*.whl "$scratch/home/wheels"

bwrap --unshare-all --die-with-parent --clearenv --dev /dev --proc /proc --tmpfs /tmp \
    --ro-bind "$scratch/lib64" /lib64 --ro-bind "$python" /python \
    --bind "$scratch/home" /home --ro-bind "$here/in_bare_root.py" /in_bare_root.py --chdir /home \
    /python/bin/python /in_bare_root.py
