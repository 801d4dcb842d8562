#pragma once

#include "engine/meters/meter_bank.hpp"
#include "networks/run/watch/scene.hpp"

namespace gridwave {

/// Measures the ringing that follows each event, and what the step makes of it. The trapezoidal
/// rule keeps a ringing's amplitude and slows it, so its error is one of phase, which grows with
/// every step. It watches only the buses whose instantaneous values the case records or tests.
class RingingWatch {
public:
    /// Keeps what it has found.
    void choose_signals(const Case& source, const Assembly& assembly);
    void take_in_events(const Scene& scene);
    /// The step at which it wants `look_again`.
    [[nodiscard]] std::int64_t next() const { return next_; }
    void look_again(const Scene& scene);
    /// Warns of the worst of the run, if that is worth reading.
    void look_at_the_end(const Scene& scene) const;

    /// The samples in a row that one estimate takes.
    static constexpr int burst = 8;
    using Burst = std::array<Complex, burst>;

private:
    /// A bus's voltage, or a current if its site has a scale.
    struct Watched {
        MeterSite site;
        CurrentProbe probe;
        Burst vector{}, zero{};
    };
    struct Seen {
        double weight = 0;     ///< the error, or its share of a current above 1 pu
        double error = 0;      ///< pu
        double amplitude = 0;  ///< pu
        double lag = 0;        ///< in radians, by then
        double omega = 0;      ///< of the true ringing
        MeterSite site;
        double event_time = 0;
    };

    /// Returns whether anything still rings.
    bool judge(const Scene& scene);

    std::vector<Watched> watched_;
    int taken_ = 0;
    std::int64_t next_ = no_look, event_step_ = 0;
    double event_time_ = 0;
    Seen worst_;
};

}  // namespace gridwave
