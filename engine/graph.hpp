#pragma once

#include <algorithm>
#include <numeric>
#include <span>
#include <utility>
#include <vector>

namespace gridwave {

/// Union-find. A set's representative is its lowest member.
class DisjointSets {
public:
    explicit DisjointSets(int size) : parent_(size) {
        std::iota(parent_.begin(), parent_.end(), 0);
    }

    int find(int member) {
        while (parent_[member] != member) member = parent_[member] = parent_[parent_[member]];
        return member;
    }

    void join(int a, int b) {
        a = find(a);
        b = find(b);
        parent_[std::max(a, b)] = std::min(a, b);
    }

private:
    std::vector<int> parent_;
};

/// Lists of items by an integer key, in two flat arrays.
template <class Item>
class Buckets {
public:
    Buckets(int keys, const std::vector<std::pair<int, Item>>& pairs)
        : starts_(keys + 2, 0), items_(pairs.size()) {
        for (const auto& pair : pairs) ++starts_[pair.first + 2];
        std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
        for (const auto& [key, item] : pairs) items_[starts_[key + 1]++] = item;
    }

    std::span<const Item> operator[](int key) const {
        return {items_.data() + starts_[key], items_.data() + starts_[key + 1]};
    }

private:
    std::vector<int> starts_;
    std::vector<Item> items_;
};

}  // namespace gridwave
