#pragma once

#include <span>
#include <string>

namespace gridwave {

struct SignalInfo {
    std::string owner;     ///< the bus or component; it has no dot
    std::string quantity;  ///< it may have dots: `filter.r`
    std::string unit;      ///< "pu", "Hz", ...
    double to_si = 1;      ///< the factor from `unit` to `si_unit`
    std::string si_unit;

    [[nodiscard]] std::string name() const { return owner + "." + quantity; }
};

/// Something that happened in a run, at the time at which it really did.
struct LoggedEvent {
    double time = 0;
    std::string text;
    bool warning = false;
    /// Of a warning that is a finding: the name of its kind, and its component or bus.
    std::string kind, owner;

    [[nodiscard]] bool is_finding() const { return !kind.empty(); }
};

/// Receives a run's output as it is produced.
class Sink {
public:
    virtual ~Sink() = default;
    /// Whole rows, one after another. A row is the time and then each recorded signal.
    virtual void samples(std::span<const double> rows) = 0;
    virtual void event(const LoggedEvent& event) = 0;
};

}  // namespace gridwave
