#include "tools/results/filter_program.hpp"

#include <dlfcn.h>
#include <fmt/format.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <cstdio>
#include <cstring>
#include <memory>

#include "engine/error.hpp"
#include "networks/text/words.hpp"

namespace gridwave {
namespace {

/// A file with no name. Unlike a pipe, it cannot fill up and block both programs.
class ScratchFile {
public:
    explicit ScratchFile(std::string_view text = "") : file_(std::tmpfile()) {
        if (!file_ || std::fwrite(text.data(), 1, text.size(), file_.get()) != text.size() ||
            std::fseek(file_.get(), 0, SEEK_SET) != 0) {
            throw FileError(fmt::format("cannot write a temporary file: {}", std::strerror(errno)));
        }
    }
    [[nodiscard]] int descriptor() const { return fileno(file_.get()); }
    [[nodiscard]] std::string text() const {
        std::string all;
        std::array<char, 65536> block{};
        while (true) {
            const ssize_t count = pread(descriptor(), block.data(), block.size(), std::ssize(all));
            if (count <= 0) return all;
            all.append(block.data(), static_cast<std::size_t>(count));
        }
    }

private:
    struct Close {
        void operator()(std::FILE* file) const { std::fclose(file); }
    };
    std::unique_ptr<std::FILE, Close> file_;
};

}  // namespace

std::optional<std::string> filter_through(std::vector<std::string> command,
                                          std::string_view input) {
    const ScratchFile given(input), printed, complaints;
    std::vector<char*> arguments(command.size() + 1);
    for (std::size_t k = 0; k < command.size(); ++k) arguments[k] = command[k].data();
    posix_spawn_file_actions_t streams;
    posix_spawn_file_actions_init(&streams);
    posix_spawn_file_actions_adddup2(&streams, given.descriptor(), STDIN_FILENO);
    posix_spawn_file_actions_adddup2(&streams, printed.descriptor(), STDOUT_FILENO);
    posix_spawn_file_actions_adddup2(&streams, complaints.descriptor(), STDERR_FILENO);
    pid_t child = 0;
    const int failure =
        posix_spawnp(&child, arguments[0], &streams, nullptr, arguments.data(), environ);
    posix_spawn_file_actions_destroy(&streams);
    if (failure == ENOENT) return std::nullopt;
    if (failure != 0) {
        throw FileError(fmt::format("cannot start {}: {}", command[0], std::strerror(failure)));
    }
    int status = 0;
    while (waitpid(child, &status, 0) < 0 && errno == EINTR) {
    }
    if (status != 0) {
        throw FileError(
            fmt::format("{} failed: {}", command[0], trim(complaints.text().substr(0, 400))));
    }
    return printed.text();
}

std::optional<std::filesystem::path> carried_file(const std::string& name) {
    // This code is either in the program, which is in bin/, or in the module that is beside bin/.
    std::error_code absent;
    std::vector places{std::filesystem::read_symlink("/proc/self/exe", absent).parent_path()};
    static const char inside = 0;
    if (Dl_info module{}; dladdr(&inside, &module) != 0 && module.dli_fname != nullptr)
        places.push_back(std::filesystem::path(module.dli_fname).parent_path() / "bin");
    for (const auto& folder : places) {
        const auto path = folder / "carried" / name;
        if (folder.is_absolute() && exists(path, absent)) return path;
    }
    return std::nullopt;
}

}  // namespace gridwave
