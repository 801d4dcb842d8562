#include "networks/run/segment.hpp"

#include "engine/stepping/divergence.hpp"
#include "networks/run/event_text.hpp"

namespace gridwave {
namespace {

constexpr std::size_t batch_values = 1024;

std::size_t first_not_finite(std::span<const double> values) {
    // A sum is finite only if its terms are, and is quicker to take than each is to test.
    const auto* pairs = reinterpret_cast<const Pair*>(values.data());
    Pair sum{};
    std::size_t k = 0;
    for (; k + 8 <= values.size(); k += 8, pairs += 4) {
        sum += (pairs[0] + pairs[1]) + (pairs[2] + pairs[3]);
    }
    if (!std::isfinite(sum[0] + sum[1])) k = 0;
    while (k < values.size() && std::isfinite(values[k])) ++k;
    return k;
}

}  // namespace

template <class Work>
void Segment::guarded(const Work& work) {
    try {
        work();
    } catch (const Error&) {
        error_ = std::current_exception();
    }
}

Segment::Segment(Simulation& run, std::int64_t end, Sink& sink)
    : run_(run), begin_(run.step()), end_(end), sink_(sink), width_(run.reader_.size() + 1) {
    const std::int64_t rows =
        std::max<std::int64_t>(end - run.step(), 0) / run.source_->record.every + 1;
    rows_.resize(std::clamp<std::size_t>(batch_values / width_, 1, rows) * width_);
    if (run.step() == next_seen()) guarded([&] { Segment::observe(); });
}

std::int64_t Segment::observe() {
    if (run_.step() == run_.watch_.next()) run_.watch_.look(run_.assembly_, run_.stepper_);
    if (run_.step() == run_.self_watch_.next()) {
        run_.self_watch_.look(run_.watched());
        hand_over_log();
    }
    if (run_.step() == run_.next_sample_) {
        run_.next_sample_ += run_.source_->record.every;
        rows_[filled_] = run_.stepper_.time();
        run_.reader_.read(run_.assembly_, run_.stepper_, rows_.data() + filled_ + 1);
        filled_ += width_;
        if (filled_ == rows_.size()) flush();
    }
    return next_seen();
}

/// Throws at the first row that is not finite, after handing over those before it.
void Segment::flush() {
    const std::span<const double> rows(rows_.data(), std::exchange(filled_, 0));
    const std::size_t bad = first_not_finite(rows);
    const std::size_t good = bad / width_ * width_;
    if (good > 0) sink_.samples(rows.first(good));
    if (bad == rows.size()) return;
    const SignalName& signal = run_.source_->record.signals[bad - good - 1];
    const Circuit& circuit = run_.assembly_.circuit();
    const int owner = signal.of_bus ? circuit.node_owners[signal.owner] : signal.owner;
    if (!signal.of_bus && run_.source_->components[owner].type->block) {
        throw not_finite_at(circuit.owners[owner].where, run_.source_->name_of(signal), rows[good]);
    }
    throw divergence_at(circuit.owners[owner], rows[good]);
}

void Segment::pass_on_events() {
    for (const PoleReport& report : run_.stepper_.take_reports()) {
        log_.push_back(describe_pole(report, run_.assembly_));
    }
    if (!log_.empty()) run_.self_watch_.take_in_events(run_.watched());
    hand_over_log();
}

void Segment::hand_over_log() {
    for (const auto& [time, owner, text] : run_.stepper_.take_block_reports()) {
        sink_.event({time, run_.assembly_.circuit().owners[owner].name + ": " + text, true});
    }
    run_.findings_.log_new(log_);
    for (const LoggedEvent& event : std::exchange(log_, {})) sink_.event(event);
}

void Segment::advance(std::int64_t most_steps) {
    guarded([&] {
        Assembly& assembly = run_.assembly_;
        Stepper& stepper = run_.stepper_;
        Timeline& timeline = run_.timeline_;
        if (timeline.obey(assembly, stepper, run_.findings_, log_)) {
            run_.findings_.log_new(log_);
        }
        timeline.act(assembly, stepper, log_);
        pass_on_events();
        const Instant event = timeline.next();
        if (stepper.can_cruise() && !timeline.ramping() && event.step > run_.step()) {
            const std::int64_t steps =
                std::min(most_steps, std::min(end_, event.step) - run_.step());
            stepper.cruise(assembly.circuit(), run_.step() + steps, *this, next_seen());
            return;
        }
        const Instant stop = std::min(event, Instant{run_.step() + 1});
        timeline.ramp_to(stop, assembly, stepper);
        stepper.advance(assembly.circuit(), stop);
        pass_on_events();
        if (stop.fraction == 0 && run_.step() == next_seen()) observe();
    });
}

std::int64_t Segment::steps_for_a_gang() const {
    if (done() || run_.timeline_.ramping() || !run_.stepper_.can_join_a_gang()) return 0;
    return std::min(end_, run_.timeline_.next().step) - run_.step();
}

Stepper::Cruiser Segment::cruiser() {
    return {&run_.stepper_, &run_.assembly_.circuit(), this, next_seen(), &error_};
}

std::exception_ptr Segment::finish() {
    if (!error_ && run_.step() == run_.last_step())
        guarded([&] { run_.stepper_.finish_blocks(run_.assembly_.circuit()); });
    guarded([&] {
        if (!error_ && run_.step() == run_.last_step() && run_.step() > begin_)
            run_.self_watch_.look_at_the_end(run_.watched());
        pass_on_events();
        flush();
        if (!error_ && run_.step() == run_.last_step())
            run_.stepper_.require_bounded(run_.assembly_.circuit());
    });
    return error_;
}

}  // namespace gridwave
