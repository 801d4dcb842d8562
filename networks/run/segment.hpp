#pragma once

#include "networks/run/simulation.hpp"

namespace gridwave {

/// One call's worth of a run. It takes the steps, gathers their rows into batches for a sink, and
/// lets the expectations and the run's own watch look on.
class Segment final : public Observer {
public:
    Segment(Simulation& run, std::int64_t end, Sink& sink);

    [[nodiscard]] bool done() const { return error_ || run_.step() >= end_; }
    /// The steps that lie ahead before the end or an event, if a gang could take them.
    [[nodiscard]] std::int64_t steps_for_a_gang() const;
    /// Goes on for at most this many steps, or as far as the next event.
    void advance(std::int64_t most_steps);
    Stepper::Cruiser cruiser();
    /// Hands over the last rows. Returns what stopped the run early, if anything did.
    std::exception_ptr finish();

    std::int64_t observe() override;
    [[nodiscard]] bool only_glances() const override {
        return run_.reader_.only_glances() && run_.step() != run_.watch_.next() &&
               run_.step() != run_.self_watch_.next();
    }

private:
    template <class Work>
    void guarded(const Work& work);
    [[nodiscard]] std::int64_t next_seen() const {
        return std::min({run_.next_sample_, run_.watch_.next(), run_.self_watch_.next()});
    }
    void pass_on_events();
    void hand_over_log();
    void flush();

    Simulation& run_;
    std::int64_t begin_, end_;
    Sink& sink_;
    std::size_t width_;
    std::vector<double> rows_;
    std::size_t filled_ = 0;
    std::vector<LoggedEvent> log_;
    std::exception_ptr error_;
};

}  // namespace gridwave
