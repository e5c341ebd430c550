#include "proof/branching.hpp"

#include "proof/ramp_bound.hpp"

#include <algorithm>

namespace gdmocde::detail {
namespace {

/// An output is not divided within this share of its range from an end, nor for less than this
/// share of the gap.
constexpr double least_half = 1e-3, least_hill = 1e-5;
/// The effort of the ramp programme in each part: its grid's loss, and its rounds.
constexpr double part_grid_loss = 0.01;
constexpr int part_rounds = 20;

/// In a hill's promise, each side counts as gaining at least this share of its height.
constexpr double least_gain_share = 1e-3;

bool is_stronger(const Branching::Part& a, const Branching::Part& b) { return a.bound > b.bound; }

std::vector<Branching::Hill> find_hills(const Record& record, Weights weights, const Point& point,
                                        const std::vector<double>& terms, double least) {
    const Problem& problem = record.problem;
    std::vector<Branching::Hill> found;
    for (std::size_t v = 0; v < terms.size() && record.variables[v].cell != Record::none; ++v) {
        const Record::Variable& variable = record.variables[v];
        const std::size_t unit = variable.cell % problem.width;
        const double x = point.x[v];
        if (unit >= problem.thermals) continue;
        if (variable.limits.excess(x) > -least_half * variable.limits.width()) continue;
        const double hill = problem.curves[unit].value(weights, x) +
                            weighted(weights, variable.rate) * x - terms[v];
        if (hill > least) found.push_back({variable.cell, x, hill});
    }
    return found;
}

} // namespace

Branching::Branching(const Record& record, Weights weights, const Point& relaxed, double bound,
                     double gap)
    : record_(record), weights_(weights), duals_(record.duals(relaxed)), gap_(gap) {
    record.to_grid(relaxed.x, relaxed_);
    const std::vector<double> terms = Lagrangian(record, relaxed).terms(weights);
    const double least = least_hill * gap / record.problem.step;
    parts_.push_back({{}, bound, find_hills(record, weights, relaxed, terms, least)});
}

// A cut often only moves the hill to another period. So each cell's cuts are expected to gain what
// they have so far, and those of a new cell all of the height.
double Branching::promise(const Hill& hill) const {
    double product = hill.height * hill.height;
    const auto known = pseudocosts_.find(hill.cell);
    if (known == pseudocosts_.end()) return product;
    for (const Pseudocost& side : known->second)
        if (side.height > 0) product *= std::max(side.gain / side.height, least_gain_share);
    return product;
}

std::vector<Branching::Part> Branching::divide_weakest(std::size_t count) {
    std::vector<Part> halves;
    while (halves.size() < 2 * count && !parts_.empty() && !parts_.front().hills.empty()) {
        std::pop_heap(parts_.begin(), parts_.end(), is_stronger);
        const Part& whole = parts_.back();
        const Hill& hill = *std::max_element(
            whole.hills.begin(), whole.hills.end(),
            [&](const Hill& a, const Hill& b) { return promise(a) < promise(b); });
        for (const Interval limits :
             {Interval{-unlimited, hill.output}, {hill.output, unlimited}}) {
            const double height = record_.problem.step * hill.height;
            halves.push_back({whole.cuts, whole.bound, {}, height, whole.bound});
            halves.back().cuts.push_back({hill.cell, limits});
        }
        parts_.pop_back();
    }
    return halves;
}

void Branching::solve(Part& part, const Stopwatch& clock) const {
    Problem problem = record_.problem;
    for (const auto& [cell, limits] : part.cuts) {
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
    part.bound = std::max(part.bound, lagrangian.bound(weights_, terms));
    part.hills = find_hills(record, weights_, point, terms, least_hill * gap_ / problem.step);
    if (!RampBound::can_gain(record)) return;
    RampBound ramped(record, weights_, gap_, part_grid_loss);
    const auto may_go_on = [&] { return !clock.expired(); };
    part.bound = std::max(part.bound, ramped.maximise(solver, point, part_rounds, may_go_on));
}

void Branching::put_back(Part part) {
    const Cut& last = part.cuts.back();
    Pseudocost& pseudocost = pseudocosts_[last.cell][last.limits.high == unlimited ? 1 : 0];
    pseudocost.gain += std::min(part.bound - part.first_bound, part.cut_height);
    pseudocost.height += part.cut_height;
    parts_.push_back(std::move(part));
    std::push_heap(parts_.begin(), parts_.end(), is_stronger);
}

} // namespace gdmocde::detail
