#include "components/network/vector_group.hpp"

namespace gridwave {

std::vector<Winding> parse_vector_group(std::string_view word) {
    const auto accept = [&](char letter) {
        if (word.empty() || (word[0] != letter && word[0] != letter - 'a' + 'A')) return false;
        word.remove_prefix(1);
        return true;
    };
    std::vector<Winding> windings;
    while (!word.empty()) {
        Winding winding;
        if (accept('d')) {
            winding.shape = Winding::delta;
        } else if (!windings.empty() && accept('a')) {
            winding = {windings[0].shape, windings[0].grounded, true};
        } else {
            if (accept('z')) {
                winding.shape = Winding::zigzag;
            } else if (!accept('y')) {
                return {};
            }
            winding.grounded = accept('n');
        }
        for (; !word.empty() && word[0] >= '0' && word[0] <= '9'; word.remove_prefix(1)) {
            winding.clock = 10 * winding.clock + (word[0] - '0');
            if (winding.clock > 12) return {};
        }
        windings.push_back(winding);
    }
    const int first = windings.empty() ? 0 : windings[0].clock;
    for (Winding& winding : windings) winding.clock = (winding.clock - first + 12) % 12;
    return windings;
}

std::vector<Winding> chosen_vector_group(std::string_view choices, double choice) {
    for (int k = 0; k < choice; ++k) choices.remove_prefix(choices.find(' ') + 1);
    return parse_vector_group(choices.substr(0, choices.find(' ')));
}

}  // namespace gridwave
