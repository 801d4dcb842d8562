#include "engine/instruction_sets.hpp"

#include <algorithm>
#include <cstdlib>
#include <string>

#include "engine/error.hpp"

namespace gridwave {
namespace {

int lanes_of_processor() {
#if defined(__x86_64__)
    if (__builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl")) return 8;
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) return 4;
#endif
    return 2;
}

int lanes_allowed() {
    const char* setting = std::getenv("GRIDWAVE_LANES");
    const std::string text = setting == nullptr || *setting == 0 ? "8" : setting;
    if (text == "2" || text == "4" || text == "8") return std::stoi(text);
    throw InputError("GRIDWAVE_LANES is '" + text + "'; it takes 2, 4 or 8");
}

}  // namespace

int lane_count() {
    static const int count = std::min(lanes_of_processor(), lanes_allowed());
    return count;
}

}  // namespace gridwave
