#include "engine/stepping/denormals.hpp"
#include "engine/stepping/divergence.hpp"
#include "engine/stepping/gang.hpp"
#include "engine/stepping/stepper.hpp"

// What `Stepper::cruise` does for one run, in the same order, for a gang of them.

namespace gridwave {

class Stepper::Convoy {
public:
    explicit Convoy(std::span<Cruiser> cruisers)
        : cruisers_(cruisers), gang_(*cruisers[0].circuit, integrators_of(cruisers)) {
        for (const Cruiser& cruiser : cruisers) {
            metered_ = metered_ || !cruiser.stepper->meters_.empty();
            ticking_ = ticking_ || !cruiser.stepper->tickers_.empty();
            triggered_ = triggered_ || !cruiser.stepper->triggers_.empty();
        }
    }

    void cruise(std::int64_t steps) {
        for (std::int64_t taken = 1; taken <= steps && failed_ == 0; ++taken) {
            step(taken == steps);
            if (triggered_ && look_at_triggers()) steps = std::min(steps, taken + 1);
        }
        gang_.disband();
    }

private:
    using Sight = Gang::Sight;

    static std::vector<Integrator*> integrators_of(std::span<Cruiser> cruisers) {
        std::vector<Integrator*> members;
        for (const Cruiser& cruiser : cruisers) members.push_back(&cruiser.stepper->integrator_);
        return members;
    }

    /// Calls work(lane, cruiser) for those of `lanes` that have not failed, and notes who does.
    template <class Work>
    void for_each(unsigned lanes, const Work& work) {
        for (int lane = 0; lanes != 0 && lane < std::ssize(cruisers_); ++lane) {
            if (((lanes & ~failed_) >> lane & 1U) == 0) continue;
            try {
                work(lane, cruisers_[lane]);
            } catch (const Error&) {
                *cruisers_[lane].error = std::current_exception();
                failed_ |= 1U << lane;
            }
        }
    }

    void inspect(unsigned lanes) {
        for_each(lanes, [&](int lane, const Cruiser& cruiser) {
            gang_.hand_back(lane, Sight::all);
            cruiser.stepper->require_bounded(*cruiser.circuit);
        });
    }

    void step(bool last) {
        Sight widest = last ? Sight::all : Sight::none;
        unsigned inspected = 0, seen = 0;
        for (int lane = 0; lane < std::ssize(cruisers_); ++lane) {
            const Cruiser& cruiser = cruisers_[lane];
            const std::int64_t step = steps_[lane] = ++cruiser.stepper->now_.step;
            phases_[lane] = cruiser.stepper->clock().phase({step});
            inspected |= step % inspection_interval == 0 ? 1U << lane : 0;
            if (step != cruiser.next_seen) continue;
            seen |= 1U << lane;
            sights_[lane] = cruiser.observer->only_glances() ? Sight::glance : Sight::all;
            widest = std::max(widest, sights_[lane]);
        }
        inspect(inspected | gang_.step(phases_.data(), steps_.data(), widest));
        for_each(metered_ ? every_lane : 0, [&](int lane, const Cruiser& cruiser) {
            Stepper& stepper = *cruiser.stepper;
            if (stepper.meters_.empty()) return;
            gang_.hand_back_network(lane, stepper.meters_.reads_currents());
            stepper.meters_.sample(stepper.network());
        });
        if (ticking_) tick();
        for_each(seen, [&](int lane, Cruiser& cruiser) {
            gang_.hand_back(lane, sights_[lane]);
            cruiser.next_seen = cruiser.observer->observe();
        });
    }

    void tick() {
        bool metered = false;
        unsigned jumped = 0, quiet = 0;
        for_each(every_lane, [&](int lane, const Cruiser& cruiser) {
            Tickers& tickers = cruiser.stepper->tickers_;
            if (tickers.meters().empty()) return;
            gang_.hand_back_network(lane, tickers.meters().reads_currents());
            tickers.read_meters(cruiser.stepper->network(), gang_.devices(), lane);
            metered = true;
        });
        if (metered) inspect(gang_.evaluate_controls());
        for_each(every_lane, [&](int lane, const Cruiser& cruiser) {
            Stepper& stepper = *cruiser.stepper;
            const bool due = stepper.tickers_.due(steps_[lane]);
            if (stepper.tickers_.tick(*cruiser.circuit, stepper.clock(), steps_[lane],
                                      gang_.devices(), lane)) {
                jumped |= 1U << lane;
            } else if (due) {
                quiet |= 1U << lane;
            }
        });
        // A lane that has not ticked at all is evaluated again to the same bits.
        if (jumped != 0) inspect(gang_.take_jumps(~quiet));
    }

    /// Returns whether any has crossed.
    bool look_at_triggers() {
        bool crossed = false;
        for_each(every_lane, [&](int lane, const Cruiser& cruiser) {
            Triggers& triggers = cruiser.stepper->triggers_;
            triggers.look(steps_[lane], gang_.devices(), lane);
            crossed = crossed || triggers.crossed();
        });
        return crossed;
    }

    static constexpr unsigned every_lane = ~0U;

    alignas(64) std::array<double, most_lanes> phases_{};
    std::array<std::int64_t, most_lanes> steps_{};
    std::array<Sight, most_lanes> sights_{};
    std::span<Cruiser> cruisers_;
    Gang gang_;
    bool metered_ = false, ticking_ = false, triggered_ = false;
    unsigned failed_ = 0;
};

bool Stepper::can_join_a_gang() const {
    // After a held output's jump a gang solves its step again, and cannot do so for elements.
    return can_cruise() && !triggers_.crossed() && Gang::admits(integrator_) &&
           (network().elements().empty() || tickers_.empty());
}

bool Stepper::can_cruise_with(const Stepper& other) const {
    return Gang::alike(integrator_, other.integrator_);
}

void Stepper::cruise_together(std::span<Cruiser> cruisers, std::int64_t steps) {
    const FlushDenormals flush;
    Convoy(cruisers).cruise(steps);
}

}  // namespace gridwave
