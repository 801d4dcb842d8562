#include "networks/text/draft_file.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include <atomic>
#include <cerrno>
#include <csignal>
#include <utility>

#include "networks/text/file_failure.hpp"

namespace gridwave {
namespace {

namespace fs = std::filesystem;

/// Makes a request to stop wait until the end of the scope.
class HeldSignals {
public:
    HeldSignals() {
        sigset_t signals;
        sigemptyset(&signals);
        for (const int number : {SIGINT, SIGTERM, SIGHUP, SIGQUIT}) sigaddset(&signals, number);
        pthread_sigmask(SIG_BLOCK, &signals, &before_);
    }
    HeldSignals(const HeldSignals&) = delete;
    HeldSignals& operator=(const HeldSignals&) = delete;
    ~HeldSignals() { pthread_sigmask(SIG_SETMASK, &before_, nullptr); }

private:
    sigset_t before_{};
};

fs::path folder_of(const fs::path& file) {
    return file.has_parent_path() ? file.parent_path() : ".";
}

/// Where the folder's file system has no such files, the system's temporary folder holds it.
std::FILE* open_nameless(const fs::path& folder) {
#ifdef O_TMPFILE
    const int descriptor = open(folder.c_str(), O_TMPFILE | O_RDWR | O_CLOEXEC, 0666);
    if (descriptor >= 0) return fdopen(descriptor, "w+b");
#endif
    return access(folder.c_str(), W_OK) == 0 ? std::tmpfile() : nullptr;
}

}  // namespace

fs::path link_target(fs::path path) {
    constexpr int most_links = 40;
    for (int count = 0; count < most_links; ++count) {
        std::error_code no_link;
        const fs::path next = fs::read_symlink(path, no_link);
        if (no_link) return path;
        path = path.parent_path() / next;
    }
    throw file_failure("write", path, ELOOP);
}

std::FILE* standard_stream(const fs::path& path) {
    if (path == "/dev/stdout") return stdout;
    return path == "/dev/stderr" ? stderr : nullptr;
}

void refuse_protected(const fs::path& path) {
    struct stat earlier {};
    if (stat(path.c_str(), &earlier) != 0 || !S_ISREG(earlier.st_mode)) return;
    if ((earlier.st_mode & 0222) != 0 && access(path.c_str(), W_OK) == 0) return;
    throw FileError(
        fmt::format("cannot write '{}': it is write-protected; choose another name, or remove it",
                    path.string()));
}

void inherit_mode(int descriptor, const fs::path& earlier) {
    struct stat old {};
    if (stat(earlier.c_str(), &old) != 0) return;
    // Only the superuser can give a file away, but a member can keep its group.
    for (const uid_t owner : {old.st_uid, static_cast<uid_t>(-1)}) {
        if (fchown(descriptor, owner, old.st_gid) == 0) break;
    }
    fchmod(descriptor, old.st_mode & 0777);
}

DraftFile::DraftFile(fs::path path) : path_(std::move(path)) {
    std::error_code unknown;
    const auto earlier = fs::status(path_, unknown);
    if (std::FILE* stream = standard_stream(path_)) {
        std::fflush(stream);
        file_.reset(fdopen(dup(fileno(stream)), "wb"));
    } else if (exists(earlier) && !is_regular_file(earlier)) {
        file_.reset(std::fopen(path_.c_str(), "wb"));
    } else {
        refuse_protected(path_);
        target_ = link_target(path_);
        file_.reset(open_nameless(folder_of(target_)));
    }
    if (!file_) fail();
}

DraftFile::~DraftFile() {
    if (!interim_.empty()) unlink(interim_.c_str());
}

void DraftFile::write(std::string_view bytes) {
    if (std::fwrite(bytes.data(), 1, bytes.size(), file_.get()) != bytes.size()) fail();
}

void DraftFile::copy(int descriptor) {
    std::string block(std::size_t{1} << 20, '\0');
    for (off_t offset = 0;;) {
        const auto count = pread(descriptor, block.data(), block.size(), offset);
        if (count < 0) fail();
        if (count == 0) return;
        write({block.data(), static_cast<std::size_t>(count)});
        offset += count;
    }
}

void DraftFile::flush() {
    if (std::fflush(file_.get()) != 0) fail();
    if (!target_.empty() && fsync(fileno(file_.get())) != 0) fail();
}

void DraftFile::take_interim_name() {
    static std::atomic<unsigned> drafts = 0;
    interim_ = folder_of(target_) / fmt::format(".gridwave-{}-{}.tmp", getpid(), drafts++);
    unlink(interim_.c_str());
    const std::string self = fmt::format("/proc/self/fd/{}", fileno(file_.get()));
    const bool linked =
        linkat(AT_FDCWD, self.c_str(), AT_FDCWD, interim_.c_str(), AT_SYMLINK_FOLLOW) == 0;
    const auto nameless = linked ? nullptr : std::move(file_);
    if (nameless) file_.reset(std::fopen(interim_.c_str(), "wbx"));
    if (!file_) fail();
    inherit_mode(fileno(file_.get()), target_);
    if (!nameless) return;
    copy(fileno(nameless.get()));
    flush();
}

void DraftFile::publish_together(std::initializer_list<DraftFile*> drafts) {
    for (DraftFile* draft : drafts) draft->flush();
    const HeldSignals held;
    for (DraftFile* draft : drafts) {
        if (!draft->target_.empty()) draft->take_interim_name();
    }
    for (DraftFile* draft : drafts) {
        if (draft->target_.empty()) continue;
        if (std::rename(draft->interim_.c_str(), draft->target_.c_str()) != 0) draft->fail();
        draft->interim_.clear();
    }
}

void DraftFile::fail() const { throw file_failure("write", path_); }

}  // namespace gridwave
