// A kick to the linear model is stepped on until growing modes stand out. Arnoldi's method then
// estimates them, and inverse iteration on the equations themselves confirms each.
#include "engine/linear/growth.hpp"

#include <algorithm>
#include <numeric>
#include <random>

#include "engine/linear/descriptor.hpp"
#include "engine/linear/spectrum.hpp"

namespace gridwave {
namespace {

/// Slower growth (1/s) cannot be told from the error in the free angle of an island.
constexpr double least_sought_growth = 0.01;

class GrowthSearch {
public:
    GrowthSearch(const Circuit& circuit, const Equilibrium& point)
        : variables_(circuit, point), matrix_(descriptor_matrix(circuit, variables_)) {}

    /// Steps of this length bring out the modes that turn by up to a radian or so in one.
    void search(double step, int steps) {
        // A little more than the trapezoidal rule's 1/2, so that algebraic variables die away.
        constexpr double weight = 0.52;
        const double shift = 1 / (weight * step);
        std::vector<Entry<double>> pencil;
        for (const auto& [row, column, value] : matrix_) pencil.push_back({row, column, -value});
        std::vector<double> x(variables_.size());
        std::minstd_rand random;  // NOLINT(cert-msc*): every search must give the same answer
        for (int k = 0; k < variables_.size(); ++k) {
            if (!is_state(k)) continue;
            pencil.push_back({k, k, shift});
            x[k] = static_cast<double>(random()) / std::minstd_rand::max() - 0.5;
        }
        SparseLu<double> factors(variables_.size(), pencil);
        if (factors.singular_column() >= 0) return;
        for (int n = 0; n < steps; ++n) {
            const std::vector<double> y = resolved(factors, x);
            for (std::size_t k = 0; k < x.size(); ++k) x[k] = shift * y[k] - (1 - weight) * x[k];
            if (!normalise(x)) return;
        }
        for (const Complex estimate : estimates(factors, shift, x)) confirm(estimate, x);
    }

    [[nodiscard]] const std::optional<GrowingMode>& fastest() const { return fastest_; }

private:
    [[nodiscard]] bool is_state(int k) const {
        return variables_.list()[k].kind != Variable::algebraic;
    }

    template <class Number>
    void keep_states(std::vector<Number>& x) const {
        for (int k = 0; k < variables_.size(); ++k) {
            if (!is_state(k)) x[k] = 0;
        }
    }

    std::vector<double> resolved(SparseLu<double>& factors, std::vector<double> x) const {
        factors.solve(x);
        keep_states(x);
        return x;
    }

    template <class Number>
    static double length_of(const std::vector<Number>& x) {
        double sum = 0;
        for (const Number& value : x) sum += std::norm(value);
        return std::sqrt(sum);
    }

    template <class Number>
    static bool normalise(std::vector<Number>& x) {
        const double length = length_of(x);
        for (Number& value : x) value /= length;
        return std::isnormal(length);
    }

    /// The few Ritz values that lie furthest in the right half plane.
    std::vector<Complex> estimates(SparseLu<double>& factors, double shift,
                                   const std::vector<double>& start) const {
        constexpr std::size_t most_vectors = 40, most_estimates = 3;
        std::vector<std::vector<double>> basis{start}, columns;
        while (columns.size() < most_vectors) {
            std::vector<double> next = resolved(factors, basis.back());
            const double before = length_of(next);
            std::vector<double>& column = columns.emplace_back();
            for (const std::vector<double>& earlier : basis) {
                column.push_back(
                    std::inner_product(next.begin(), next.end(), earlier.begin(), 0.0));
                for (std::size_t k = 0; k < next.size(); ++k) next[k] -= column.back() * earlier[k];
            }
            column.push_back(length_of(next));
            if (!(column.back() > 1e-8 * before) || !normalise(next)) break;
            basis.push_back(std::move(next));
        }
        const auto size = static_cast<int>(columns.size());
        std::vector<double> hessenberg;
        for (std::vector<double>& column : columns) {
            column.resize(size);
            hessenberg.insert(hessenberg.end(), column.begin(), column.end());
        }
        const Spectrum spectrum(size, std::move(hessenberg), false);
        std::vector<Complex> found;
        for (int k = 0; k < size; ++k) {
            const Complex value = shift - 1.0 / spectrum.eigenvalue(k);
            if (value.real() > least_sought_growth && value.imag() >= 0 && abs(value) < 100 * shift)
                found.push_back(value);
        }
        std::ranges::sort(found, std::greater<>(), [](Complex value) { return value.real(); });
        found.resize(std::min(found.size(), most_estimates));
        return found;
    }

    void confirm(Complex value, const std::vector<double>& start) {
        constexpr int most_iterations = 8;
        std::vector<Complex> x(start.begin(), start.end());
        for (int iteration = 0; iteration < most_iterations; ++iteration) {
            std::vector<Complex> y = x;
            if (!solve_descriptor(variables_, matrix_, value, {&y, 1})) return;
            keep_states(y);
            Complex product = 0;
            for (std::size_t k = 0; k < y.size(); ++k) product += conj(y[k]) * x[k];
            const double length = length_of(y);
            value -= product / (length * length);
            x = std::move(y);
            if (!normalise(x)) return;
            if (1 / length < 1e-7 * std::max(1.0, abs(value))) return accept(value, x);
        }
    }

    void accept(Complex value, const std::vector<Complex>& shape) {
        if (value.real() <= (fastest_ ? fastest_->eigenvalue.real() : least_sought_growth)) return;
        // A state's part in the mode is the product of the right and the left eigenvector.
        std::vector<Entry<double>> transposed = matrix_;
        for (Entry<double>& entry : transposed) std::swap(entry.row, entry.column);
        std::vector<Complex> part = shape;
        for (Complex& z : part) z = conj(z);
        solve_descriptor(variables_, transposed, value + 1e-6, {&part, 1});
        for (std::size_t k = 0; k < part.size(); ++k) part[k] *= shape[k];
        const auto largest = std::ranges::max_element(part, {}, [](Complex z) { return norm(z); });
        fastest_ = GrowingMode{value, variables_.list()[largest - part.begin()].name};
    }

    Variables variables_;
    std::vector<Entry<double>> matrix_;
    std::optional<GrowingMode> fastest_;
};

}  // namespace

std::optional<GrowingMode> search_for_growth(const Circuit& circuit, const Equilibrium& point) {
    GrowthSearch search(circuit, point);
    search.search(50e-3, 400);   // rotors and governors
    search.search(5e-3, 200);    // exciters and inverters
    search.search(0.5e-3, 200);  // the network
    return search.fastest();
}

}  // namespace gridwave
