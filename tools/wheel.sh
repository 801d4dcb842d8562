#!/usr/bin/env bash
# Makes the wheels that need nothing but Python, proves them in a bare root, and puts them in dist/.
set -euo pipefail
source "$(dirname -- "$(readlink -f -- "$0")")/conda.sh"

home=$root/build/wheel
pythons=(3.11 3.12 3.13 3.14 3.15)
platform=manylinux_2_28_x86_64 # as the sysroot in wheel/environment.yml

mkdir -p "$home"
make_environment "$home/packages" "$root/tools/wheel/environment.yml"
for version in "${pythons[@]}"; do
    printf 'channels: [conda-forge, nodefaults]\ndependencies: [python=%s, pip]\n' "$version" \
        >"$home/python.yml"
    make_environment "$home/python$version" "$home/python.yml"
done
enter_environment "$home/packages"
rm -rf -- "$home/linked" "$home/wheels"

# From 3.12 on, one wheel suits every Python. Both share a build folder, so that only the bindings
# are compiled twice.
for version in 3.11 3.12; do
    echo "Compiling the wheel for Python $version" >&2
    rm -f -- "$home/objects/CMakeCache.txt" # it remembers the other Python
    step "compiling the wheel" "The cause is the first error above." \
        "$home/python$version/bin/python" -m pip wheel --verbose --no-deps "$root" \
        --wheel-dir "$home/linked" -C build-dir="$home/objects" -C wheel.py-api=cp312 \
        -C cmake.define.GRIDWAVE_PORTABLE=ON -C messages.after-failure= >&2
done
step "adding the libraries" "The cause is above." env LD_LIBRARY_PATH="$CONDA_PREFIX/lib" \
    auditwheel repair --plat $platform --only-plat --strip --wheel-dir "$home/wheels" \
    "$home"/linked/*.whl >&2

for version in "${pythons[@]}"; do
    echo "Trying Python $version in a bare root" >&2
    step "trying the wheel" "The cause is above. The untried wheels are in $home/wheels.
If the message is from bwrap, this system does not allow user namespaces." \
        "$root/tools/wheel/prove.sh" "$home/python$version" "$home/wheels" >&2
done
mkdir -p "$root/dist"
for wheel in "$home"/wheels/*.whl; do
    cp -- "$wheel" "$root/dist"
    echo "$root/dist/${wheel##*/}"
done
