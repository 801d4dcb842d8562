#pragma once

#include <string_view>
#include <vector>

namespace gridwave {

/// One winding of a transformer, as a vector group such as YNa0d1 describes it.
struct Winding {
    enum Shape { star, delta, zigzag };
    Shape shape = star;
    bool grounded = false;
    bool is_auto = false;  ///< a part of the first winding, with the same star point
    int clock = 0;         ///< its lag behind the first winding, in steps of 30°

    [[nodiscard]] bool is_grounded_star() const { return shape == star && grounded; }
};

/// Empty if `word` is no vector group. Its first winding may have a clock number too.
std::vector<Winding> parse_vector_group(std::string_view word);

/// The windings of one of the words in `choices`.
std::vector<Winding> chosen_vector_group(std::string_view choices, double choice);

}  // namespace gridwave
