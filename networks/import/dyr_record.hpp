#pragma once

#include "networks/import/grid.hpp"
#include "networks/import/psse_record.hpp"

namespace gridwave::importing {

/// A record of a DYR file. It views the file's text.
struct DyrRecord {
    PsseRecord record;
    std::string model;      ///< in capitals; for USRMDL and its like, the name inside
    std::size_t first = 3;  ///< the field of its first value, after any USRMDL header
    int users_class = 0;    ///< the code IC of a USRMDL record
    std::optional<std::size_t> bus;
    std::string id;
    GridUnit* unit = nullptr;  ///< the generator with that bus and identifier
    /// What the closing table counts for a record that belongs to no generator.
    mutable double megawatts = 0;

    [[nodiscard]] std::size_t size() const { return record.size() - first; }
    /// Counted from 0. Throws InputError unless it is a number.
    [[nodiscard]] double value(std::size_t index) const;
    /// Throws InputError unless it has from `least` to `most` values.
    void require_size(std::size_t least, std::size_t most) const;
    /// Its generator's name, or else its line, for a note.
    [[nodiscard]] std::string subject() const;
};

/// The records of a file, without its titles and comments.
std::vector<DyrRecord> dyr_records(std::string_view text, const std::string& file, Grid& grid);

}  // namespace gridwave::importing
