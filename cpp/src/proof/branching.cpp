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

bool is_stronger(const Branching::Part& a, const Branching::Part& b) { return a.bound > b.bound; }

/// The output that lies highest above its envelope, with the range below it.
std::optional<Branching::Cut> highest_hill(const Program& program, Weights weights,
                                           const Point& point, const std::vector<double>& terms,
                                           double least) {
    const Problem& problem = program.problem;
    std::optional<Branching::Cut> found;
    for (std::size_t v = 0; v < terms.size() && program.variables[v].cell != Program::none; ++v) {
        const Program::Variable& variable = program.variables[v];
        const std::size_t unit = variable.cell % problem.width;
        const double x = point.x[v];
        if (unit >= problem.thermals) continue;
        if (variable.limits.excess(x) > -least_half * variable.limits.width()) continue;
        const double hill = problem.curves[unit].value(weights, x) +
                            weighted(weights, variable.rate) * x - terms[v];
        if (hill <= least) continue;
        least = hill;
        found = Branching::Cut{variable.cell, {-unlimited, x}};
    }
    return found;
}

} // namespace

Branching::Branching(const Program& program, Weights weights, const Point& relaxed, double bound,
                     double gap)
    : program_(program), weights_(weights), relaxed_(relaxed), gap_(gap) {
    const std::vector<double> terms = Lagrangian(program, relaxed).terms(weights);
    const double least = least_hill * gap / program.problem.step;
    parts_.push_back({{}, bound, highest_hill(program, weights, relaxed, terms, least)});
}

std::vector<Branching::Part> Branching::divide_weakest(std::size_t count) {
    std::vector<Part> halves;
    while (halves.size() < 2 * count && !parts_.empty()) {
        const std::optional<Cut> lower = parts_.front().lower_half;
        if (!lower) break;
        std::pop_heap(parts_.begin(), parts_.end(), is_stronger);
        for (const Interval limits : {lower->limits, Interval{lower->limits.high, unlimited}}) {
            halves.push_back({parts_.back().cuts, parts_.back().bound});
            halves.back().cuts.push_back({lower->cell, limits});
        }
        parts_.pop_back();
    }
    return halves;
}

void Branching::solve(Part& part, const Stopwatch& clock) const {
    Problem problem = program_.problem;
    for (const auto& [cell, limits] : part.cuts) {
        const Interval narrowed = problem.limits(cell).meet(limits);
        problem.low[cell] = narrowed.low;
        problem.high[cell] = narrowed.high;
    }
    const Program program(problem);
    InteriorPoint solver(program, clock);
    // Narrower limits can make rows needless, and the multipliers then no longer match.
    const bool is_alike = program.rows.size() == program_.rows.size() &&
                          program.variables.size() == program_.variables.size();
    Point point = is_alike ? relaxed_ : Point();
    solver.relax(weights_, solver.limits(), point);
    const Lagrangian lagrangian(program, point);
    const std::vector<double> terms = lagrangian.terms(weights_);
    part.bound = std::max(part.bound, lagrangian.bound(weights_, terms));
    part.lower_half =
        highest_hill(program, weights_, point, terms, least_hill * gap_ / problem.step);
    if (!RampBound::can_gain(program)) return;
    RampBound ramped(program, weights_, gap_, part_grid_loss);
    const auto may_go_on = [&] { return !clock.expired(); };
    part.bound = std::max(part.bound, ramped.maximise(solver, point, part_rounds, may_go_on));
}

void Branching::put_back(Part part) {
    parts_.push_back(std::move(part));
    std::push_heap(parts_.begin(), parts_.end(), is_stronger);
}

} // namespace gdmocde::detail
