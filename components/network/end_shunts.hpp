#pragma once

#include "components/declare.hpp"
#include "components/wiring.hpp"

namespace gridwave {

/// Admittances to ground behind a branch's breakers, which therefore open with it.
template <class T>
struct EndShuntKeys {
    T g_from = fixed_key("from_shunt.g", Kind::conductance, 0, not_negative,
                         "conductance to ground behind its breaker at `from`");
    T b_from = fixed_key("from_shunt.b", Kind::susceptance, 0, any_value,
                         "susceptance there; negative for a reactor");
    T g_to = fixed_key("to_shunt.g", Kind::conductance, 0, not_negative, "the same at `to`");
    T b_to = fixed_key("to_shunt.b", Kind::susceptance, 0, any_value, "the same at `to`");
};

/// An end that is not `grounded` draws no zero-sequence current.
inline void wire_end_shunts(const EndShuntKeys<double>& k, Wiring& w, int from, int to,
                            bool from_grounded = true, bool to_grounded = true) {
    const auto add = [&](const Path& path, bool grounded) {
        if (path.present()) w.branch(path, grounded ? path : Path{});
    };
    add(w.conductance(from, k.g_from), from_grounded);
    add(w.susceptance(from, k.b_from), from_grounded);
    add(w.conductance(to, k.g_to), to_grounded);
    add(w.susceptance(to, k.b_to), to_grounded);
}

}  // namespace gridwave
