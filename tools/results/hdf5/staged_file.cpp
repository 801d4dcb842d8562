#include "tools/results/hdf5/staged_file.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <csignal>
#include <system_error>
#include <utility>

#include "engine/error.hpp"
#include "networks/text/draft_file.hpp"

namespace gridwave::hdf5 {
namespace {

[[noreturn]] void cannot_write(const std::filesystem::path& path, int code) {
    throw FileError(path.string() + ": cannot write: " + std::generic_category().message(code));
}

/// This kind of lock is apart from HDF5's own, so readers may look at a run in progress.
bool is_held_by_another(int descriptor) {
    struct flock whole {};
    whole.l_type = F_WRLCK;
    whole.l_whence = SEEK_SET;
    return fcntl(descriptor, F_OFD_SETLK, &whole) != 0 && (errno == EAGAIN || errno == EACCES);
}

/// The system grants a lease only to the one user of a file.
bool is_open_elsewhere(int descriptor) {
    fcntl(descriptor, F_SETSIG, SIGURG);  // the notice of a broken lease must not end the process
    if (fcntl(descriptor, F_SETLEASE, F_WRLCK) != 0) return errno == EAGAIN;
    fcntl(descriptor, F_SETLEASE, F_UNLCK);
    return false;
}

}  // namespace

StagedFile::StagedFile(std::filesystem::path path, std::filesystem::path output)
    : path_(std::move(path)), output_(std::move(output)) {
    try {
        // An earlier run's file is not used again, since some program may still have it open.
        while (open_and_lock() > 0) {
            if (unlink(path_.c_str()) != 0) cannot_write(path_, errno);
            close(std::exchange(descriptor_, -1));
        }
        // As one of HDF5's readers, which keeps out its writers, such as h5py's mode "r+".
        flock(descriptor_, LOCK_SH | LOCK_NB);
        inherit_mode(descriptor_, output_);
    } catch (...) {
        if (descriptor_ >= 0) close(descriptor_);
        throw;
    }
}

StagedFile::~StagedFile() { close(descriptor_); }

std::int64_t StagedFile::open_and_lock() {
    descriptor_ = open(path_.c_str(), O_RDWR | O_CREAT | O_CLOEXEC | O_NOFOLLOW, 0666);
    if (descriptor_ < 0) cannot_write(path_, errno);
    const bool busy = is_held_by_another(descriptor_);
    // The other writer may have finished since the opening, and then this is its result.
    struct stat opened {};
    struct stat named {};
    if (fstat(descriptor_, &opened) != 0) cannot_write(path_, errno);
    if (busy || stat(path_.c_str(), &named) != 0 || named.st_ino != opened.st_ino) {
        throw FileError(path_.string() +
                        ": another run is writing this result; wait for it, or choose another "
                        "output with -o");
    }
    return opened.st_size;
}

void StagedFile::put(std::uint64_t offset, std::span<const char> bytes) noexcept {
    while (failure_ == 0 && !bytes.empty()) {
        const auto done =
            pwrite(descriptor_, bytes.data(), bytes.size(), static_cast<off_t>(offset));
        if (done < 0) {
            if (errno != EINTR) failure_ = errno;
            continue;
        }
        offset += static_cast<std::uint64_t>(done);
        bytes = bytes.subspan(static_cast<std::size_t>(done));
    }
}

StagedFile::Pieces::iterator StagedFile::first_reaching(std::uint64_t offset) {
    const auto after = waiting_.upper_bound(offset);
    if (after == waiting_.begin()) return after;
    const auto before = std::prev(after);
    return before->first + before->second.bytes.size() > offset ? before : after;
}

void StagedFile::forget(std::uint64_t begin, std::uint64_t end) {
    for (auto at = first_reaching(begin); at != waiting_.end() && at->first < end;) {
        auto& [offset, piece] = *at;
        if (offset + piece.bytes.size() > end) {
            waiting_[end] = {piece.part, piece.bytes.substr(end - offset)};
        }
        if (offset < begin) {
            piece.bytes.resize(begin - offset);
            ++at;
        } else {
            at = waiting_.erase(at);
        }
    }
}

void StagedFile::write(Part part, std::uint64_t offset, std::span<const char> bytes) noexcept {
    try {
        forget(offset, offset + bytes.size());
        const bool is_new = offset >= committed_ && part != Part::superblock;
        if (is_new) put(offset, bytes);
        if (!is_new || failure_ != 0) waiting_[offset] = {part, {bytes.begin(), bytes.end()}};
    } catch (const std::bad_alloc&) {
        failure_ = ENOMEM;
    }
}

void StagedFile::read(std::uint64_t offset, std::span<char> bytes) noexcept {
    std::ranges::fill(bytes, '\0');
    if (pread(descriptor_, bytes.data(), bytes.size(), static_cast<off_t>(offset)) < 0) {
        failure_ = errno;
    }
    const auto end = offset + bytes.size();
    for (auto at = first_reaching(offset); at != waiting_.end() && at->first < end; ++at) {
        const auto from = std::max(offset, at->first);
        const auto to = std::min(end, at->first + at->second.bytes.size());
        std::copy_n(&at->second.bytes[from - at->first], to - from, &bytes[from - offset]);
    }
}

void StagedFile::check() const {
    if (failure_ != 0) cannot_write(path_, failure_);
}

/// The datasets' headers hold their lengths. Neighbours are joined, so that they change together.
std::vector<std::pair<std::uint64_t, std::string>> StagedFile::joined_headers() {
    constexpr std::uint64_t widest_gap = 16384;
    std::vector<std::pair<std::uint64_t, std::string>> runs;
    for (const auto& [offset, piece] : waiting_) {
        if (piece.part != Part::header) continue;
        if (runs.empty() || offset > runs.back().first + runs.back().second.size() + widest_gap) {
            runs.emplace_back(offset, "");
        }
        runs.back().second.resize(offset + piece.bytes.size() - runs.back().first);
    }
    for (auto& [offset, bytes] : runs) read(offset, bytes);
    return runs;
}

void StagedFile::commit() {
    check();
    if (size_ > committed_ && ftruncate(descriptor_, static_cast<off_t>(size_)) != 0) {
        failure_ = errno;
    }
    const auto headers = joined_headers();
    for (const Part part : {Part::data, Part::superblock, Part::index}) {
        for (const auto& [offset, piece] : waiting_) {
            if (piece.part == part) put(offset, piece.bytes);
        }
    }
    // Backwards: the time axis is first in the file, and must never be longer than a signal.
    for (auto run = headers.rbegin(); run != headers.rend(); ++run) put(run->first, run->second);
    check();
    waiting_.clear();
    committed_ = std::max(committed_, size_);
}

void StagedFile::publish() {
    // A network file system reports a failed write when a descriptor is closed.
    if (const int copy = dup(descriptor_); copy >= 0 && close(copy) != 0)
        cannot_write(path_, errno);
    if (is_open_elsewhere(descriptor_)) {
        // With HDF5's locks turned off, that program may be a writer. It keeps the original.
        DraftFile draft(output_);
        draft.copy(descriptor_);
        draft.publish();
        unlink(path_.c_str());
        return;
    }
    refuse_protected(output_);
    inherit_mode(descriptor_, output_);
    if (rename(path_.c_str(), link_target(output_).c_str()) != 0) cannot_write(output_, errno);
    flock(descriptor_, LOCK_UN);
}

}  // namespace gridwave::hdf5
