#pragma once

// The C++ interface of gridwave. It needs C++17 and no other library's headers.
//
//     const auto source = gridwave::Case::load("vf.yaml").with({{"inv.mu", 30}});
//     const gridwave::Result result = gridwave::run(source);
//     const std::vector<double> power = result.values("inv.p");

#include <filesystem>
#include <functional>
#include <memory>
#include <stdexcept>
#include <string>
#include <vector>

#pragma GCC visibility push(default)
namespace gridwave::v1 {

/// Such as "1.0.0".
const char* version();

/// Every failure that a case, a file or an argument can cause.
struct Error : std::runtime_error {
    using std::runtime_error::runtime_error;
};

/// A mistake in a file or an argument.
struct InputError : Error {
    using Error::Error;
};

/// No steady state, or a run that diverged.
struct SolveError : Error {
    using Error::Error;
};

/// A failed read or write.
struct FileError : Error {
    using Error::Error;
};

/// A path and a value as `--set` takes them: `{"inv.mu", 30}`, `{"simulation.step", "10 us"}`.
struct Setting {
    Setting(std::string path, std::string yaml);
    Setting(std::string path, double number);

    std::string path;
    std::string yaml;
};

/// Whether a case may load and run its compiled controllers, which can do all that the caller can.
enum class Code { refused, allowed };

/// A checked case. It never changes, so threads may share it, and copies are cheap.
class Case {
public:
    /// Reads a YAML file, or the case that a result file holds.
    static Case load(const std::filesystem::path& path, const std::vector<Setting>& overrides = {});
    /// Reads YAML text. `name` stands for it in messages, and includes are relative to it.
    static Case parse(const std::string& yaml, const std::string& name = "<text>");
    /// The same for a case with compiled controllers. Cases made from it keep the permission.
    static Case load(const std::filesystem::path& path, const std::vector<Setting>& overrides,
                     Code code);
    static Case parse(const std::string& yaml, const std::string& name, Code code);

    /// This case with other values.
    [[nodiscard]] Case with(const std::vector<Setting>& overrides) const;

    /// The case with every value stated and nothing included.
    [[nodiscard]] std::string yaml() const;
    /// What is legal but looks like a mistake, and where the step is too coarse.
    [[nodiscard]] std::vector<std::string> warnings() const;
    /// The time step and the end of a run, in seconds.
    [[nodiscard]] double step() const;
    [[nodiscard]] double stop() const;

private:
    friend struct Access;
    struct Data;
    explicit Case(std::shared_ptr<const Data> data);
    std::shared_ptr<const Data> data_;
};

/// The recorded signals of a run. It never changes, so threads may share it, and copies are cheap.
class Result {
public:
    struct Unit {
        std::string symbol;     ///< "pu", "Hz", ...
        std::string si_symbol;  ///< "W", "V", ...
        double to_si = 1;       ///< the factor between the two
    };
    /// Something that happened, at the time at which it really did.
    struct Event {
        double time = 0;
        std::string text;
        bool warning = false;
    };
    /// Something that the run noticed about itself. It is also among the events, as a warning.
    struct Finding {
        std::string kind;   ///< "lost_synchronism", "overvoltage", ...
        std::string owner;  ///< the component or bus
        double time = 0;
        std::string text;
    };

    /// Opens a result file. Samples are read when they are asked for.
    static Result open(const std::filesystem::path& path);
    /// Writes a result file and returns its path. As with `gridwave run`, a result that is not
    /// complete goes to OUT.partial.h5 in place of OUT.h5.
    std::filesystem::path save(const std::filesystem::path& path) const;

    /// "complete", "running", "interrupted" or "diverged".
    [[nodiscard]] std::string status() const;
    /// The signals, such as "inv.p".
    [[nodiscard]] const std::vector<std::string>& names() const;
    /// The recorded instants, in seconds.
    [[nodiscard]] std::vector<double> time() const;
    [[nodiscard]] std::vector<double> values(const std::string& name) const;
    [[nodiscard]] Unit unit(const std::string& name) const;
    [[nodiscard]] std::vector<Event> events() const;
    [[nodiscard]] std::vector<Finding> findings() const;
    /// A message for each of the case's expectations that has failed. A file does not hold the
    /// verdicts, so an opened result throws InputError.
    [[nodiscard]] std::vector<std::string> failed_expectations() const;
    /// The case that repeats this result, with the changes that were made during the run. A file
    /// alone never runs code, so an opened result with a compiled controller throws InputError.
    [[nodiscard]] Case source() const;

private:
    friend struct Access;
    struct Data;
    explicit Result(std::shared_ptr<const Data> data);
    std::shared_ptr<const Data> data_;
};

/// A run that can be paused and changed. A copy is a snapshot that goes on by itself, on any
/// thread. How a run is cut into calls of `advance_to` changes none of its bits.
class Simulation {
public:
    /// Finds the state at time 0.
    explicit Simulation(const Case& source);
    /// A run-up calls `now_and_then`, which can give it up by an exception.
    Simulation(const Case& source, const std::function<void()>& now_and_then);
    Simulation(const Simulation& other);
    Simulation& operator=(const Simulation& other);
    Simulation(Simulation&& other) noexcept;
    Simulation& operator=(Simulation&& other) noexcept;
    ~Simulation();

    /// In seconds.
    [[nodiscard]] double time() const;
    /// Runs to the first step that is not before `time`, which must not be after the case's stop.
    /// If the run diverges this throws SolveError, and `result` has the samples until then.
    /// `keep_going` is asked some twenty times a second, and can end the call early.
    void advance_to(double time, const std::function<bool()>& keep_going = {});

    /// The present value of any signal, state or parameter, whether it is recorded or not.
    /// A meter needs its past, so the case must record it or expect something of it.
    [[nodiscard]] double value(const std::string& name) const;
    /// Changes parameters from now on: at once, or in a linear ramp of `over` seconds.
    void set(const std::vector<Setting>& values, double over = 0);
    /// Adds an entry of `events:`, such as "{at: 2 s, open: tie}". Without `at` it happens now.
    void add_event(const std::string& yaml);

    /// All that has been recorded so far.
    [[nodiscard]] Result result() const;

private:
    struct Data;
    std::unique_ptr<Data> data_;
};

/// Simulates a case from its start to its stop.
Result run(const Case& source);

}  // namespace gridwave::v1
#pragma GCC visibility pop

// gridwave's own sources have other things of these names.
#ifndef GRIDWAVE_INTERNAL
namespace gridwave {
using namespace v1;
}
#endif
