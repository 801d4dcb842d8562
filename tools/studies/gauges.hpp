#pragma once

#include <memory>

#include "networks/run/recording.hpp"
#include "tools/studies/crests.hpp"
#include "tools/studies/measures.hpp"

namespace gridwave::studies {

/// Works out a set of measures as a run's samples pass, in memory that grows with the run only
/// for those of a response. It is copied along with the run that it follows.
class Gauges final : public Sink {
public:
    /// Throws InputError for a measure whose stretch of time holds too few samples.
    Gauges(std::shared_ptr<const MeasureSet> set, const Case& source);

    void samples(std::span<const double> rows) override;
    void event(const LoggedEvent& event) override;

    /// The last step up to which these gauges and `other` treat a run alike; -1 if none.
    [[nodiscard]] std::int64_t alike_until(const Gauges& other) const;
    /// Goes on as `fresh` would, which must have been alike so far.
    void continue_as(const Gauges& fresh);

    /// One for each measure; `absent` for a recovery or a response that has not come.
    [[nodiscard]] std::vector<double> values() const;
    [[nodiscard]] const MeasureSet& measures() const { return *set_; }
    /// The instant from which a measure counts time, and that of its last sample.
    [[nodiscard]] std::pair<double, double> window(std::size_t measure) const;
    [[nodiscard]] bool has_limits() const;
    /// Whether a limit is broken whatever the samples to come.
    [[nodiscard]] bool beyond_hope() const;
    /// In words, each limit that `values()` breaks.
    [[nodiscard]] std::vector<std::string> broken_limits() const;
    /// The run's first warning that is no finding, or nothing.
    [[nodiscard]] const std::string& warning() const { return warning_; }

private:
    struct Stretch {
        std::int64_t first = 0, last = 0;  ///< samples, counted from 0
        double to = unbounded;             ///< the instant from which trips no longer count
        double from = 0;                   ///< the instant from which times are counted
        bool operator==(const Stretch&) const = default;
    };
    struct Gauge {
        Stretch stretch;
        std::int64_t lag = 0;  ///< samples in a RoCoF's window
        double worst = 0;
        std::int64_t last_outside = -1;
        std::vector<double>
            earlier;  ///< a RoCoF's window, the first angles or powers, or the lowest values
        std::vector<double> latest;               ///< the last powers, or the highest values
        std::vector<std::vector<double>> traces;  ///< of a response, by input
        std::int64_t outside_for = 0;             ///< samples, up to `last_outside`
        std::vector<bool> tripped;                ///< by input
        std::vector<Crests> crests;               ///< of each signal and of its negative
    };

    void take(const MeasureSpec& spec, Gauge& gauge, const double* row, std::int64_t sample,
              std::int64_t end) const;
    [[nodiscard]] double worst_response(const MeasureSpec& spec, const Gauge& gauge) const;
    [[nodiscard]] double value(const MeasureSpec& spec, const Gauge& gauge) const;

    std::shared_ptr<const MeasureSet> set_;
    std::int64_t every_;
    double interval_;
    std::vector<Gauge> gauges_;
    std::int64_t next_sample_ = 0;
    std::string warning_;
};

/// Why a measure has no value, as in "has not recovered by the end".
std::string_view why_absent(Statistic statistic);

}  // namespace gridwave::studies
