#include "networks/text/text_file.hpp"

#include <fmt/core.h>
#include <iconv.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <cerrno>
#include <cstdint>
#include <cstdio>
#include <memory>
#include <optional>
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

class Decoder {
public:
    explicit Decoder(const char* encoding) : converter_(iconv_open("UTF-8", encoding)) {
        if (reinterpret_cast<std::intptr_t>(converter_) == -1) {
            throw FileError(fmt::format("this system cannot decode {} text", encoding));
        }
    }
    ~Decoder() { iconv_close(converter_); }
    Decoder(const Decoder&) = delete;
    Decoder& operator=(const Decoder&) = delete;

    /// Appends `bytes` as UTF-8 up to the first that is not valid, and returns how many it took.
    std::size_t append(std::string_view bytes, std::string& text) {
        char* in = const_cast<char*>(bytes.data());  // iconv only reads it
        std::size_t in_left = bytes.size();
        for (bool valid = true; valid && in_left > 0;) {
            char* out = block_.data();
            std::size_t out_left = block_.size();
            valid = iconv(converter_, &in, &in_left, &out, &out_left) != SIZE_MAX || errno == E2BIG;
            text.append(block_.data(), out);
        }
        return bytes.size() - in_left;
    }

private:
    iconv_t converter_;
    std::array<char, 16384> block_{};
};

/// Bytes that are not UTF-8 are Windows-1252. A file that two editors have saved holds both.
std::optional<std::string> to_utf8(std::string_view bytes, const char* marked) {
    Decoder decoder(marked ? marked : "UTF-8");
    std::optional<Decoder> legacy;
    std::string text;
    while (true) {
        bytes.remove_prefix(decoder.append(bytes, text));
        if (bytes.empty()) return text;
        if (marked) return std::nullopt;
        if (!legacy) legacy.emplace("CP1252");
        if (legacy->append(bytes.substr(0, 1), text) == 0) return std::nullopt;
        bytes.remove_prefix(1);
    }
}

/// The encoding that a byte-order mark, or the zero byte in a first Latin letter, gives away.
const char* marked_encoding(std::string_view bytes) {
    using namespace std::string_view_literals;
    if (bytes.starts_with("\xFF\xFE\0\0"sv)) return "UTF-32LE";
    if (bytes.starts_with("\0\0\xFE\xFF"sv)) return "UTF-32BE";
    if (bytes.starts_with("\xFF\xFE")) return "UTF-16LE";
    if (bytes.starts_with("\xFE\xFF")) return "UTF-16BE";
    if (bytes.starts_with("\xEF\xBB\xBF")) return "UTF-8";
    if (bytes.size() >= 2 && bytes[0] != 0 && bytes[1] == 0) return "UTF-16LE";
    if (bytes.size() >= 2 && bytes[0] == 0 && bytes[1] != 0) return "UTF-16BE";
    return nullptr;
}

void unify_line_ends(std::string& text) {
    std::size_t kept = 0;
    for (std::size_t k = 0; k < text.size(); ++k) {
        if (text[k] == '\r' && text[k + 1] == '\n') continue;
        text[kept++] = text[k] == '\r' ? '\n' : text[k];
    }
    text.resize(kept);
}

/// 0, or the error number.
int write_and_close(OpenFile file, std::string_view text, bool to_disk) {
    const bool written = std::fwrite(text.data(), 1, text.size(), file.get()) == text.size() &&
                         std::fflush(file.get()) == 0 &&
                         (!to_disk || fsync(fileno(file.get())) == 0);
    return written && std::fclose(file.release()) == 0 ? 0 : errno;
}

}  // namespace

std::string decode_text(std::string_view bytes, const std::string& name) {
    auto text = to_utf8(bytes, marked_encoding(bytes));
    if (!text || text->find('\0') != std::string::npos) {
        throw InputError(Location::in(name),
                         "this is not a text file, or it is damaged; save it as UTF-8 text");
    }
    if (text->starts_with("\xEF\xBB\xBF")) text->erase(0, 3);
    if (text->ends_with('\x1A')) text->pop_back();  // the end-of-file mark of DOS programs
    unify_line_ends(*text);
    return std::move(*text);
}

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
