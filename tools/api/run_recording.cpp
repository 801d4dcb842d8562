#include "tools/api/run_recording.hpp"

#include "tools/results/run_header.hpp"

namespace gridwave {
namespace {

class RunRecording final : public Recording {
public:
    RunRecording(Case source, std::vector<Verdict> verdicts, SampleStore samples, Status status)
        : source_(std::move(source)),
          verdicts_(std::move(verdicts)),
          samples_(std::move(samples)),
          status_(status) {
        for (const SignalName& signal : source_.record.signals) {
            names_.push_back(source_.name_of(signal));
        }
    }

    [[nodiscard]] std::string origin() const override { return source_.file; }
    [[nodiscard]] std::vector<std::string> inputs() const override {
        std::vector<std::string> files = source_.included;
        files.push_back(source_.file);
        return files;
    }
    [[nodiscard]] std::shared_ptr<Libraries> libraries() const override {
        return source_.libraries;
    }
    [[nodiscard]] ResultHeader header() const override { return header_of(source_); }
    [[nodiscard]] Status status() const override { return status_; }
    [[nodiscard]] std::vector<LoggedEvent> events() const override { return samples_.events(); }
    [[nodiscard]] std::vector<std::string> failed_expectations() const override {
        std::vector<std::string> messages;
        for (std::size_t k = 0; k < verdicts_.size(); ++k) {
            if (verdicts_[k].outcome != Verdict::failed) continue;
            messages.push_back(verdict_text(source_, source_.expectations[k], verdicts_[k]));
        }
        return messages;
    }

    [[nodiscard]] const std::vector<std::string>& names() const override { return names_; }
    [[nodiscard]] SignalInfo info(std::size_t signal) const override {
        return signal_infos(source_, {&source_.record.signals[signal], 1}).front();
    }
    [[nodiscard]] Rows all() const override { return samples_.all(); }
    [[nodiscard]] std::vector<double> time(Rows rows) const override {
        return samples_.column(0, rows);
    }
    [[nodiscard]] std::vector<double> values(std::size_t signal, Rows rows) const override {
        return samples_.column(signal + 1, rows);
    }

private:
    Case source_;
    std::vector<Verdict> verdicts_;
    SampleStore samples_;
    Status status_;
    std::vector<std::string> names_;
};

}  // namespace

std::unique_ptr<Recording> recording_of(const Simulation& run, const AddedEvents& added,
                                        SampleStore samples, Status status) {
    return std::make_unique<RunRecording>(added.merged_into(run.source()), run.verdicts(),
                                          std::move(samples), status);
}

}  // namespace gridwave
