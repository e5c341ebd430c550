#include "commitment/sub_mip.hpp"

#include <algorithm>
#include <numeric>

namespace gdmocde::detail {

SubMips::SubMips(const Root& root, Weights weights, const CommitmentTuning& tuning)
    : root_(root), formulation_(*root.formulation), tuning_(tuning), weights_(weights) {
    update_costs(root.penalty);
}

void SubMips::update_costs(double penalty) { costs_ = formulation_.costs(weights_, penalty); }

Solution SubMips::solution_at(std::vector<double> x) const {
    const double value = std::inner_product(x.begin(), x.end(), costs_.begin(), 0.0);
    return {std::move(x), value};
}

Trial SubMips::search(const milp::Subproblem& problem, const milp::Basis* start,
                      milp::TreeLimits limits, const Stopwatch& clock,
                      const milp::IncumbentCallback& visit) const {
    int limit_row = -1;
    for (int k = 0; formulation_.limit_row >= 0 && k < problem.matrix.size(); ++k)
        if (problem.variables[problem.columns() + k].key ==
            formulation_.model.rows[formulation_.limit_row].key)
            limit_row = k;
    milp::DualSimplex simplex(problem, clock, 1, start);
    Trial trial;
    trial.tree = milp::branch_and_bound(
        problem, simplex, pseudocosts_, limits, [&](const std::vector<double>& x, double value) {
            trial.found = {x, value};
            if (limit_row >= 0) trial.found->limit_price = std::max(-simplex.dual(limit_row), 0.0);
            return visit ? visit(x, value) : value;
        });
    trial.work = static_cast<double>(simplex.work());
    return trial;
}

Trial SubMips::solve(std::vector<Interval> bounds, milp::TreeLimits limits, const Stopwatch& clock,
                     const milp::IncumbentCallback& visit) const {
    const milp::Model& model = formulation_.model;
    const auto problem = milp::presolve(model, costs_, std::move(bounds), root_.system_duals);
    if (!problem) return {};
    const bool is_warm = problem->matrix.size() > tuning_.warm_share * milp::length(model.rows);
    return search(*problem, is_warm ? root_.basis.get() : nullptr, limits, clock, visit);
}

Trial SubMips::solve(const milp::Part& part, milp::TreeLimits limits,
                     const Stopwatch& clock) const {
    const auto problem = part.presolved(costs_, root_.system_duals);
    if (!problem) return {};
    return search(*problem, nullptr, limits, clock, {});
}

void SubMips::book(const Trial& trial) {
    nodes += trial.tree.nodes;
    work += trial.work;
    pseudocosts_.learn(trial.tree.observations);
}

} // namespace gdmocde::detail
