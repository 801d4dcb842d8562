#pragma once

#include <cstdio>
#include <filesystem>
#include <initializer_list>
#include <memory>
#include <string_view>

namespace gridwave {

/// The file that writing to `path` changes: the end of its symbolic links, which need not exist.
std::filesystem::path link_target(std::filesystem::path path);

/// `stdout` for `/dev/stdout`, `stderr` for `/dev/stderr`, and otherwise null. Those names may lead
/// to a log file, which is added to and not replaced.
std::FILE* standard_stream(const std::filesystem::path& path);

/// Throws FileError if the file is write-protected. That holds for the superuser too.
void refuse_protected(const std::filesystem::path& path);

/// Gives an open file the mode of `earlier`, if that exists, and its owner where that is allowed.
void inherit_mode(int descriptor, const std::filesystem::path& earlier);

/// An output that has no name until it is whole. However the process ends, an earlier file stays
/// intact and nothing is left over. Every member throws FileError.
class DraftFile {
public:
    explicit DraftFile(std::filesystem::path path);
    DraftFile(const DraftFile&) = delete;
    DraftFile& operator=(const DraftFile&) = delete;
    ~DraftFile();

    void write(std::string_view bytes);
    /// Appends the whole of an open file.
    void copy(int descriptor);
    /// Replaces the earlier file, and keeps its mode and the symbolic links to it.
    void publish() { publish_together({this}); }
    /// For files that belong together: neither Ctrl-C nor a full disk comes between them.
    static void publish_together(std::initializer_list<DraftFile*> drafts);

private:
    struct Close {
        void operator()(std::FILE* file) const { std::fclose(file); }
    };

    void flush();
    void take_interim_name();
    [[noreturn]] void fail() const;

    std::filesystem::path path_;
    std::filesystem::path target_;   ///< empty for a pipe or a device, which is written in place
    std::filesystem::path interim_;  ///< its name in the moment before it is renamed
    std::unique_ptr<std::FILE, Close> file_;
};

}  // namespace gridwave
