#!/usr/bin/env bash
# Fuzzes the parsers on one core with libFuzzer, under the address and undefined-behaviour
# sanitizers. `tests/fuzz/run.sh 300 case raw` gives each of two targets five minutes; the default
# is a minute for every target. The corpus and any finding stay in build/fuzz/.
set -euo pipefail
source "$(dirname -- "$(readlink -f -- "$0")")/../../tools/setup.sh"
cd "$root"

seconds=${1:-60}
targets=("${@:2}")
if ((${#targets[@]} == 0)); then mapfile -t targets < <(basename -s _fuzz.cpp tests/fuzz/*_fuzz.cpp); fi
out=$build/fuzz
mkdir -p "$out"

install_packages tools/packages.txt tests/fuzz/packages.txt
[[ -f $build/CMakeCache.txt ]] || configure
compile gridwave_networks

read -ra clang <<<"${FUZZ_CXX:-clang++}"
clang+=(-std=c++20 -O1 -gline-tables-only -I. "-DGRIDWAVE_SOURCE_DIR=\"$root\"" -D_GLIBCXX_ASSERTIONS
    "-fsanitize=fuzzer,address,undefined" -fno-sanitize-recover=all)

# Only the parsers are instrumented. All else comes from the ordinary build.
objects=()
instrument() {
    printf '#include "%s"\n' "${@:2}" >"$out/$1.cpp"
    "${clang[@]}" -c "$out/$1.cpp" -o "$out/$1.o"
    objects+=("$out/$1.o")
}
for folder in text case import equations; do instrument "$folder" networks/"$folder"/*.cpp; done
instrument tape components/equations/*.cpp
instrument waveforms tools/results/{csv,selection,export/channel_names}.cpp \
    tools/results/readers/{comtrade_*,headings,pscad,table*,time_cells,unit_names}.cpp
instrument study tools/studies/{read_*,study,scale,variable,placeholders,yaml_text}.cpp \
    tools/studies/{measures,gauges,pinned_libraries,scenario,table}.cpp
libraries=("$build"/libgridwave_{networks,components,engine}.a -lyaml-cpp -lfmt -lklu -lmd)

for target in "${targets[@]}"; do
    "${clang[@]}" "tests/fuzz/${target}_fuzz.cpp" "${objects[@]}" "${libraries[@]}" -o "$out/$target"
    corpus=$out/corpus/$target
    mkdir -p "$corpus"
    find "tests/fuzz/seeds/$target" -xtype f -exec cp -t "$corpus" {} +
    "$out/$target" "$corpus" -max_total_time="$seconds" -max_len=8192 -timeout=10 \
        -dict=tests/fuzz/words.dict -rss_limit_mb=2048 \
        -artifact_prefix="$out/$target-" -verbosity=0 -print_final_stats=1
done
