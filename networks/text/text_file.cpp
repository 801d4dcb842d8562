#include "networks/text/text_file.hpp"

#include <fmt/format.h>

#include <array>
#include <cstdio>
#include <memory>
#include <system_error>

#include "engine/error.hpp"
#include "networks/text/draft_file.hpp"
#include "networks/text/file_failure.hpp"

namespace gridwave {
namespace {

namespace fs = std::filesystem;

struct CloseFile {
    void operator()(std::FILE* file) const { std::fclose(file); }
};
using OpenFile = std::unique_ptr<std::FILE, CloseFile>;

}  // namespace

std::string read_bytes(const fs::path& path, std::size_t max_bytes) {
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
    return bytes;
}

std::string read_text(const fs::path& path, std::size_t max_bytes) {
    return decode_text(read_bytes(path, max_bytes), path.string());
}

void write_text(const fs::path& path, std::string_view text) {
    DraftFile file(path);
    file.write(text);
    file.publish();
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
