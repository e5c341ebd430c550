#include "proof/branching.hpp"

#include "proof/ramp_bound.hpp"

#include <algorithm>

namespace gdmocde::detail {
namespace {

/// An output is not divided within this share of its range from an end, nor for less than this
/// share of the gap.
constexpr double least_half = 1e-3, least_height = 1e-5;
/// The effort of the ramp bound in each node: its grid's loss, and its rounds.
constexpr double node_grid_loss = 0.01;
constexpr int node_rounds = 20;

/// In a candidate's score, each side counts as gaining at least this share of its height.
constexpr double least_gain_share = 1e-3;

bool is_stronger(const Branching::Node& a, const Branching::Node& b) { return a.bound > b.bound; }

std::vector<Branching::Candidate> find_candidates(const Record& record, Weights weights,
                                                  const Point& point,
                                                  const std::vector<double>& terms, double least) {
    const Problem& problem = record.problem;
    std::vector<Branching::Candidate> found;
    for (std::size_t v = 0; v < terms.size() && record.variables[v].cell != Record::none; ++v) {
        const Record::Variable& variable = record.variables[v];
        const std::size_t unit = variable.cell % problem.width;
        const double x = point.x[v];
        if (unit >= problem.thermals) continue;
        if (variable.limits.excess(x) > -least_half * variable.limits.width()) continue;
        const double height = problem.curves[unit].value(weights, x) +
                              weighted(weights, variable.rate) * x - terms[v];
        if (height > least) found.push_back({variable.cell, x, height});
    }
    return found;
}

} // namespace

Branching::Branching(const Record& record, Weights weights, const Point& relaxed, double bound,
                     double gap)
    : record_(record), weights_(weights), duals_(record.duals(relaxed)), gap_(gap) {
    record.to_grid(relaxed.x, relaxed_);
    const std::vector<double> terms = Lagrangian(record, relaxed).terms(weights);
    const double least = least_height * gap / record.problem.step;
    nodes_.push_back({{}, bound, find_candidates(record, weights, relaxed, terms, least)});
}

// A branch often only moves the excess over the envelope to another period. So each cell's branches
// are expected to gain what they have so far, and those of a new cell all of the height.
double Branching::score(const Candidate& candidate) const {
    double product = candidate.height * candidate.height;
    const auto known = pseudocosts_.find(candidate.cell);
    if (known == pseudocosts_.end()) return product;
    for (const Pseudocost& side : known->second)
        if (side.height > 0) product *= std::max(side.gain / side.height, least_gain_share);
    return product;
}

std::vector<Branching::Node> Branching::branch_on_weakest(std::size_t count) {
    std::vector<Node> halves;
    while (halves.size() < 2 * count && !nodes_.empty() && !nodes_.front().candidates.empty()) {
        std::pop_heap(nodes_.begin(), nodes_.end(), is_stronger);
        const Node& whole = nodes_.back();
        const Candidate& candidate = *std::max_element(
            whole.candidates.begin(), whole.candidates.end(),
            [&](const Candidate& a, const Candidate& b) { return score(a) < score(b); });
        for (const Interval limits :
             {Interval{-unlimited, candidate.output}, {candidate.output, unlimited}}) {
            const double height = record_.problem.step * candidate.height;
            halves.push_back({whole.branches, whole.bound, {}, height, whole.bound});
            halves.back().branches.push_back({candidate.cell, limits});
        }
        nodes_.pop_back();
    }
    return halves;
}

void Branching::solve(Node& node, const Stopwatch& clock) const {
    Problem problem = record_.problem;
    for (const auto& [cell, limits] : node.branches) {
        const Interval narrowed = problem.limits(cell).meet(limits);
        problem.low[cell] = narrowed.low;
        problem.high[cell] = narrowed.high;
    }
    const Record record(problem);
    InteriorPoint solver(record, clock);
    Point point;
    record.from_grid(relaxed_, point.x);
    record.set_duals(duals_, point);
    solver.relax(weights_, solver.limits(), point);
    const Lagrangian lagrangian(record, point);
    const std::vector<double> terms = lagrangian.terms(weights_);
    node.bound = std::max(node.bound, lagrangian.bound(weights_, terms));
    node.candidates =
        find_candidates(record, weights_, point, terms, least_height * gap_ / problem.step);
    if (!RampBound::can_gain(record)) return;
    RampBound ramped(record, weights_, gap_, node_grid_loss);
    const auto may_go_on = [&] { return !clock.expired(); };
    node.bound = std::max(node.bound, ramped.maximise(solver, point, node_rounds, may_go_on));
}

void Branching::put_back(Node node) {
    const Branch& last = node.branches.back();
    Pseudocost& pseudocost = pseudocosts_[last.cell][last.limits.high == unlimited ? 1 : 0];
    pseudocost.gain += std::min(node.bound - node.first_bound, node.branch_height);
    pseudocost.height += node.branch_height;
    nodes_.push_back(std::move(node));
    std::push_heap(nodes_.begin(), nodes_.end(), is_stronger);
}

} // namespace gdmocde::detail
