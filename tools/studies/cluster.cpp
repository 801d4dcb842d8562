#include "tools/studies/cluster.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <cstdlib>
#include <iostream>
#include <nlohmann/json.hpp>
#include <sstream>

#include "dask_driver.hpp"
#include "tools/studies/folder.hpp"
#include "tools/studies/pool.hpp"

namespace gridwave::studies {
namespace {

/// A program that pip has put into a virtual environment uses that environment's Python.
std::string python_for(const std::filesystem::path& program) {
    if (const char* chosen = std::getenv("GRIDWAVE_PYTHON")) return chosen;
    std::error_code unknown;
    const std::filesystem::path folder = program.parent_path();
    return exists(folder / "../pyvenv.cfg", unknown) ? folder / "python3" : "python3";
}

/// `PYTHONPATH=$PYTHONPATH:/more` leaves an empty entry, which Python takes for the working folder.
void drop_empty_python_paths() {
    const char* given = std::getenv("PYTHONPATH");
    if (given == nullptr) return;
    std::istringstream entries(given);
    std::string kept;
    for (std::string entry; std::getline(entries, entry, ':');) {
        if (!entry.empty()) kept += (kept.empty() ? "" : ":") + entry;
    }
    setenv("PYTHONPATH", kept.c_str(), 1);
}

}  // namespace

SweepSummary collect_rows(const Study& study, const std::filesystem::path& folder,
                          const SweepOptions& options) {
    SweepFolder output(study, folder, options.restart);
    std::cout << "done, scenarios, libraries: "
              << nlohmann::json{output.done(), study.scenarios, study.libraries} << std::endl;
    for (std::string line; std::getline(std::cin, line) && !std::cin.eof();) {
        if (const auto blank = line.rfind(' '); line.starts_with("file ")) {
            std::string bytes(std::stoull(line.substr(blank)), '\0');
            if (!std::cin.read(bytes.data(), std::ssize(bytes))) break;
            output.add_waveforms(line.substr(5, blank - 5), bytes);
            continue;
        }
        output.append(line + '\n');
        if (options.progress) options.progress(output.done(), study.scenarios);
    }
    return output.finish();
}

void print_rows(const Study& study, std::int64_t first, std::int64_t end,
                const std::filesystem::path& waveform_folder) {
    if (first < 0 || first > end || end > study.scenarios) {
        throw InputError("the study has no such scenarios");
    }
    // If the worker that started this process is lost, nobody waits for the rows.
    const pid_t parent = getppid();
    // What a compiled controller prints must not get among the rows.
    std::FILE* const table = fdopen(dup(STDOUT_FILENO), "w");
    if (!table || dup2(STDERR_FILENO, STDOUT_FILENO) < 0) throw FileError("cannot print the rows");
    run_on_threads(study, {first, end, 1, waveform_folder,
                           [&](std::string_view rows) { fmt::print(table, "{}", rows); },
                           [&](std::int64_t) { return getppid() == parent; }});
    if (std::fclose(table) != 0) throw FileError("cannot print the rows");
}

void become_cluster_driver(const std::string& scheduler, const std::string& study,
                           const std::string& folder, const std::vector<std::string>& options) {
    std::error_code unknown;
    const std::filesystem::path program = std::filesystem::read_symlink("/proc/self/exe", unknown);
    // With -c, Python would import a user's signal.py from the working folder. The variable stops
    // that from Python 3.11, and the launcher before. Its -I would also hide the user's packages.
    setenv("PYTHONSAFEPATH", "1", 1);
    drop_empty_python_paths();
    const char* launcher =
        "import sys; sys.path[:] = filter(None, sys.path); exec(sys.argv.pop(1))";
    std::vector<std::string> words{python_for(program), "-c", launcher, dask_driver};
    words.insert(words.end(), {program, scheduler, study, folder});
    words.insert(words.end(), options.begin(), options.end());
    std::vector<char*> pointers;
    for (std::string& word : words) pointers.push_back(word.data());
    pointers.push_back(nullptr);
    execvp(pointers[0], pointers.data());
    throw InputError(fmt::format(
        "--scheduler needs Python, and '{}' cannot be started; name one in GRIDWAVE_PYTHON",
        words[0]));
}

}  // namespace gridwave::studies
