#include "tools/cli/memory_limit.hpp"

#include <sys/resource.h>
#include <unistd.h>

#include <atomic>
#include <cerrno>
#include <csignal>
#include <cstdlib>
#include <new>
#include <string_view>

#if defined(__GLIBC__)
#include <malloc.h>
#endif

#include "engine/memory.hpp"

namespace gridwave::cli {
namespace {

bool memory_is_limited() {
    for (const auto resource : {RLIMIT_AS, RLIMIT_DATA}) {
        rlimit limit{};
        if (getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY) return true;
    }
    return false;
}

int status_without_memory = 1;

/// Every output is made to survive a sudden end. A signal handler may call this.
[[noreturn]] void end_without_memory() {
    static std::atomic_flag another_is_ending;
    while (another_is_ending.test_and_set()) pause();
    for (const std::string_view part : {"error: ", out_of_memory, "\n"}) {
        if (write(STDERR_FILENO, part.data(), part.size()) < 0) break;
    }
    std::_Exit(status_without_memory);
}

/// Another thread can take the room that was checked for HDF5, which then uses a null pointer.
/// A crash that follows no failed allocation stays a crash.
void explain_crash(int number) {
    if (errno == ENOMEM) end_without_memory();
    std::signal(number, SIG_DFL);
    std::raise(number);
}

}  // namespace

void prepare_for_lack_of_memory(int exit_status) {
    status_without_memory = exit_status;
    // An exception would abort in a destructor that allocates, and streams would swallow it.
    std::set_new_handler(end_without_memory);
    if (!memory_is_limited()) return;
    for (const int number : {SIGSEGV, SIGABRT}) std::signal(number, explain_crash);
    // Each thread of OpenBLAS would take 128 MB, and hang without it.
    for (const char* name : {"OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS"}) setenv(name, "1", 1);
#if defined(__GLIBC__)
    mallopt(M_ARENA_MAX, 1);  // each further one reserves 64 MB
#endif
}

}  // namespace gridwave::cli
