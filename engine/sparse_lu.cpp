#include "engine/sparse_lu.hpp"

#include <klu.h>

#include <Eigen/SparseCore>
#include <new>
#include <stdexcept>

namespace gridwave {

/// A matrix with KLU's objects for it.
template <class Value>
struct KluMatrix {
    Eigen::SparseMatrix<Value> matrix;
    klu_common common{};
    klu_symbolic* symbolic = nullptr;
    klu_numeric* numeric = nullptr;

    KluMatrix(int size, std::span<const Entry<Value>> entries) : matrix(size, size) {
        std::vector<Eigen::Triplet<Value>> triplets;
        triplets.reserve(entries.size());
        for (const auto& [row, column, value] : entries) triplets.emplace_back(row, column, value);
        matrix.setFromTriplets(triplets.begin(), triplets.end());
        klu_defaults(&common);
    }
    KluMatrix(const KluMatrix&) = delete;
    KluMatrix& operator=(const KluMatrix&) = delete;
    ~KluMatrix() {
        if constexpr (std::is_same_v<Value, double>) {
            klu_free_numeric(&numeric, &common);
        } else {
            klu_z_free_numeric(&numeric, &common);
        }
        klu_free_symbolic(&symbolic, &common);
    }

    [[nodiscard]] int size() const { return static_cast<int>(matrix.rows()); }

    void analyse() {
        symbolic = klu_analyze(size(), matrix.outerIndexPtr(), matrix.innerIndexPtr(), &common);
        if (symbolic == nullptr) throw std::bad_alloc();
    }

    /// Leaves `numeric` null if the matrix is singular.
    void factor() {
        const auto call = std::is_same_v<Value, double> ? klu_factor : klu_z_factor;
        numeric = call(matrix.outerIndexPtr(), matrix.innerIndexPtr(),
                       reinterpret_cast<double*>(matrix.valuePtr()), symbolic, &common);
        if (common.status < KLU_OK) throw std::bad_alloc();
    }
};

template <class Value>
struct SparseLu<Value>::Klu : KluMatrix<Value> {
    using KluMatrix<Value>::KluMatrix;
};

template <class Value>
SparseLu<Value>::SparseLu(int size, std::span<const Entry<Value>> entries)
    : klu_(std::make_unique<Klu>(size, entries)) {
    if (size == 0) return;
    klu_->analyse();
    klu_->factor();
}

template <class Value>
SparseLu<Value>::~SparseLu() = default;

template <class Value>
int SparseLu<Value>::singular_column() const {
    return klu_->common.status == KLU_SINGULAR ? klu_->common.singular_col : -1;
}

template <class Value>
void SparseLu<Value>::solve(std::span<Value> b) {
    if (b.empty()) return;
    // KLU would only set a status, and leave `b` to pass for the solution.
    if (klu_->numeric == nullptr) throw std::logic_error("a solve with a singular matrix");
    const auto call = std::is_same_v<Value, double> ? klu_solve : klu_z_solve;
    call(klu_->symbolic, klu_->numeric, klu_->size(), 1, reinterpret_cast<double*>(b.data()),
         &klu_->common);
}

template class SparseLu<double>;
template class SparseLu<Complex>;

std::vector<int> fill_reducing_order(int size, std::span<const Entry<double>> pattern) {
    if (size == 0) return {};
    KluMatrix<double> klu(size, pattern);
    klu.common.btf = 0;
    klu.analyse();
    return {klu.symbolic->Q, klu.symbolic->Q + size};
}

HermitianFactors factor_hermitian(int size, std::span<const Entry<Complex>> entries) {
    if (size == 0) return {};
    KluMatrix<Complex> klu(size, entries);
    // No permutation, scaling or pivoting, so that U = D·Lᴴ. A passive network needs none.
    klu.common.btf = 0;
    klu.common.scale = 0;
    klu.common.tol = 0;
    klu.symbolic = klu_analyze_given(size, klu.matrix.outerIndexPtr(), klu.matrix.innerIndexPtr(),
                                     nullptr, nullptr, &klu.common);
    if (klu.symbolic == nullptr) throw std::bad_alloc();
    klu.factor();
    if (klu.numeric == nullptr) return {.singular_column = klu.common.singular_col};

    const auto count = static_cast<std::size_t>(klu.numeric->lnz);
    std::vector<int> starts(size + 1), rows(count);
    std::vector<double> real(count), imag(count);
    klu_z_extract(klu.numeric, klu.symbolic, starts.data(), rows.data(), real.data(), imag.data(),
                  nullptr, nullptr, nullptr, nullptr, nullptr, nullptr, nullptr, nullptr, nullptr,
                  nullptr, nullptr, nullptr, &klu.common);
    HermitianFactors factors;
    for (int column = 0; column < size; ++column) {
        const double pivot = static_cast<const Complex*>(klu.numeric->Udiag)[column].real();
        if (klu.numeric->Pnum[column] != column || !std::isnormal(pivot)) {
            return {.singular_column = column};
        }
        factors.diagonal.push_back(pivot);
        for (int k = starts[column]; k < starts[column + 1]; ++k) {
            if (rows[k] != column) factors.lower.push_back({rows[k], column, {real[k], imag[k]}});
        }
    }
    return factors;
}

}  // namespace gridwave
