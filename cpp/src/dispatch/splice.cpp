#include "dispatch/splice.hpp"

#include "dispatch/breakpoints.hpp"

#include <algorithm>
#include <numeric>

namespace gdmocde::detail {
namespace {

/// Releases this close are the same but for rounding.
constexpr double same_release = 1e-9;

} // namespace

bool Splice::same_water(const Grid& a, const Grid& b) const {
    for (std::size_t t = 0; t < problem_.periods; ++t)
        for (std::size_t cell = problem_.at(t, problem_.discharge(0)); cell < problem_.at(t + 1, 0);
             ++cell)
            if (std::abs(a[cell] - b[cell]) > same_release) return false;
    return true;
}

bool Splice::joins(const Grid& before, const Grid& after, std::size_t period) const {
    for (std::size_t cell = problem_.at(period, 0); cell < problem_.at(period, problem_.plants);
         ++cell)
        if (!ramp_allows(problem_, cell, before[cell - problem_.width], after[cell])) return false;
    return true;
}

double Splice::combine(const std::vector<const Grid*>& parents, Weights weights,
                       Objectives& objectives, Grid& child) {
    const std::size_t periods = problem_.periods;
    usable_.clear();
    for (const Grid* parent : parents)
        if (same_water(*parents[0], *parent)) usable_.push_back(parent);
    const std::size_t count = usable_.size();
    value_.resize(std::max(value_.size(), count));
    came_from_.resize(count * periods);
    for (std::size_t k = 0; k < count; ++k) objectives.by_period(*usable_[k], weights, value_[k]);
    const double before = std::accumulate(value_[0].begin(), value_[0].end(), 0.0);

    for (std::size_t t = 1; t < periods; ++t) {
        for (std::size_t k = 0; k < count; ++k) {
            std::size_t best = k;
            for (std::size_t from = 0; from < count; ++from)
                if (value_[from][t - 1] < value_[best][t - 1] &&
                    joins(*usable_[from], *usable_[k], t))
                    best = from;
            value_[k][t] += value_[best][t - 1];
            came_from_[t * count + k] = best;
        }
    }
    std::size_t parent = 0;
    for (std::size_t k = 1; k < count; ++k)
        if (value_[k].back() < value_[parent].back()) parent = k;
    const double saving = before - value_[parent].back();
    for (std::size_t t = periods; t-- > 0;) {
        std::copy_n(&(*usable_[parent])[problem_.at(t, 0)], problem_.width,
                    &child[problem_.at(t, 0)]);
        if (t > 0) parent = came_from_[t * count + parent];
    }
    return saving;
}

} // namespace gdmocde::detail
