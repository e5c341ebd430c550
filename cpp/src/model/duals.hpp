// The key that names a row in every model built from a case, and duals that are stored by it.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <tuple>
#include <vector>

namespace gdmocde::detail {

/// The owner of a row that belongs to no plant, line or bus.
inline constexpr std::uint32_t whole_system = ~std::uint32_t{0};

/// What a kind of row is called.
struct Constraint {
    /// The audit's names for its two sides. With `below` alone both share a name, and with neither
    /// the audit does not list the row.
    const char *below, *above;
    const char* unit;
    const char* kind;    ///< Of a Reason that blames it.
    const char* words;   ///< In that Reason's message. Its owners follow, if it has any.
    bool priced = false; ///< Whether the record keeps it even where it cannot bind.
};

/// A row's position changes as other rows are dropped or added, but its key does not.
struct RowKey {
    const Constraint* constraint;
    std::uint32_t owner; ///< In Problem::names, or `whole_system`.
    std::uint32_t period, periods;
    std::uint32_t member; ///< Tells apart the rows that agree in all the rest.

    /// By period first.
    bool operator<(const RowKey& other) const {
        if (period != other.period) return period < other.period;
        if (constraint != other.constraint) return std::less<>()(constraint, other.constraint);
        return std::tie(member, owner, periods) <
               std::tie(other.member, other.owner, other.periods);
    }
    bool operator==(const RowKey& other) const { return !(*this < other) && !(other < *this); }
};

/// A row's multiplier: what one more unit of its limit adds to the weighted sum.
struct Dual : RowKey {
    double value;
};

/// Ordered by key. A row that is not listed has the dual 0.
using Duals = std::vector<Dual>;

inline double dual_of(const Duals& duals, const RowKey& key) {
    const auto found = std::lower_bound(duals.begin(), duals.end(), key);
    return found != duals.end() && *found == key ? found->value : 0;
}

/// Adds `factor` times `other` to `sum`.
inline void add_duals(const Duals& other, double factor, Duals& sum) {
    Duals merged;
    auto own = sum.cbegin();
    for (const Dual& dual : other) {
        while (own != sum.cend() && *own < dual) merged.push_back(*own++);
        const double before = own != sum.cend() && *own == dual ? (own++)->value : 0;
        merged.push_back({dual, before + factor * dual.value});
    }
    merged.insert(merged.end(), own, sum.cend());
    sum = std::move(merged);
}

} // namespace gdmocde::detail
