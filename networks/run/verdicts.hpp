#pragma once

#include "networks/run/signal_reader.hpp"

namespace gridwave {

/// How an expectation has fared so far.
struct Verdict {
    enum Outcome { not_reached, met, failed } outcome = not_reached;
    /// The sample that is furthest outside the band, or nearest to leaving it.
    double time = 0;
    double value = 0;
};

/// "file:line:column: ..." for a verdict that is not `met`.
std::string verdict_text(const Case& source, const Expectation& expectation,
                         const Verdict& verdict);

/// Holds a run to its case's expectations, at the recorded instants and at least every millisecond.
/// A window with no such instant is judged at its first step, or at the nearest if it has none.
class ExpectationWatch {
public:
    ExpectationWatch() = default;
    ExpectationWatch(const Case& source, const Assembly& assembly, const Clock& clock);

    /// The next step to look at.
    [[nodiscard]] std::int64_t next() const { return next_; }
    void look(const Assembly& assembly, const Stepper& stepper);
    /// Takes over from a watch on the same run, as far as its expectations are the same.
    void resume(const ExpectationWatch& earlier, std::int64_t first_unseen);
    [[nodiscard]] std::vector<Verdict> verdicts() const;

private:
    struct Window {
        std::string signal;
        std::int64_t first = 0, last = 0;
        double min = 0, max = 0;
        bool operator==(const Window&) const = default;
    };
    struct Watched {
        Window window;
        SignalReader reader;
        std::int64_t next = 0;
        double excess = -unbounded;
        Verdict verdict;
    };

    void find_next();

    std::vector<Watched> watched_;
    std::int64_t every_ = 1;
    std::int64_t next_ = std::numeric_limits<std::int64_t>::max();
};

}  // namespace gridwave
