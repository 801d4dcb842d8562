#include "components/equations/taped_block.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "components/control/delay.hpp"
#include "components/equations/tape.hpp"
#include "engine/instruction_sets.hpp"

namespace gridwave::equations {
namespace {

struct Tapes {
    explicit Tapes(Program linked)
        : program(std::move(linked)),
          derived{program.value_count + surroundings_count},
          run(program.graph, joined(program.run), derived),
          analysis(program.graph, joined(program.analysis), derived),
          guess(program.graph, program.guess, derived),
          rest(program.graph, program.rest, derived),
          tick(program.graph, ticked(), derived) {}

    [[nodiscard]] bool sampled() const { return program.period >= 0; }
    [[nodiscard]] int signal_count() const { return static_cast<int>(program.signals.size()); }
    [[nodiscard]] int state_count() const { return static_cast<int>(program.states.size()); }
    [[nodiscard]] int constant_count() const {
        return derived.first + static_cast<int>(derived.nodes.size());
    }

    static std::vector<int> joined(const Program::Results& results) {
        std::vector<int> nodes = results.signals;
        nodes.insert(nodes.end(), results.rates.begin(), results.rates.end());
        return nodes;
    }

    /// In the order in which TapeTicker reads them.
    [[nodiscard]] std::vector<int> ticked() const {
        std::vector<int> nodes = sampled() ? joined(program.run) : std::vector<int>{};
        for (const Memory& memory : program.memories) nodes.push_back(memory.next);
        for (const Delay& delay : program.delays)
            nodes.insert(nodes.end(), {delay.input, delay.seconds});
        return nodes;
    }

    Program program;
    DerivedConstants derived;
    Tape run, analysis, guess, rest, tick;
};

template <class T>
std::vector<T> results_of(const Tape& tape, const T* constants, const T* states) {
    std::vector<T> rows(tape.rows());
    tape.run(constants, states, rows.data());
    return rows;
}

/// A paper divides by a voltage or a speed without a thought of zero. So a state whose guess is
/// zero gets 1, if that is what makes the equations finite.
void guess_states(const Tapes& tapes, const double* constants, double* x) {
    const auto is_finite = [](double value) { return std::isfinite(value); };
    const std::vector<double> guesses = results_of<double>(tapes.guess, constants, x);
    std::vector<int> zeros;
    for (int k = 0; k < tapes.state_count(); ++k) {
        x[k] = is_finite(guesses[k]) ? guesses[k] : 0;
        if (x[k] == 0 && tapes.program.states[k].role != StateRole::kept) zeros.push_back(k);
    }
    const auto all_finite = [&] {
        const std::vector<double> rows = results_of<double>(tapes.analysis, constants, x);
        return std::all_of(rows.begin(), rows.begin() + tapes.signal_count() + tapes.state_count(),
                           is_finite);
    };
    if (all_finite()) return;
    for (const int k : zeros) x[k] = 1;
    const bool helps = all_finite();
    for (const int k : zeros) {
        x[k] = 0;
        if (helps && !all_finite()) x[k] = 1;
    }
}

/// The signals and the work rows after them are the tape's table.
struct StepTape {
    template <int N>
    static void run(const Tapes* tapes, const BlockBatch* batch) {
        using T = Lanes<N>;
        const T* constants = view_as<T>(batch->constants);
        const T* states = view_as<T>(batch->states);
        T* rates = view_as<T>(batch->rates);
        T* rows = view_as<T>(batch->signals);
        const int state_count = tapes->state_count(), signal_count = tapes->signal_count();
        for (int k = 0; k < batch->registers; ++k) {
            tapes->run.run(constants, states, rows);
            for (int state = 0; state < state_count; ++state)
                rates[state] = rows[signal_count + state];
            constants += tapes->constant_count();
            states += state_count;
            rates += state_count;
            rows += tapes->run.rows();
        }
    }
};

class TapeTicker final : public Ticker {
public:
    explicit TapeTicker(std::shared_ptr<const Tapes> tapes)
        : tapes_(std::move(tapes)),
          rows_(tapes_->tick.rows()),
          lines_(tapes_->program.delays.size()) {}

    [[nodiscard]] std::unique_ptr<Ticker> copy() const override {
        return std::make_unique<TapeTicker>(*this);
    }

    bool tick(const Tick& now) override {
        const Program& program = tapes_->program;
        tapes_->tick.run(now.constants, now.states, rows_.data());
        const double* result = rows_.data();
        if (tapes_->sampled()) {
            for (int k = 0; k < tapes_->signal_count(); ++k) now.signals[k] = *result++;
            for (int k = 0; k < tapes_->state_count(); ++k) now.states[k] += now.period * *result++;
        }
        for (const Memory& memory : program.memories) now.states[memory.state] = *result++;
        for (std::size_t k = 0; k < lines_.size(); ++k, result += 2) {
            pass(program.delays[k], lines_[k], result[0], result[1] / now.period, now);
        }
        return tapes_->sampled();
    }

private:
    static void pass(const Delay& delay, DelayLine& line, double input, double steps,
                     const Tick& now) {
        if (now.first) line.push(now.states[delay.value], steps);
        line.push(input, steps);
        const double next = line.before(std::max(steps - 1, 0.0));
        now.states[delay.value] = next;
        now.states[delay.slope] = (next - line.before(steps)) / now.period;
        now.states[delay.time] = now.time + now.period;
    }

    std::shared_ptr<const Tapes> tapes_;
    std::vector<double> rows_;
    std::vector<DelayLine> lines_;
};

bool reads_the_clock(const Program& program) {
    for (int node = 0; node < program.graph.size(); ++node) {
        const Node& each = program.graph[node];
        if (each.op == Op::input && each.index == program.value_count + clock_time) return true;
    }
    return false;
}

std::string approximation_of(const Program& program) {
    const char* sampling =
        program.period >= 0 ? "it is taken as continuous, without its sampling" : "";
    const char* delay = program.delays.empty() ? "" : "each delay is a Padé approximation";
    return fmt::format("{}{}{}", sampling, *sampling && *delay ? ", and " : "", delay);
}

void add_stepping(BlockType& type, const std::shared_ptr<const Tapes>& tapes) {
    type.work_rows = tapes->run.rows() - tapes->signal_count();
    type.step = [tapes, kernel = fastest<StepTape>()](const BlockBatch& batch) {
        kernel(tapes.get(), &batch);
    };
    type.trace = [tapes](const Traced* constants, Traced* signals) {
        const std::vector<Traced> x(tapes->state_count(), Traced(0, Traced::varies));
        std::copy_n(results_of(tapes->run, constants, x.data()).begin(), tapes->signal_count(),
                    signals);
    };
}

}  // namespace

BlockType taped_block(Program linked) {
    const auto tapes = std::make_shared<const Tapes>(std::move(linked));
    const Program& program = tapes->program;
    BlockType type;
    type.constant_count = tapes->constant_count();
    type.states = program.states;
    type.signals = program.signals;
    type.approximation = approximation_of(program);
    if (reads_the_clock(program)) type.clock = program.value_count + clock_time;
    type.derive = [tapes](double* constants, const BlockSetting& setting) {
        constants[tapes->program.value_count + base_omega] = setting.omega;
        constants[tapes->program.value_count + time_step] = setting.step;
        double* derived = constants + tapes->derived.first;
        const std::vector<double> values = tapes->program.graph.fixed_values({constants, derived});
        for (const int node : tapes->derived.nodes) *derived++ = values[node];
    };
    type.start = [tapes](const double* constants, double* x, bool steady) {
        if (steady) return guess_states(*tapes, constants, x);
        std::copy_n(results_of<double>(tapes->rest, constants, x).begin(), tapes->state_count(), x);
    };
    type.evaluate = [tapes](const double* constants, const double* x, double* rates,
                            double* signals) {
        const std::vector<double> rows = results_of(tapes->analysis, constants, x);
        std::copy_n(rows.begin(), tapes->signal_count(), signals);
        std::copy_n(rows.begin() + tapes->signal_count(), tapes->state_count(), rates);
    };
    if (tapes->sampled()) {
        type.period = [index = program.period](const double* constants) {
            return constants[index];
        };
    } else {
        add_stepping(type, tapes);
    }
    if (tapes->sampled() || !program.memories.empty() || !program.delays.empty()) {
        type.ticker = [tapes](const double* /*constants*/, const BlockSetting& /*setting*/) {
            return std::make_unique<TapeTicker>(tapes);
        };
    }
    return type;
}

}  // namespace gridwave::equations
