#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <span>
#include <string>
#include <vector>

namespace gridwave::hdf5 {

/// A locked file that goes from one valid HDF5 state to the next. HDF5 alone leaves a file
/// unreadable if it is killed or fails between two flushes. Here new bytes go straight to the end
/// of the file, where nothing points yet, and changes to committed bytes wait in memory for
/// `commit()`, which applies them so that nothing ever points at what is not there.
class StagedFile {
public:
    /// What a write holds, in the order of committing.
    enum class Part : std::uint8_t { data, superblock, index, header };

    /// Makes a new file at `path`, which is to replace `output`. Throws FileError, also if another
    /// writer has it.
    StagedFile(std::filesystem::path path, std::filesystem::path output);
    StagedFile(const StagedFile&) = delete;
    StagedFile& operator=(const StagedFile&) = delete;
    ~StagedFile();

    // HDF5 cannot recover from a failed write, so these two keep a failure for `check()`.
    void write(Part part, std::uint64_t offset, std::span<const char> bytes) noexcept;
    void read(std::uint64_t offset, std::span<char> bytes) noexcept;

    /// The space that HDF5 has allocated.
    [[nodiscard]] std::uint64_t size() const { return size_; }
    void resize(std::uint64_t size) { size_ = size; }

    /// Throws FileError if a write has failed. The file then stays as it was last committed.
    void check() const;
    void commit();
    /// Replaces the output, and keeps its mode and the symbolic links to it.
    void publish();

private:
    struct Piece {
        Part part;
        std::string bytes;
    };
    using Pieces = std::map<std::uint64_t, Piece>;

    /// Returns the size of what was there.
    std::int64_t open_and_lock();
    void put(std::uint64_t offset, std::span<const char> bytes) noexcept;
    Pieces::iterator first_reaching(std::uint64_t offset);
    void forget(std::uint64_t begin, std::uint64_t end);
    std::vector<std::pair<std::uint64_t, std::string>> joined_headers();

    std::filesystem::path path_, output_;
    int descriptor_ = -1;
    int failure_ = 0;  ///< the first errno
    std::uint64_t size_ = 0;
    std::uint64_t committed_ = 0;
    Pieces waiting_;  ///< by offset, without overlaps
};

}  // namespace gridwave::hdf5
