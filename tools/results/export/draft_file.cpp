#include "tools/results/export/draft_file.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>

#include "networks/text/file_failure.hpp"

namespace gridwave {

DraftFile::DraftFile(std::filesystem::path path) : path_(std::move(path)) {
    std::error_code unknown;
    const auto earlier = std::filesystem::status(path_, unknown);
    if (is_regular_file(earlier)) path_ = canonical(path_);
    if (is_regular_file(earlier) || !exists(earlier)) {
        draft_ = fmt::format("{}.{}.tmp", path_.string(), getpid());
    }
    stream_.open(draft_.empty() ? path_ : draft_, std::ios::binary);
    if (!stream_) fail();
}

DraftFile::~DraftFile() {
    std::error_code already_gone;
    if (!draft_.empty()) std::filesystem::remove(draft_, already_gone);
}

void DraftFile::write(std::string_view bytes) {
    if (!stream_.write(bytes.data(), std::ssize(bytes))) fail();
}

void DraftFile::publish() {
    stream_.close();
    if (!stream_ || (!draft_.empty() && std::rename(draft_.c_str(), path_.c_str()) != 0)) fail();
}

void DraftFile::fail() const { throw file_failure("write", path_); }

}  // namespace gridwave
