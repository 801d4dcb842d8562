#pragma once

#include <span>
#include <string>
#include <vector>

#include "tools/results/hdf5/library.hpp"
#include "tools/results/hdf5/staged_file.hpp"
#include "tools/results/result.hpp"

namespace gridwave::hdf5 {

/// The groups, datasets and attributes of a result that is being written.
class ResultTree {
public:
    ResultTree(StagedFile& storage, const ResultHeader& header, std::size_t chunk_rows);

    void append_samples(std::span<const double> rows);
    void append_events(const std::vector<LoggedEvent>& events);
    /// Makes all that has been appended visible in the file.
    void commit();
    /// Commits, with the final status.
    void close(Status status);

    [[nodiscard]] hsize_t samples() const { return samples_; }

private:
    struct Column {
        std::string path;
        Handle dataset;  ///< closed between writes in a very wide result, to save memory
    };

    void describe_run(const ResultHeader& header);
    void create_signals(const std::vector<SignalInfo>& signals, hsize_t chunk_rows);
    void create_events();
    void add_text(hid_t object, const char* name, const std::string& text) const;
    void add_number(hid_t object, const char* name, double number) const;
    void add_units(hid_t dataset, const SignalInfo& signal) const;
    hobj_ref_t make_axis(hid_t dataset, const std::string& name) const;
    void attach_axis(hid_t dataset, hobj_ref_t axis) const;

    StagedFile& storage_;
    Handle text_, scalar_, single_, references_, utf8_links_, ordered_group_;
    Handle file_;
    Handle event_times_, event_texts_, event_warnings_, event_kinds_, event_owners_;
    std::vector<Column> columns_;  ///< the time, and then the signals
    std::vector<double> transposed_;
    hsize_t samples_ = 0;
    hsize_t events_ = 0;
};

}  // namespace gridwave::hdf5
