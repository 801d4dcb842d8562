#pragma once

#include <optional>

#include "engine/network/network.hpp"

namespace gridwave {

/// What became of a pole that was told to open.
struct PoleReport {
    double time = 0;
    int switch_index = 0;
    int phase = 0;
    bool opened = true;  ///< false: it is overdue, and still waits for a current zero
};

/// The poles that wait for their current zeros.
class OpeningPoles {
public:
    [[nodiscard]] bool empty() const { return poles_.empty(); }
    void add(int switch_index, PhaseSet phases, double deadline, const Network& network);
    void remove(int switch_index, PhaseSet phases);

    /// Marks the poles with the first zero since the last `settle`. Returns the share of that
    /// interval at which it lies.
    std::optional<double> find_zero(const Network& network);
    /// Takes the present currents, and opens the poles that are marked or carry none. Returns
    /// whether any has opened.
    bool settle(const Network& network, Circuit& circuit, double time);
    /// The same for the poles that carried none when they were added.
    bool open_idle(Circuit& circuit, double time);

    std::vector<PoleReport> take_reports() { return std::exchange(reports_, {}); }

private:
    struct Pole {
        int switch_index = 0;
        int phase = 0;
        double deadline = 0;
        CurrentProbe probe;
        double current = 0;
        double zero_at = 2;  ///< share of the interval; above 1 if there is none
        bool marked = false;
    };

    void connect(const Network& network);

    std::shared_ptr<const Configuration> configuration_;  ///< what the probes were made for
    std::vector<Pole> poles_;
    std::vector<PoleReport> reports_;
};

}  // namespace gridwave
