#include "evolution/gradient.hpp"

#include <Eigen/Core>

#include <cmath>

namespace gdmocde::detail {
namespace {

/// The difference step of equation 17, as a share of the variable's range.
constexpr double nudge = 1e-4;

using Block = Eigen::Array<double, lanes, 1>;

auto view(Grid& grid) { return Eigen::ArrayXd::Map(grid.data(), static_cast<Eigen::Index>(grid.size())); }
auto view(const Grid& grid) {
    return Eigen::ArrayXd::Map(grid.data(), static_cast<Eigen::Index>(grid.size()));
}

void normalise(Grid& direction) {
    Block squares = Block::Zero();
    for (std::size_t cell = 0; cell < direction.size(); cell += lanes)
        squares += Block::Map(&direction[cell]).square();
    if (const double length = std::sqrt(squares.sum()); length > 0) view(direction) *= 1 / length;
}

} // namespace

Gradient::Gradient(const Problem& problem)
    : problem_(problem), range_(problem.size()), inverse_nudge_(range_), moved_(range_),
      value_{range_, range_},
      marginal_{std::vector<double>(problem.periods), std::vector<double>(problem.periods)} {
    for (std::size_t cell = 0; cell < range_.size(); ++cell) {
        const std::size_t column = cell % problem.width;
        if (!problem.is_hydro(column)) range_[cell] = std::max(problem.limits(cell).width(), 0.0);
        if (column < problem.thermals && range_[cell] > 1e-9) inverse_nudge_[cell] = 1 / (nudge * range_[cell]);
    }
}

void Gradient::descend(const Objectives& objectives, const Grid& x, Descent& descent) {
    // The objectives are sums over cells, so one evaluation with every cell moved gives them all.
    view(moved_) = view(x) + nudge * view(range_);
    objectives.cells(x, value_[0], value_[1]);
    objectives.cells(moved_, descent.of[0], descent.of[1]);
    for (std::size_t k = 0; k < 2; ++k) {
        view(descent.of[k]) = (view(descent.of[k]) - view(value_[k])) * view(inverse_nudge_);
        follow_load(x, descent.of[k], marginal_[k]);
    }
    for (std::size_t j = 0; j < problem_.hydros; ++j) follow_water(x, j, descent);
    for (Grid& direction : descent.of) normalise(direction);
}

void Gradient::follow_load(const Grid& x, Grid& direction, std::vector<double>& marginal) const {
    const Problem& p = problem_;
    for (std::size_t t = 0; t < p.periods; ++t) {
        const std::size_t row = p.at(t, 0);
        const double *output = &x[row], *low = &p.low[row], *high = &p.high[row];
        double* slope = &direction[row];
        double free_sum = 0, sum = 0;
        int free = 0;
        for (std::size_t i = 0; i < p.thermals; ++i) {
            const int inside = static_cast<int>(output[i] > low[i]) & static_cast<int>(output[i] < high[i]);
            free += inside;
            free_sum += inside * slope[i];
            sum += slope[i];
        }
        const double mean = free > 0 ? free_sum / free : sum / std::max(static_cast<double>(p.thermals), 1.0);
        marginal[t] = mean;
        for (std::size_t i = 0; i < padded(p.plants); ++i) {
            const double ceiling = output[i] < high[i] ? unlimited : 0;
            const double floor = output[i] > low[i] ? -unlimited : 0;
            slope[i] = std::min(std::max(mean - slope[i], floor), ceiling);
        }
        for (std::size_t i = p.thermals; i < p.thermals + p.hydros; ++i) slope[i] = 0;
    }
}

void Gradient::follow_water(const Grid& x, std::size_t hydro, Descent& descent) {
    // A discharge saves the thermal power that it displaces. Its sum over time is given.
    const Problem& p = problem_;
    const std::size_t column = p.discharge(hydro);
    std::array<double, 2> sum{};
    double free = 0;
    p.each_storage(x, hydro, [&](std::size_t t, double head, double /*end*/) {
        const std::size_t cell = p.at(t, column);
        const double displaced = p.reservoirs[hydro].power.by_discharge(head, x[cell]);
        const double inside = p.limits(cell).excess(x[cell]) < 0 ? 1 : 0;
        for (std::size_t k = 0; k < 2; ++k) {
            descent.of[k][cell] = marginal_[k][t] * displaced;
            sum[k] += inside * descent.of[k][cell];
        }
        free += inside;
    });
    for (std::size_t k = 0; k < 2; ++k) {
        for (std::size_t cell = column; cell < x.size(); cell += p.width) {
            const double pull = descent.of[k][cell] - sum[k] / std::max(free, 1.0);
            const bool blocked = pull > 0 ? x[cell] >= p.high[cell] : x[cell] <= p.low[cell];
            descent.of[k][cell] = blocked ? 0 : pull;
        }
    }
}

} // namespace gdmocde::detail
