#pragma once

#include <algorithm>
#include <optional>
#include <utility>

#include "engine/network/kernels.hpp"

namespace gridwave {

/// What is in flight on the waves of one sequence network. Each wave has a ring of samples, one for
/// every whole step of its travel time. Shorter steps read between them.
///
/// A solution is sent when the next step begins, so a step can be repeated or taken back.
class Waves {
public:
    /// `network` may be null.
    void fit(const SequenceNetwork* network);
    /// Takes its place in the step from the other sequence, which may have begun before it.
    void keep_time_with(const Waves& other);
    [[nodiscard]] bool empty() const { return samples_.empty(); }
    /// The largest current in flight.
    [[nodiscard]] double largest() const;
    /// Forgets all that is in flight.
    void silence() { std::ranges::fill(samples_, 0); }
    /// The same, and takes the present instant for a whole step whose solution is not to be sent.
    void restart();

    /// Sends the last solution, unless `send` has done so, and starts a step.
    void begin_step(const SequenceNetwork& network, bool unsent, const Complex* before,
                    Complex* histories);
    /// Adds the ends' currents to the right-hand side. The first call of a step has `advance`, if
    /// the solution before it was unsent.
    void inject(const SequenceNetwork& network, int half, bool advance,
                const SequenceArrays& arrays);
    /// Sends the present solution, before the network changes.
    void send(const SequenceNetwork& network, const Complex* voltages, const Complex* histories);

    /// Adds the steady state of these voltages, which turn at their nodes' warped `s`.
    void hold(const SequenceNetwork& network, const Circuit& circuit, const std::vector<Complex>& s,
              const Complex* voltages, Complex* histories);

    /// Leaves only what is cheap to copy. A copy can `take_back` the samples up to a step later.
    LaneVector<Complex> set_aside() { return std::exchange(samples_, {}); }
    void take_back(const SequenceNetwork* network, LaneVector<Complex> samples);

    // For a gang, whose count of samples starts at 0. `row` is the lane in its first sample.
    void spread(const SequenceNetwork& network, double* row) const;
    void collect(const SequenceNetwork& network, const double* row, std::size_t steps);

private:
    /// What an end has sent in a step that is taken in parts.
    struct Passage {
        Complex sample;  ///< its newest
        Complex first, before_latest, latest, area;
    };
    /// Times are shares of a step since the newest sample.
    struct Parts {
        double first = 0;
        double latest = 0;  ///< of the present solution
        double last_length = 0;
        double lead = 0;  ///< how far backward Euler's area is ahead, for a unit slope
        std::optional<double> disturbed;
    };

    void receive(const SequenceNetwork& network, Complex* histories) const;
    void close_step(const SequenceNetwork& network);

    LaneVector<Complex> samples_;
    std::size_t newest_ = 0;  ///< counts the samples
    Parts parts_;
    std::vector<Passage> passages_;  ///< two a wave; empty in whole steps
};

}  // namespace gridwave
