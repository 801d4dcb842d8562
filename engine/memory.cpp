#include "engine/memory.hpp"

#include <sys/mman.h>

#include <new>

namespace gridwave {

void require_memory(std::size_t bytes) {
    void* trial = mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (trial == MAP_FAILED) throw std::bad_alloc();
    munmap(trial, bytes);
}

const char* explain(const std::system_error& error) {
    const bool no_thread = error.code() == std::errc::resource_unavailable_try_again &&
                           error.code().message() == error.what();
    return no_thread ? "out of memory or of threads: cannot start a thread; see 'ulimit -v' and "
                       "'ulimit -u'"
                     : error.what();
}

}  // namespace gridwave
