#pragma once

#include <filesystem>
#include <fstream>
#include <string_view>

namespace gridwave {

/// A file too large to build in memory. It takes its name only when it is whole, so a failure
/// leaves an earlier file intact. Every member throws FileError.
class DraftFile {
public:
    explicit DraftFile(std::filesystem::path path);
    DraftFile(const DraftFile&) = delete;
    DraftFile& operator=(const DraftFile&) = delete;
    ~DraftFile();

    void write(std::string_view bytes);
    void publish();

private:
    [[noreturn]] void fail() const;

    std::filesystem::path path_;
    std::filesystem::path draft_;  ///< empty for a pipe or a device, which is written in place
    std::ofstream stream_;
};

}  // namespace gridwave
