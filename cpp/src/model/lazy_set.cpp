#include "model/lazy_set.hpp"

#include "model/candidate.hpp"

#include <algorithm>
#include <cmath>

namespace gdmocde::detail {
namespace {

/// A row within this share of its limit is likely to bind in a nearby solve.
constexpr double near_limit = 0.05;
/// A row keeps its dual until it is this far from its limit. Where the optimum is not unique an
/// interior-point method makes for the middle, and would pass the limits of rows without one.
constexpr double far_from_limit = 0.4;
/// Keeps the strain finite at a limit of 0, as a share of a typical power.
constexpr double least_limit = 1e-4;
/// A round adds to a period this many rows, or as many as it has. The worst few relieve most of
/// the others.
constexpr std::ptrdiff_t least_batch = 12;

} // namespace

LazySet::LazySet(const Record& record, const Duals& duals) : record_(record) {
    for (const Dual& dual : duals)
        if (record.family_of(dual) != nullptr) rows_.push_back(dual);
}

std::vector<LazySet::Strained> LazySet::measure(const Grid& x, double least) const {
    std::vector<Strained> found;
    std::vector<double> values;
    for (std::size_t t = 0; t < record_.problem.periods; ++t) {
        for (const LazyRows* family : record_.lazy) {
            family->evaluate(record_.problem, x, t, values);
            for (std::size_t k = 0; k < values.size(); ++k) {
                const Row row = family->row(t, k);
                const double excess = row.limits.excess(values[k]);
                const double limit = std::abs(std::abs(values[k]) - excess);
                const double strain = excess / (limit + least_limit * record_.typical_power);
                if (strain > least) found.push_back({row.key(), excess, strain});
            }
        }
    }
    if (record_.lazy.size() > 1) std::sort(found.begin(), found.end());
    return found;
}

LazySet::Separation LazySet::separate(const Grid& x, bool anticipate) {
    std::vector<Strained> wanted = measure(x, -near_limit);
    const auto is_held = [&](const RowKey& key) {
        return std::binary_search(rows_.begin(), rows_.end(), key);
    };
    wanted.erase(std::remove_if(wanted.begin(), wanted.end(), is_held), wanted.end());
    Separation found;
    for (const Strained& row : wanted) found.violated |= row.excess > closure / 10;
    if (!found.violated && !anticipate) return found;

    const auto is_earlier = [](const RowKey& a, const RowKey& b) { return a.period < b.period; };
    for (auto first = wanted.begin(); first != wanted.end();) {
        const auto last = std::upper_bound(first, wanted.end(), *first, is_earlier);
        const auto held = std::equal_range(rows_.begin(), rows_.end(), *first, is_earlier);
        const auto batch = std::min(last - first, std::max(least_batch, held.second - held.first));
        std::stable_sort(first, last,
                         [](const Strained& a, const Strained& b) { return a.strain > b.strain; });
        found.added.insert(found.added.end(), first, first + batch);
        first = last;
    }
    rows_.insert(rows_.end(), found.added.begin(), found.added.end());
    std::sort(rows_.begin(), rows_.end());
    return found;
}

void LazySet::drop_slack(const Grid& x, Duals& duals, bool is_vertex) const {
    const std::vector<Strained> near = measure(x, is_vertex ? -near_limit : -far_from_limit);
    const auto is_slack = [&](const RowKey& key) {
        return record_.family_of(key) != nullptr &&
               !std::binary_search(near.begin(), near.end(), key);
    };
    duals.erase(std::remove_if(duals.begin(), duals.end(), is_slack), duals.end());
}

} // namespace gdmocde::detail
