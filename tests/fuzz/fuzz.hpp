#pragma once

#include <fmt/format.h>

#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <string_view>

#include "engine/error.hpp"

// Each *_fuzz.cpp defines `try_input`. It may throw InputError; anything else is a finding.
namespace gridwave::fuzz {

void try_input(std::string_view bytes);

[[noreturn]] inline void report(std::string_view finding) {
    fmt::print(stderr, "finding: {}\n", finding);
    std::abort();
}

}  // namespace gridwave::fuzz

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    try {
        gridwave::fuzz::try_input({reinterpret_cast<const char*>(data), size});
    } catch (const gridwave::InputError&) {
    }
    return 0;
}
