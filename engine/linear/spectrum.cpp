#include "engine/linear/spectrum.hpp"

#include <dlfcn.h>

#include <algorithm>
#include <mutex>

#include "engine/error.hpp"
#include "engine/memory.hpp"

namespace gridwave {
namespace {

/// The last two are the lengths of the strings, which Fortran passes unseen.
using Dgeev = void(const char* want_left, const char* want_right, const int* size, double* a,
                   const int* a_stride, double* real, double* imag, double* left,
                   const int* left_stride, double* right, const int* right_stride, double* work,
                   const int* work_size, int* status, std::size_t, std::size_t);

/// OpenBLAS takes one buffer when it first needs it, and tries for ever if there is no room. Its
/// Cholesky factorisation needs it at any size, so the buffer is taken here, after a check.
void reserve_blas_buffer(void* library) {
    require_memory(std::size_t{132} << 20);
    using Dpotrf = void(const char*, const int*, double*, const int*, int*, std::size_t);
    void* function = library != nullptr ? dlsym(library, "dpotrf_") : nullptr;
    if (function == nullptr) return;
    const int size = 1;
    double entry = 1;
    int status = 0;
    reinterpret_cast<Dpotrf*>(function)("L", &size, &entry, &size, &status, 1);
}

/// LAPACK is loaded at its first use, since loading it takes longer than a short run.
Dgeev* load_dgeev() {
    // Newer builds of OpenBLAS also take a buffer as they load, and exit if there is no room.
    require_memory(std::size_t{192} << 20);
    void* library = dlopen(GRIDWAVE_LAPACK, RTLD_NOW | RTLD_LOCAL);
    void* function = library != nullptr ? dlsym(library, "dgeev_") : nullptr;
    reserve_blas_buffer(library);
    if (function == nullptr) {
        throw FileError(std::string("cannot load LAPACK (") + dlerror() + "); install liblapack3");
    }
    return reinterpret_cast<Dgeev*>(function);
}

}  // namespace

Spectrum::Spectrum(int size, std::vector<double> entries, bool with_vectors)
    : real_(size), imag_(size), left_(with_vectors ? entries.size() : 1), right_(left_.size()) {
    if (size == 0) return;
    if (!std::ranges::all_of(entries, [](double entry) { return std::isfinite(entry); })) {
        throw SolveError("the equations have no finite slope at the equilibrium");
    }
    // Not every build of the BLAS may be called from two threads at once.
    static std::mutex one_at_a_time;
    const std::lock_guard lock(one_at_a_time);
    static Dgeev* const dgeev = load_dgeev();
    const char* job = with_vectors ? "V" : "N";
    int status = 0;
    const auto call = [&](double* work, int work_size) {
        dgeev(job, job, &size, entries.data(), &size, real_.data(), imag_.data(), left_.data(),
              &size, right_.data(), &size, work, &work_size, &status, 1, 1);
    };
    double wanted = 0;
    call(&wanted, -1);
    std::vector<double> work(static_cast<std::size_t>(wanted));
    call(work.data(), static_cast<int>(work.size()));
    if (status != 0) throw SolveError("the search for eigenvalues does not converge");
}

std::vector<double> Spectrum::participation(int mode) const {
    // A pair's vectors are stored once, as a real part and then an imaginary part.
    const std::size_t size = real_.size(), first = size * (imag_[mode] < 0 ? mode - 1 : mode);
    const auto magnitude = [&](const std::vector<double>& vectors, std::size_t k) {
        return std::hypot(vectors[first + k], imag_[mode] == 0 ? 0 : vectors[first + size + k]);
    };
    std::vector<double> shares(size);
    double total = 0;
    for (std::size_t k = 0; k < size; ++k) {
        total += shares[k] = magnitude(left_, k) * magnitude(right_, k);
    }
    for (double& share : shares) share = total > 0 ? share / total : 0;
    return shares;
}

}  // namespace gridwave
