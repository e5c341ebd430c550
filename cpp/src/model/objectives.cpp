#include "model/objectives.hpp"

#include <Eigen/Core>

namespace gdmocde::detail {

Objectives::Objectives(const Problem& problem, const Kernels& kernels)
    : problem_(problem), kernels_(kernels), blocks_(padded(problem.thermals) / block_size),
      cost_(problem.size()), emission_(problem.size()) {
    for (std::size_t i = 0; i < problem.thermals; ++i) {
        const Curve& curve = problem.curves[i];
        CurveBlock& block = blocks_[i / block_size];
        const std::size_t k = i % block_size;
        block.cost[0][k] = curve.cost.constant;
        block.cost[1][k] = curve.cost.linear;
        block.cost[2][k] = curve.cost.quadratic;
        block.valve[k] = curve.cost.valve;
        block.frequency[k] = curve.cost.frequency;
        block.origin[k] = curve.cost.origin;
        block.emission[0][k] = curve.emission.constant;
        block.emission[1][k] = curve.emission.linear;
        block.emission[2][k] = curve.emission.quadratic;
        block.growth[k] = curve.emission.growth;
        block.rate[k] = curve.emission.rate;
        block.has_valve |= curve.cost.valve != 0;
        block.has_growth |= curve.emission.growth != 0;
        if (!curve.is_closed_form()) piecewise_.push_back(i);
    }
}

void Objectives::cells(const Grid& x, Grid& cost, Grid& emission) const {
    const CurveTable table{blocks_.size(), problem_.periods, problem_.width, blocks_.data(),
                           problem_.online.data()};
    kernels_.curves(table, x.data(), cost.data(), emission.data());
    for (const std::size_t i : piecewise_) {
        const Curve& curve = problem_.curves[i];
        for (std::size_t cell = i; cell < x.size(); cell += problem_.width) {
            if (problem_.online[cell] == 0) continue;
            cost[cell] = curve.value({1, 0}, x[cell]);
            emission[cell] = curve.value({0, 1}, x[cell]);
        }
    }
    if (problem_.energy_rates.empty()) return;
    for (std::size_t t = 0; t < problem_.periods; ++t) {
        for (std::size_t i = 0; i < problem_.plants; ++i) {
            const std::size_t cell = problem_.at(t, i);
            if (i >= problem_.thermals) cost[cell] = emission[cell] = 0;
            cost[cell] += problem_.energy_rates[cell][0] * x[cell];
            emission[cell] += problem_.energy_rates[cell][1] * x[cell];
        }
    }
}

std::array<double, 2> Objectives::totals(const Grid& x) {
    cells(x, cost_, emission_);
    // Summed in fixed-size blocks: the order of a dynamic Eigen sum can follow the address.
    using Block = Eigen::Array<double, block_size, 1>;
    Block cost = Block::Zero(), emission = Block::Zero();
    for (std::size_t cell = 0; cell < x.size(); cell += block_size) {
        cost += Block::Map(&cost_[cell]);
        emission += Block::Map(&emission_[cell]);
    }
    return {problem_.step * cost.sum(), problem_.step * emission.sum()};
}

void Objectives::by_period(const Grid& x, Weights weights, std::vector<double>& sums) {
    cells(x, cost_, emission_);
    sums.assign(problem_.periods, 0);
    for (std::size_t t = 0; t < problem_.periods; ++t)
        for (std::size_t cell = problem_.at(t, 0); cell < problem_.at(t, problem_.plants); ++cell)
            sums[t] += problem_.step * (weights[0] * cost_[cell] + weights[1] * emission_[cell]);
}

} // namespace gdmocde::detail
