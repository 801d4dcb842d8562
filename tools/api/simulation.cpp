#include <fmt/format.h>
#include <unistd.h>

#include <chrono>

#include "networks/analysis/undisturbed.hpp"
#include "networks/case/events.hpp"
#include "networks/case/signals.hpp"
#include "networks/case/yaml_parser.hpp"
#include "tools/api/internals.hpp"
#include "tools/api/run_recording.hpp"

namespace gridwave::v1 {
namespace {

YamlNode under_key(YamlNode node, std::string key) {
    node.key = std::move(key);
    return node;
}

YamlNode number_under(std::string key, double number, const Location& where) {
    return {YamlNode::Shape::scalar, yaml_number(number), {}, where, std::move(key)};
}

}  // namespace

struct Simulation::Data {
    Data(const Case& from, const std::function<void()>& now_and_then)
        : source(from),
          run(Access::checked(from), now_and_then),
          samples(run.source().record.signals.size() + 1) {}

    /// Throws InputError unless the run can go to that time.
    [[nodiscard]] std::int64_t step_at(double time) const {
        const auto refuse = [&](const std::string& reason) {
            return InputError(fmt::format("cannot advance to {:.9g} s: {}", time, reason));
        };
        if (std::isnan(time)) throw refuse("that is not a time");
        if (time < 0 || run.clock().step_from(time) < run.step()) {
            throw refuse(fmt::format("the run is at {:.9g} s; to go back, keep a snapshot",
                                     run.stepper().time()));
        }
        const std::int64_t step = run.clock().step_from(time);
        if (step > run.last_step()) {
            throw refuse(
                fmt::format("the case stops at {:.9g} s; override simulation.stop", source.stop()));
        }
        return step;
    }

    /// The system would otherwise end the caller's whole process.
    void require_memory_until(std::int64_t step) const {
        static const double memory = static_cast<double>(sysconf(_SC_PHYS_PAGES)) *
                                     static_cast<double>(sysconf(_SC_PAGESIZE));
        const Record& record = run.source().record;
        const std::int64_t rows = step / record.every;
        const double bytes = static_cast<double>(rows) *
                             static_cast<double>((record.signals.size() + 1) * sizeof(double));
        if (bytes < memory) return;
        throw InputError(fmt::format(
            "the samples would take {:.3g} GB, and this machine has {:.3g} GB; raise record.every, "
            "record fewer signals, or stream them to a file with `gridwave run`",
            bytes / 1e9, memory / 1e9));
    }

    void advance(std::int64_t end) {
        try {
            with_public_errors([&] {
                // Until its last stretch, a program may still disturb the run.
                if (run.step() < end && end == run.last_step() && added.empty()) {
                    review_start(run).pass_on(run, samples);
                }
                run.advance_to(end, samples);
            });
        } catch (const std::exception& error) {
            failure = std::current_exception();
            diverged = dynamic_cast<const SolveError*>(&error) != nullptr;
            throw;
        }
    }

    void advance_in_slices(std::int64_t end, const std::function<bool()>& keep_going) {
        constexpr std::chrono::milliseconds between_questions{50};
        auto asked = std::chrono::steady_clock::now();
        auto started = asked;
        while (end - run.step() > slice) {
            advance(run.step() + slice);
            const auto now = std::chrono::steady_clock::now();
            slice = now - started < between_questions / 4 ? 2 * slice : (slice + 1) / 2;
            started = now;
            if (now - asked < between_questions) continue;
            if (!keep_going()) return;
            asked = started = std::chrono::steady_clock::now();
        }
        advance(end);
    }

    void add(YamlNode entry) {
        const double now = run.stepper().time();
        if (entry.is_map() && entry.find("at") == nullptr) {
            entry.items.push_back(number_under("at", now, entry.where));
        }
        const std::vector<Event> events = read_event(Access::names(source), entry);
        if (run.clock().instant(events.front().at) < Instant{run.step()}) {
            throw InputError(fmt::format("an event at {:.9g} s is too late: the run is at {:.9g} s",
                                         events.front().at, now));
        }
        added.add(run.source(), now, events);
        for (const Event& event : events) run.schedule(event);
    }

    Case source;
    gridwave::Simulation run;
    SampleStore samples;
    AddedEvents added;
    std::exception_ptr failure;  ///< once a step has failed, the state is of no more use
    bool diverged = false;
    std::int64_t slice = 16;  ///< steps
};

Simulation::Simulation(const Case& source) : Simulation(source, {}) {}

Simulation::Simulation(const Case& source, const std::function<void()>& now_and_then) {
    with_public_errors([&] {
        check_wiring(*Access::checked(source));
        data_ = std::make_unique<Data>(source, now_and_then);
    });
    advance_to(0);
}

Simulation::Simulation(const Simulation& other) : data_(std::make_unique<Data>(*other.data_)) {}

Simulation& Simulation::operator=(const Simulation& other) {
    data_ = std::make_unique<Data>(*other.data_);
    return *this;
}

Simulation::Simulation(Simulation&& other) noexcept = default;
Simulation& Simulation::operator=(Simulation&& other) noexcept = default;
Simulation::~Simulation() = default;

double Simulation::time() const { return data_->run.stepper().time(); }

void Simulation::advance_to(double time, const std::function<bool()>& keep_going) {
    if (data_->failure) std::rethrow_exception(data_->failure);
    const std::int64_t end = data_->step_at(time);
    data_->require_memory_until(end);
    if (keep_going) {
        data_->advance_in_slices(end, keep_going);
    } else {
        data_->advance(end);
    }
}

double Simulation::value(const std::string& name) const {
    if (data_->failure) std::rethrow_exception(data_->failure);
    return with_public_errors(
        [&] { return data_->run.value(resolve_signal(Access::names(data_->source), name)); });
}

void Simulation::set(const std::vector<Setting>& values, double over) {
    if (values.empty()) return;
    with_public_errors([&] {
        const Location where = Location::in("set");
        YamlNode changes{YamlNode::Shape::map, {}, {}, where, "set"};
        for (const auto& [path, yaml] : values) {
            changes.items.push_back(under_key(parse_yaml_value(yaml, "set"), path));
        }
        YamlNode entry{YamlNode::Shape::map, {}, {std::move(changes)}, where};
        if (over != 0) entry.items.push_back(number_under("over", over, where));
        data_->add(std::move(entry));
    });
}

void Simulation::add_event(const std::string& yaml) {
    with_public_errors([&] { data_->add(parse_yaml_value(yaml, "add_event")); });
}

Result Simulation::result() const {
    const gridwave::Simulation& run = data_->run;
    Status status = run.step() == run.last_step() ? Status::complete : Status::running;
    if (data_->failure) status = data_->diverged ? Status::diverged : Status::interrupted;
    return Access::result_of(recording_of(run, data_->added, data_->samples, status));
}

Result run(const Case& source) {
    Simulation simulation(source);
    simulation.advance_to(source.stop());
    return simulation.result();
}

}  // namespace gridwave::v1
