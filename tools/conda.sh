# Shared by the scripts that build with conda-forge's packages. They source it in place of setup.sh.
# shellcheck shell=bash

source "$(dirname -- "$(readlink -f -- "${BASH_SOURCE[0]}")")/setup.sh"

[[ $(uname -sm) == "Linux x86_64" ]] || fail "this script needs Linux on x86-64"
conda=$(type -P micromamba || type -P "${MAMBA_EXE:-}") ||
    fail "this script needs micromamba on the PATH: see https://mamba.readthedocs.io"

# make_environment FOLDER FILE makes FOLDER hold the packages of an environment file.
make_environment() {
    if cmp -s "$2" "$1/environment.yml"; then return; fi
    echo "Installing conda-forge's packages into $1" >&2
    rm -rf -- "$1"
    step "installing conda-forge's packages" "The cause is above. It needs the network." \
        "$conda" env create --yes --quiet --prefix "$1" --file "$2" >&2
    cp -- "$2" "$1/environment.yml"
}

# Makes the environment in the given folder this script's own, and sees that dygraphs is at hand.
enter_environment() {
    set +u # the compilers' activation reads variables that are not set
    eval "$("$conda" shell activate --shell bash --prefix "$1")"
    set -u
    # conda-forge has no dygraphs.
    if [[ -e /usr/share/javascript/dygraphs || -e $1/lib/node_modules/dygraphs ]]; then return; fi
    step "installing dygraphs" "It needs the network, or the system's package libjs-dygraphs." \
        npm install --global --prefix "$1" dygraphs@2 >&2
}
