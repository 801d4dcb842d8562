#include "tools/api/sample_store.hpp"

#include <algorithm>

namespace gridwave {

// A block fits the processor's cache, and each of its columns fills a cache line at least.
SampleStore::SampleStore(std::size_t width)
    : width_(width), height_(std::max<std::size_t>(8, 32'768 / width)) {}

void SampleStore::samples(std::span<const double> rows) {
    while (!rows.empty()) {
        const auto fitting = rows.first(std::min(rows.size(), width_ * height_ - newest_.size()));
        newest_.insert(newest_.end(), fitting.begin(), fitting.end());
        rows = rows.subspan(fitting.size());
        if (newest_.size() == width_ * height_) close_block();
    }
}

void SampleStore::close_block() {
    auto block = std::make_unique_for_overwrite<double[]>(newest_.size());
    for (std::size_t column = 0; column < width_; ++column) {
        for (std::size_t row = 0; row < height_; ++row) {
            block[column * height_ + row] = newest_[row * width_ + column];
        }
    }
    full_.emplace_back(std::move(block));
    newest_.clear();
}

std::vector<double> SampleStore::column(std::size_t index, Rows rows) const {
    const std::size_t end = rows.first + rows.count;
    const std::size_t in_blocks = full_.size() * height_;
    std::vector<double> values;
    values.reserve(rows.count);
    std::size_t row = rows.first;
    while (row < std::min(end, in_blocks)) {
        const std::size_t offset = row % height_;
        const std::size_t count = std::min(height_ - offset, end - row);
        const double* first = full_[row / height_].get() + index * height_ + offset;
        values.insert(values.end(), first, first + count);
        row += count;
    }
    for (; row < end; ++row) values.push_back(newest_[(row - in_blocks) * width_ + index]);
    return values;
}

}  // namespace gridwave
