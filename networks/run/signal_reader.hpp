#pragma once

#include "engine/stepping/stepper.hpp"
#include "networks/run/signal_source.hpp"

namespace gridwave {

/// Reads a list of signals from a run.
class SignalReader {
public:
    SignalReader() = default;
    SignalReader(const Assembly& assembly, std::span<const SignalName> signals);

    [[nodiscard]] std::size_t size() const { return sources_.size(); }
    /// Whether it needs no more than the devices' signals, the voltage vectors and the meters.
    [[nodiscard]] bool only_glances() const { return only_glances_; }
    /// Writes `size()` values. The stepper must have the meters that they need.
    void read(const Assembly& assembly, const Stepper& stepper, double* values);

private:
    struct Copy {
        std::uint32_t to, from;
    };
    struct MeterCopy {
        std::uint32_t to;
        int meter;
        Metered value;
    };
    struct Site {
        int slot = 0;
        double scale = 0;
        CurrentProbe probe;
        std::vector<std::pair<std::uint32_t, Reading>> readings;
    };

    void connect(const Stepper& stepper);

    std::vector<SignalSource> sources_;
    bool only_glances_ = true;
    /// What the lists below were made for.
    std::shared_ptr<const Configuration> configuration_;
    int layout_ = 0;
    std::vector<Copy> signals_, states_, constants_, magnitudes_;
    std::vector<Site> sites_;
    std::vector<MeterCopy> metered_;
    std::vector<std::uint32_t> parameters_, of_elements_;
};

}  // namespace gridwave
