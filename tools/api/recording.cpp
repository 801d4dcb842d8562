#include "tools/api/recording.hpp"

#include <algorithm>

#include "engine/error.hpp"
#include "networks/text/text_file.hpp"
#include "tools/results/result_reader.hpp"
#include "tools/results/result_writer.hpp"

namespace gridwave {
namespace {

class StoredRecording final : public Recording {
public:
    explicit StoredRecording(const std::filesystem::path& path)
        : reader_(path), file_(std::filesystem::absolute(path)) {}

    [[nodiscard]] std::string origin() const override { return reader_.file(); }
    [[nodiscard]] std::vector<std::string> inputs() const override { return {file_.string()}; }
    [[nodiscard]] ResultHeader header() const override {
        ResultHeader header{
            {}, reader_.case_text(), reader_.title(), reader_.base_frequency(), all().count};
        for (std::size_t k = 0; k < names().size(); ++k) header.signals.push_back(info(k));
        return header;
    }
    [[nodiscard]] Status status() const override { return reader_.status(); }
    [[nodiscard]] std::vector<LoggedEvent> events() const override { return reader_.events(); }
    [[nodiscard]] std::vector<std::string> failed_expectations() const override {
        throw InputError(
            Location::in(origin()),
            "a result file does not store whether its expectations were met; run its case again");
    }

    [[nodiscard]] const std::vector<std::string>& names() const override { return reader_.names(); }
    [[nodiscard]] SignalInfo info(std::size_t signal) const override {
        return reader_.info(signal);
    }
    [[nodiscard]] Rows all() const override { return reader_.all(); }
    [[nodiscard]] std::vector<double> time(Rows rows) const override { return reader_.time(rows); }
    [[nodiscard]] std::vector<double> values(std::size_t signal, Rows rows) const override {
        return reader_.values(signal, rows);
    }

private:
    ResultReader reader_;
    std::filesystem::path file_;
};

void copy_samples(const Recording& recording, Sink& sink) {
    constexpr std::size_t values_at_once = 1 << 20;
    const std::size_t width = recording.names().size() + 1;
    const std::size_t height = values_at_once / width + 1;
    const std::size_t count = recording.all().count;
    std::vector<double> batch;
    for (std::size_t first = 0; first < count; first += height) {
        const Rows rows{first, std::min(height, count - first)};
        batch.resize(rows.count * width);
        for (std::size_t k = 0; k < width; ++k) {
            const auto column = k == 0 ? recording.time(rows) : recording.values(k - 1, rows);
            for (std::size_t row = 0; row < rows.count; ++row) batch[row * width + k] = column[row];
        }
        sink.samples(batch);
    }
}

}  // namespace

std::unique_ptr<Recording> open_recording(const std::filesystem::path& path) {
    return std::make_unique<StoredRecording>(path);
}

std::filesystem::path save_recording(const Recording& recording,
                                     const std::filesystem::path& output) {
    for (const std::string& input : recording.inputs()) {
        refuse_to_overwrite(input, output);
        refuse_to_overwrite(input, partial_path(output));
    }
    ResultWriter writer(output, recording.header());
    for (const LoggedEvent& event : recording.events()) writer.event(event);
    copy_samples(recording, writer);
    return writer.finish(recording.status());
}

}  // namespace gridwave
