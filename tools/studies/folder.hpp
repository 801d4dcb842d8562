#pragma once

#include <cstdio>
#include <memory>

#include "tools/studies/sweep.hpp"

namespace gridwave::studies {

/// A sweep's folder, held for one sweep at a time. Rows are appended to `table.partial.csv` in
/// order, so that file is also the record of how far the sweep has come, however it ends.
class SweepFolder {
public:
    /// Throws as `sweep` does.
    SweepFolder(const Study& study, std::filesystem::path folder, bool restart);

    [[nodiscard]] std::int64_t done() const { return summary_.done; }
    [[nodiscard]] std::filesystem::path waveforms() const { return folder_ / "waveforms"; }
    /// The study that the folder belongs to, with its case inside.
    [[nodiscard]] std::filesystem::path record() const { return folder_ / "resolved.study.yaml"; }

    /// Takes whole rows, which must be the next ones.
    void append(std::string_view rows);
    /// Stores a result that was made elsewhere.
    void add_waveforms(const std::filesystem::path& name, std::string_view bytes) const;
    /// Gives the table its name if it is complete.
    SweepSummary finish();

private:
    using File = std::unique_ptr<std::FILE, int (*)(std::FILE*)>;

    [[nodiscard]] std::filesystem::path table() const { return folder_ / "table.csv"; }
    [[nodiscard]] std::filesystem::path partial() const { return folder_ / "table.partial.csv"; }
    void lock();
    void claim(bool restart);
    /// Without its record, a folder's files may be anyone's.
    void discard(bool has_record);
    void publish_table();
    std::uintmax_t count_rows(const std::filesystem::path& path);
    bool count_row(std::string_view line);
    void write(std::string_view text);

    const Study& study_;
    std::filesystem::path folder_;
    File lock_{nullptr, std::fclose}, rows_{nullptr, std::fclose};
    SweepSummary summary_;
};

}  // namespace gridwave::studies
