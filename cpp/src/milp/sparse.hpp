// The sparse containers of the simplex method.
#pragma once

#include "support/span.hpp"

#include <algorithm>
#include <cstddef>
#include <vector>

namespace gdmocde::detail::milp {

/// A container's size as the signed index that this folder counts with.
template <class Container>
int length(const Container& container) {
    return static_cast<int>(container.size());
}

struct Entry {
    int index;
    double value;
};

using Entries = Span<Entry>;

/// The rows, or the columns, of a matrix, one after another.
struct Matrix {
    std::vector<int> starts{0};
    std::vector<Entry> entries;

    [[nodiscard]] int size() const { return length(starts) - 1; }
    Entries operator[](int k) const {
        return Entries(entries.data() + starts[k], starts[k + 1] - starts[k]);
    }
    /// Ends the row to which entries have been added.
    void close() { starts.push_back(length(entries)); }

    /// It has room for `spare` more entries.
    [[nodiscard]] Matrix transposed(int width, int spare = 0) const {
        Matrix other;
        other.entries.reserve(entries.size() + spare);
        other.starts.assign(width + 1, 0);
        other.entries.resize(entries.size());
        for (const Entry& entry : entries) ++other.starts[entry.index + 1];
        for (int k = 0; k < width; ++k) other.starts[k + 1] += other.starts[k];
        std::vector<int> next = other.starts;
        for (int k = 0; k < size(); ++k)
            for (const Entry& entry : (*this)[k])
                other.entries[next[entry.index]++] = {k, entry.value};
        return other;
    }
};

/// Dense values with a list of the places that may not be zero.
struct SparseVector {
    std::vector<double> values;
    std::vector<int> places;

    void add(int place, double value) {
        if (values[place] == 0) places.push_back(place);
        values[place] += value;
    }
    void clear() {
        for (const int place : places) values[place] = 0;
        places.clear();
    }
};

} // namespace gdmocde::detail::milp
