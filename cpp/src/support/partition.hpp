#pragma once

#include <algorithm>
#include <cstddef>
#include <numeric>
#include <vector>

namespace gdmocde::detail {

/// Disjoint sets of numbered items. A set is known by its first item.
class Partition {
  public:
    explicit Partition(std::size_t items) : link_(items) {
        std::iota(link_.begin(), link_.end(), std::size_t{0});
    }

    std::size_t first_of(std::size_t item) {
        while (link_[item] != item) {
            link_[item] = link_[link_[item]];
            item = link_[item];
        }
        return item;
    }

    void join(std::size_t one, std::size_t other) {
        const std::size_t a = first_of(one), b = first_of(other);
        link_[std::max(a, b)] = std::min(a, b);
    }

  private:
    std::vector<std::size_t> link_;
};

} // namespace gdmocde::detail
