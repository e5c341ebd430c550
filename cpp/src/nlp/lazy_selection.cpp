#include "nlp/lazy_selection.hpp"

#include "model/candidate.hpp"

#include <algorithm>
#include <cmath>

namespace gdmocde::detail {
namespace {

/// A row within this share of its limit is likely to bind in a nearby solve.
constexpr double near_limit = 0.05;
/// A row stays in use until it is this far from its limit. Where the optimum is not unique the
/// solver makes for the middle, and would pass the limits of rows that have no multiplier.
constexpr double far_from_limit = 0.4;
/// Keeps the strain finite at a limit of 0, as a share of a typical power.
constexpr double least_limit = 1e-4;
/// A round adds to a period this many rows, or as many as it has. The worst few relieve most of
/// the others.
constexpr std::size_t least_batch = 12;

} // namespace

LazySelection::LazySelection(const Program& program, const Point& start)
    : program_(program), is_chosen_(program.lazy_count()) {
    for (const Program::Index k : program.lazy_in_use(start)) is_chosen_[k] = true;
    if (start.x.empty()) return;
    measure(start.x);
    add_strained(-near_limit);
}

std::vector<Program::Index> LazySelection::chosen() const {
    std::vector<Program::Index> rows;
    for (Program::Index k = 0; k < is_chosen_.size(); ++k)
        if (is_chosen_[k]) rows.push_back(k);
    return rows;
}

void LazySelection::measure(const std::vector<double>& x) {
    program_.to_grid(x, grid_);
    excess_.clear();
    strain_.clear();
    std::vector<double> values;
    for (std::size_t t = 0; t < program_.problem.periods; ++t) {
        program_.lazy_values(grid_, t, values);
        for (const double value : values) {
            const double excess = program_.lazy_row(excess_.size()).limits.excess(value);
            const double limit = std::abs(std::abs(value) - excess);
            const bool has_limit = excess > -unlimited;
            excess_.push_back(excess);
            strain_.push_back(has_limit ? excess / (limit + least_limit * program_.typical_power)
                                        : -unlimited);
        }
    }
}

void LazySelection::add_strained(double least_strain) {
    std::vector<std::size_t> wanted;
    for (std::size_t first = 0; first < strain_.size(); first += program_.lazy_per_period) {
        wanted.clear();
        std::size_t in_use = 0;
        for (std::size_t k = first; k < first + program_.lazy_per_period; ++k) {
            if (is_chosen_[k])
                ++in_use;
            else if (strain_[k] > least_strain)
                wanted.push_back(k);
        }
        std::stable_sort(wanted.begin(), wanted.end(),
                         [&](std::size_t a, std::size_t b) { return strain_[a] > strain_[b]; });
        wanted.resize(std::min(wanted.size(), std::max(least_batch, in_use)));
        for (const std::size_t k : wanted) is_chosen_[k] = true;
    }
}

bool LazySelection::add_violated(const std::vector<double>& x) {
    measure(x);
    bool violated = false;
    for (std::size_t k = 0; k < excess_.size(); ++k)
        violated |= !is_chosen_[k] && excess_[k] > closure / 10;
    if (violated) add_strained(-near_limit);
    return violated;
}

void LazySelection::release_slack(Point& point) {
    measure(point.x);
    for (std::size_t k = 0; k < strain_.size(); ++k)
        if (strain_[k] < -far_from_limit) point.y[program_.rows.size() + k] = 0;
}

} // namespace gdmocde::detail
