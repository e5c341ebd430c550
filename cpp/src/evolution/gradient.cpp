#include "evolution/gradient.hpp"

#include <Eigen/Core>

#include <algorithm>
#include <cmath>

namespace gdmocde::detail {
namespace {

/// The difference step of equation 17, as a share of the variable's range.
constexpr double nudge = 1e-4;

using Block = Eigen::Array<double, block_size, 1>;

auto view(Grid& grid) {
    return Eigen::ArrayXd::Map(grid.data(), static_cast<Eigen::Index>(grid.size()));
}
auto view(const Grid& grid) {
    return Eigen::ArrayXd::Map(grid.data(), static_cast<Eigen::Index>(grid.size()));
}

/// `pull`, or zero where it pushes into a limit.
double unblocked(double pull, double x, Interval limits) {
    const double ceiling = x < limits.high ? unlimited : 0, floor = x > limits.low ? -unlimited : 0;
    return std::min(std::max(pull, floor), ceiling);
}

void normalise(Grid& direction) {
    Block squares = Block::Zero();
    for (std::size_t cell = 0; cell < direction.size(); cell += block_size)
        squares += Block::Map(&direction[cell]).square();
    if (const double length = std::sqrt(squares.sum()); length > 0) view(direction) *= 1 / length;
}

} // namespace

Gradient::Gradient(const Problem& problem, const Kernels& kernels)
    : problem_(problem), kernels_(kernels), range_(problem.size()), inverse_nudge_(range_),
      moved_(range_), value_{range_, range_}, marginal_(problem.periods), state_(problem.periods),
      spells_(problem.periods) {
    for (std::size_t cell = 0; cell < range_.size(); ++cell) {
        const std::size_t column = cell % problem.width;
        if (!problem.is_hydro(column)) range_[cell] = std::max(problem.limits(cell).width(), 0.0);
        if (column < problem.thermals && range_[cell] > 1e-9)
            inverse_nudge_[cell] = 1 / (nudge * range_[cell]);
    }
}

void Gradient::descend(const Objectives& objectives, const Grid& x, Descent& descent) {
    for (Grid& direction : descent.of) direction.resize(x.size());
    // The objectives are sums over cells, so one evaluation with every cell moved gives them all.
    view(moved_) = view(x) + nudge * view(range_);
    objectives.cells(x, value_[0], value_[1]);
    objectives.cells(moved_, descent.of[0], descent.of[1]);
    for (std::size_t k = 0; k < 2; ++k) {
        Grid& direction = descent.of[k];
        view(direction) = (view(direction) - view(value_[k])) * view(inverse_nudge_);
        follow_load(x, direction);
        for (auto j = problem_.river_order.rbegin(); j != problem_.river_order.rend(); ++j)
            follow_water(x, *j, direction);
        normalise(direction);
    }
}

void Gradient::follow_load(const Grid& x, Grid& direction) {
    const Problem& p = problem_;
    for (std::size_t t = 0; t < p.periods; ++t) {
        const std::size_t row = p.at(t, 0);
        marginal_[t] = kernels_.descend(p.thermals, padded(p.plants), &x[row], &p.low[row],
                                        &p.high[row], &direction[row]);
        std::fill_n(direction.data() + row + p.thermals, p.hydros, 0.0);
    }
}

void Gradient::follow_water(const Grid& x, std::size_t hydro, Grid& direction) {
    // A release saves the thermal power that it displaces, here and downstream, and gives up the
    // head that the water would have added later. One backward pass gives all of that.
    const Problem& p = problem_;
    const Reservoir& r = p.reservoirs[hydro];
    p.each_storage(x, hydro, [&](std::size_t t, double head, double end) {
        const double near = nudge * r.storage.width();
        state_[t] = {head, 0, end > r.storage.high - near, end < r.storage.low + near};
    });
    double later = 0;
    spells_.clear();
    for (std::size_t t = p.periods; t-- > 0;) {
        State& now = state_[t];
        const std::size_t cell = p.at(t, p.discharge(hydro));
        const double own = p.step * marginal_[t] * r.power.by_storage(now.head, x[cell]);
        now.value = p.head_at_start ? later : later + own;
        later += own;
        direction[p.at(t, p.spill(hydro))] = direction[cell] - now.value;
        direction[cell] += marginal_[t] * r.power.by_discharge(now.head, x[cell]) - now.value;
        if (spells_.empty() || now.full || now.empty) spells_.push_back({t, 0, 0});
        // A discharge at a limit counts for little, so that a spell always has a mean.
        const double weight = p.limits(cell).excess(x[cell]) < 0 ? 1 : 1e-3;
        spells_.back().sum += weight * direction[cell];
        spells_.back().weight += weight;
    }
    merge_spells();

    // Each spell's total release is set by the storage at its ends: only the timing can change.
    std::size_t t = 0;
    for (auto spell = spells_.rbegin(); spell != spells_.rend(); ++spell) {
        for (const double mean = spell->mean(); t <= spell->last; ++t) {
            for (const std::size_t cell : {p.at(t, p.discharge(hydro)), p.at(t, p.spill(hydro))})
                direction[cell] = unblocked(direction[cell] - mean, x[cell], p.limits(cell));
            for (const Tributary& from : r.tributaries)
                if (from.lag <= t)
                    direction[p.at(t - from.lag, p.discharge(from.source))] +=
                        from.share * (state_[t].value + mean);
        }
    }
}

void Gradient::merge_spells() {
    // A storage limit parts two spells only if the water would otherwise move across it.
    std::size_t kept = 0;
    for (Spell earlier : spells_) {
        while (kept > 0) {
            const Spell& next = spells_[kept - 1];
            const State& between = state_[earlier.last];
            if (earlier.mean() < next.mean() ? between.full : between.empty) break;
            earlier = {next.last, earlier.sum + next.sum, earlier.weight + next.weight};
            --kept;
        }
        spells_[kept++] = earlier;
    }
    spells_.resize(kept);
}

} // namespace gdmocde::detail
