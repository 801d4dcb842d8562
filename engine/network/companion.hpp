#pragma once

#include "engine/circuit.hpp"

namespace gridwave {

/// An integration rule: x₁ = x₀ + (rate₁ + memory·rate₀)/k.
struct Rule {
    double k = 1;
    double memory = 1;

    static Rule trapezoidal(double step) { return {2 / step, 1}; }
    static Rule backward_euler(double step) { return {1 / step, 0}; }
    [[nodiscard]] double step() const { return (1 + memory) / k; }
    bool operator==(const Rule&) const = default;
};

/// What a path stores: its inductor's current or its capacitor's voltage, whatever the rule.
struct Stored {
    Complex value;
    Complex rate;
    bool capacitive = false;
    double inductance = 0;
};

/// A path under a rule, but for its bypass, is i = conductance·u + history.
struct Companion {
    double conductance;
    /// The next step's history is keep·history + feed·u.
    double keep;
    double feed;

    Companion(const Path& path, const Rule& rule) : conductance(path.series_admittance_at(rule.k)) {
        // The history is a·i + b·w, with w = u − r·i across the inductor or the capacitor.
        const double g = conductance;
        const double a = path.c > 0 ? -g * rule.memory / (rule.k * path.c) : g * rule.k * path.l;
        const double b = path.c > 0 ? -g : (path.l != 0 ? g * rule.memory : 0);
        keep = a - b * path.r;
        feed = a * g + b * (1 - path.r * g);
    }
};

inline Stored stored_in(const Path& path, Complex u, Complex i) {
    i -= path.bypass * u;
    const Complex w = u - path.r * i;
    if (path.c > 0) return {w, i / path.c, true};
    return {i, path.l != 0 ? w / path.l : 0, false, path.l};
}

inline Complex history_of(const Path& path, const Rule& rule, const Stored& stored) {
    if (stored.capacitive != (path.c > 0)) return 0;
    Complex ahead = stored.value + rule.memory / rule.k * stored.rate;
    // A reactor that is made smaller keeps its flux, as when some of a bank is switched out. If it
    // kept its current, that would stay for ever as an offset.
    if (path.to == ground && path.r == 0 && path.l > stored.inductance && stored.inductance > 0) {
        ahead *= stored.inductance / path.l;
    }
    return path.series_admittance_at(rule.k) * (path.c > 0 ? -1 : rule.k * path.l) * ahead;
}

}  // namespace gridwave
