#pragma once

#include <memory>
#include <span>
#include <vector>

#include "engine/phasor.hpp"

// The one place that calls KLU. Entries at the same position add up.

namespace gridwave {

template <class Value>
struct Entry {
    int row = 0;
    int column = 0;
    Value value{};
};

/// Adds the 2×2 real block that multiplies by `z`, for unknowns stored as (re, im).
inline void add_block(std::vector<Entry<double>>& entries, int row, int column, Complex z) {
    entries.insert(entries.end(), {{row, column, z.real()},
                                   {row, column + 1, -z.imag()},
                                   {row + 1, column, z.imag()},
                                   {row + 1, column + 1, z.real()}});
}

/// The LU factors of a square matrix of doubles or of Complex.
template <class Value>
class SparseLu {
public:
    SparseLu(int size, std::span<const Entry<Value>> entries);
    SparseLu(const SparseLu&) = delete;
    SparseLu& operator=(const SparseLu&) = delete;
    ~SparseLu();

    /// A column that has no pivot, or -1 if the matrix is regular.
    [[nodiscard]] int singular_column() const;
    /// Overwrites `b` with the solution. KLU keeps its workspace here: one thread at a time.
    void solve(std::span<Value> b);

private:
    struct Klu;
    std::unique_ptr<Klu> klu_;
};

/// An elimination order with little fill, for a symmetric pattern: the unknown of each position.
std::vector<int> fill_reducing_order(int size, std::span<const Entry<double>> pattern);

/// L·D·Lᴴ of a Hermitian matrix in its given order.
struct HermitianFactors {
    std::vector<Entry<Complex>> lower;  ///< below the diagonal, column by column
    std::vector<double> diagonal;
    int singular_column = -1;
};
HermitianFactors factor_hermitian(int size, std::span<const Entry<Complex>> entries);

}  // namespace gridwave
