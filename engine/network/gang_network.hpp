#pragma once

#include <span>

#include "engine/network/sequence_state.hpp"

namespace gridwave {

/// An αβ network that is not split, with one scenario in each lane.
///
/// Storing a whole register is what costs here. So the operations that a run scatters are gathered,
/// in the same order, into one sum for each slot.
class GangNetwork {
public:
    explicit GangNetwork(const SequenceNetwork& network);

    void take_in(const SequenceState& state, int lane);
    /// Only the voltages and the histories.
    void take_in_solution(const SequenceState& state, int lane);
    /// Gives a lane its waves back, when the gang ends.
    void hand_back_waves(SequenceState& state, int lane) const {
        if (!samples_.empty()) state.waves.collect(network_, samples_.data() + lane, newest_);
    }
    /// `everything` adds the histories, and the voltages at `remember`, to the latest voltages.
    void hand_back(SequenceState& state, int lane, bool everything) const;
    /// Only the voltages and histories at these places.
    void hand_back(SequenceState& state, int lane, std::span<const std::uint32_t> voltages,
                   std::span<const std::uint32_t> histories) const;
    void remember() { std::copy_n(values_.begin(), before_.size(), before_.begin()); }

    // A step is: the histories, the units' drive, the solution.
    void advance_histories() { advance_histories_(*this); }
    void solve() { solve_(*this); }

    [[nodiscard]] double* voltages() { return values_.data(); }
    [[nodiscard]] double* histories() { return values_.data() + before_.size(); }

private:
    struct Shunt {
        int history = 0, slot = 0;
        double keep = 0, feed = 0;
    };
    /// Subtracts factor·values[source] from a sum.
    struct Term {
        int source = 0;
        bool complex = false;
        /// Kept apart, or the compiler would share its product between the kinds and not fuse it.
        double real_factor = 0;
        Complex factor;
    };
    struct Sum {
        int slot = 0;
        int terms = 0;
    };
    struct AdvanceHistories;
    template <bool MayBeComplex>
    struct Solve;

    [[nodiscard]] std::vector<std::pair<int, Term>> forward_terms() const;

    const SequenceNetwork& network_;
    std::vector<Shunt> shunts_;
    std::vector<Sum> forward_, backward_;
    std::vector<Term> terms_;    ///< of all those sums, in their order
    LaneVector<double> values_;  ///< the voltages, then the histories
    LaneVector<double> before_;
    LaneVector<double> samples_;  ///< the waves' rings
    std::size_t newest_ = 0;
    void (*advance_histories_)(GangNetwork&);
    void (*solve_)(GangNetwork&);
};

}  // namespace gridwave
