#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "engine/error.hpp"
#include "engine/traced.hpp"

// A block is a controller: it has constants, states and signals, and drives no node. Its inputs
// are constants that wires overwrite before each evaluation, and its outputs are its signals and
// states. Compiled models, users' equations and foreign code all fill in one BlockType.

namespace gridwave {

enum class StateRole : std::uint8_t {
    settles,  ///< its rate is zero in a steady state
    /// An angle in radians. Like a vector, it turns with the island whose vectors the block is
    /// wired to in the frame of the base frequency. If there is none, it settles.
    angle,
    vector_d,  ///< the real part of a vector, whose imaginary part is the next state
    vector_q,
    /// It has no equilibrium and no mode: a steady state leaves it as `start` has set it. For a
    /// charge, and for what only a Ticker writes.
    kept,
};

struct BlockState {
    std::string name;
    StateRole role = StateRole::settles;
    Location where;  ///< of its equation, if a user has written one
};

/// A constant of a unit or a block that the steady state makes equal to one of its signals.
struct Match {
    int constant = 0, signal = 0;
};

/// What a block is run with.
struct BlockSetting {
    double omega = 0;  ///< the base frequency, in rad/s
    double step = 0;   ///< 0 in an analysis
};

/// Blocks of one type, one in each of `lane_count()` lanes. Each array holds all rows of one
/// register of blocks, and then those of the next; a row is a Lanes, and is aligned as one.
struct BlockBatch {
    int registers = 0;
    const double* constants = nullptr;
    const double* states = nullptr;
    double* rates = nullptr;
    double* signals = nullptr;  ///< each register has `work_rows` more rows after its signals
};

/// One block's values, wherever they are stored.
template <class Number>
struct Strided {
    Number* first = nullptr;
    std::ptrdiff_t stride = 1;

    Number& operator[](std::ptrdiff_t k) const { return first[k * stride]; }
};

/// A block at the end of an accepted step.
struct Tick {
    double time = 0;     ///< negative in a run-up
    double elapsed = 0;  ///< since the first tick
    double period = 0;   ///< until the next tick, which is at least a step
    /// The first tick comes before any call of `step`, and sees the signals that `evaluate` gives.
    /// An output of an opaque block then holds the value that the key which it sets starts with.
    bool first = false;
    Strided<const double> constants;  ///< with the inputs of this instant
    Strided<double> states;
    Strided<double> signals;                       ///< only a type without `step` writes these
    std::vector<std::string>* messages = nullptr;  ///< what is added goes to the run's log
    bool retuned = true;  ///< an event may have changed a constant since the tick before
};

/// The discrete part of one block in one run: a delay's buffer, or foreign code with its state.
/// Equations are evaluated many times and rolled back, but a tick happens once, on one thread.
class Ticker {
public:
    virtual ~Ticker() = default;
    /// An independent copy, for a fork. Several threads may copy one ticker at once.
    [[nodiscard]] virtual std::unique_ptr<Ticker> copy() const = 0;
    /// Returns whether a signal may have jumped. The jump counts from this instant on, and is
    /// neither extrapolated nor damped. All tickers see the values from before any of them.
    /// A SolveError ends the run, which adds the block's place, its name and the time.
    virtual bool tick(const Tick& now) = 0;
    /// The run has reached its stop, though it may yet be taken further. This may fail as a tick
    /// may.
    virtual void finish(std::vector<std::string>& /*messages*/) {}
};

struct BlockType {
    /// Types with the same text, unless it is empty, have the same equations. Runs of cases that
    /// were read apart can then share a gang.
    std::string identity;
    int constant_count = 0;  ///< the component's values come first
    std::vector<BlockState> states;
    std::vector<std::string> signals;
    int work_rows = 0;  ///< for `step` to use as it likes
    int clock = -1;     ///< a constant that the run keeps at the time; it is 0 in an analysis
    /// The constants that the dispatch of a unit adjusts if the block sets that unit's keys.
    /// The equations must read them directly, as they must every constant that a wire may end at.
    int active_reference = -1, reactive_reference = -1;
    /// For the constants that take their values from the steady state if a case leaves them out.
    std::vector<Match> matches;
    /// Optional: why it cannot start with the values that were matched, or nothing.
    std::function<std::string(const double* constants)> objection;

    /// Fills in the constants after the component's values. It does not see what wires bring.
    std::function<void(double* constants, const BlockSetting&)> derive;
    /// Optional: the states, which are zero on entry, for a start from zero or as a first guess at
    /// a `steady` one. The constants hold rough values of the inputs.
    std::function<void(const double* constants, double* x, bool steady)> start;
    /// Optional: the states with which its first signal rests at `output`. It returns the reference
    /// that holds it there. This leads a steady start past limits that a search would stick at.
    std::function<double(const double* constants, double output, double* x)> rest;
    /// Optional: fills in the component's values that depend on where it starts, such as a set
    /// point that defaults to the initial power. A steady state must remain one.
    std::function<void(double* constants, const double* x)> anchor;

    /// The continuous equations, for the steady state and the linear model. They write every rate
    /// and signal. A block without them is opaque: it starts unsettled, and has no modes.
    std::function<void(const double* constants, const double* x, double* rates, double* signals)>
        evaluate;
    /// How `evaluate` departs from the run, if it does, as in "its delay is a Padé approximation".
    std::string approximation;

    /// The equations of the run. Any thread may call it, several times in a step and with stale
    /// values in inputs that do not reach the signals wanted. Without it, the rates are zero and
    /// the signals are as the last tick has left them.
    std::function<void(const BlockBatch&)> step;
    /// The signals as `step` gives them, from states that vary. It orders the blocks, and finds
    /// algebraic loops. Without it, no input reaches a signal at once.
    std::function<void(const Traced* constants, Traced* signals)> trace;

    /// Optional: makes a block's ticker, if it needs one, as a run starts. It may throw InputError.
    std::function<std::unique_ptr<Ticker>(const double* constants, const BlockSetting&)> ticker;
    /// Optional: the seconds between ticks, from constants that no event may set. A case is refused
    /// unless they are a whole number of steps. 0 stands for one step.
    std::function<double(const double* constants)> period;

    [[nodiscard]] bool opaque() const { return !evaluate; }
    [[nodiscard]] bool same_as(const BlockType& other) const {
        return this == &other || (!identity.empty() && identity == other.identity);
    }
};

}  // namespace gridwave
