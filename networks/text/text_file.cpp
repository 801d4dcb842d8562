#include "networks/text/text_file.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <cerrno>
#include <cstdio>
#include <memory>
#include <system_error>

#include "engine/error.hpp"
#include "networks/text/file_failure.hpp"

namespace gridwave {
namespace {

namespace fs = std::filesystem;

struct CloseFile {
    void operator()(std::FILE* file) const { std::fclose(file); }
};
using OpenFile = std::unique_ptr<std::FILE, CloseFile>;

/// 0, or the error number.
int write_and_close(OpenFile file, std::string_view text, bool to_disk) {
    const bool written = std::fwrite(text.data(), 1, text.size(), file.get()) == text.size() &&
                         std::fflush(file.get()) == 0 &&
                         (!to_disk || fsync(fileno(file.get())) == 0);
    return written && std::fclose(file.release()) == 0 ? 0 : errno;
}

}  // namespace

std::string read_text(const fs::path& path, std::size_t max_bytes) {
    const OpenFile file(std::fopen(path.c_str(), "rb"));
    if (!file) throw file_failure("read", path);
    std::string bytes;
    std::array<char, 65536> block{};
    // Counting while reading also bounds pipes and devices, which have no size.
    while (const std::size_t count = std::fread(block.data(), 1, block.size(), file.get())) {
        if (count > max_bytes - bytes.size()) {
            throw InputError(Location::in(path.string()),
                             fmt::format("the file is larger than the limit of {:.4g} MB",
                                         static_cast<double>(max_bytes) / 1e6));
        }
        bytes.append(block.data(), count);
    }
    if (std::ferror(file.get()) != 0) throw file_failure("read", path);
    return decode_text(bytes, path.string());
}

void write_text(const fs::path& path, std::string_view text) {
    std::error_code ignored;
    const fs::file_status earlier = fs::status(path, ignored);
    // A pipe or a device such as /dev/null must be written to, not replaced.
    const bool in_place = fs::exists(earlier) && !fs::is_regular_file(earlier);
    const fs::path target = fs::is_regular_file(earlier) ? fs::canonical(path, ignored) : path;
    static std::atomic<unsigned> drafts = 0;
    const fs::path draft =
        target.parent_path() / fmt::format(".gridwave-{}-{}.tmp", getpid(), drafts++);

    OpenFile file(std::fopen(in_place ? path.c_str() : draft.c_str(), "wb"));
    if (!file) throw file_failure("write", path);
    int code = write_and_close(std::move(file), text, !in_place);
    if (!in_place) {
        if (fs::exists(earlier)) fs::permissions(draft, earlier.permissions(), ignored);
        if (code == 0 && std::rename(draft.c_str(), target.c_str()) != 0) code = errno;
        if (code != 0) fs::remove(draft, ignored);
    }
    if (code != 0) throw file_failure("write", path, code);
}

void refuse_to_overwrite(const fs::path& input, const fs::path& output) {
    std::error_code missing;
    if (fs::equivalent(input, output, missing)) {
        throw InputError(
            fmt::format("writing '{}' would overwrite the input '{}'; choose another "
                        "name for the output",
                        output.string(), input.string()));
    }
}

}  // namespace gridwave
