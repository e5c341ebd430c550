// Scaling, costs and bases of the dual simplex method. Its steps are in dual_simplex.cpp.
#include "milp/dual_simplex.hpp"
#include "support/random.hpp"

#include <cassert>
#include <cmath>
#include <numeric>

namespace gdmocde::detail::milp {
namespace {

/// Costs are moved by about this share, so that equal units do not tie in the ratio test.
constexpr double cost_perturbation = 1e-8;
/// A column's scale is its range, but at most this many medians: a limit may be huge and idle.
constexpr double widest_scale = 64;
/// A reduced cost of the wrong sign moves its variable to the other bound only beyond this.
constexpr double sign_tolerance = 1e-9;

double power_of_two(double x) { return x > 0 ? std::ldexp(1.0, std::ilogb(x)) : 1; }

double median_of(std::vector<double> values) {
    if (values.empty()) return 1;
    const auto middle = values.begin() + length(values) / 2;
    std::nth_element(values.begin(), middle, values.end());
    return *middle;
}

} // namespace

DualSimplex::DualSimplex(const Subproblem& problem, const Stopwatch& clock, double pivot_allowance,
                         const Basis* start)
    : clock_(clock), columns_(problem.columns()), rows_(problem.matrix.size()),
      by_row_(problem.matrix), offset_(problem.offset), true_offset_(problem.offset),
      pivot_allowance_(pivot_allowance) {
    const int count = columns_ + rows_;
    scales_.resize(count);
    costs_.resize(count);
    reduced_.resize(count);
    states_.resize(count);
    sides_.resize(count);
    one_sided_.resize(count);
    listed_.resize(count);
    for (SparseVector* vector : {&inverse_row_, &column_, &moves_}) vector->values.resize(rows_);
    scale(problem);
    pivot_row_.prepare(problem, by_row_);
    set_costs(problem);
    if (start != nullptr) {
        start_from(*start, problem);
        return;
    }
    for (int row = 0; row < rows_; ++row) basic_.push_back(columns_ + row);
    refresh();
}

void DualSimplex::scale(const Subproblem& problem) {
    std::vector<double> widths;
    for (int j = 0; j < columns_; ++j)
        if (const double width = problem.variables[j].bounds.width(); width != 1)
            widths.push_back(width);
    const double widest = std::max(1.0, widest_scale * median_of(widths));
    for (int j = 0; j < columns_; ++j) {
        const Interval bounds = problem.variables[j].bounds;
        assert(std::isfinite(bounds.width()) && bounds.width() >= 0);
        scales_[j] = power_of_two(Interval{1 / widest_scale, widest}.clamp(bounds.width()));
        states_[j] = {bounds.low / scales_[j], bounds.low / scales_[j], bounds.high / scales_[j]};
    }
    for (int row = 0; row < rows_; ++row) {
        const int own = columns_ + row;
        double largest = 0;
        for (const Entry& entry : by_row_[row])
            largest = std::max(largest, std::abs(entry.value) * scales_[entry.index]);
        scales_[own] = power_of_two(std::min(largest, widest * widest));
        double reach = 1;
        for (int k = by_row_.starts[row]; k < by_row_.starts[row + 1]; ++k) {
            Entry& entry = by_row_.entries[k];
            const State& state = states_[entry.index];
            entry.value *= scales_[entry.index] / scales_[own];
            reach += std::abs(entry.value) * std::max(-state.low, state.high);
        }
        const Interval bounds = problem.variables[own].bounds;
        one_sided_[own] = static_cast<std::uint8_t>(bounds.width() == unlimited);
        states_[own].low = bounds.low == -unlimited ? -reach : bounds.low / scales_[own];
        states_[own].high = bounds.high == unlimited ? reach : bounds.high / scales_[own];
    }
    by_column_ = by_row_.transposed(columns_, rows_);
    for (int row = 0; row < rows_; ++row) {
        by_column_.entries.push_back({row, -1});
        by_column_.close();
    }
}

void DualSimplex::set_costs(const Subproblem& problem) {
    std::vector<double> sizes;
    for (int j = 0; j < columns_; ++j)
        if (problem.costs[j] != 0 && problem.variables[j].role != Role::slack)
            sizes.push_back(std::abs(problem.costs[j]) * scales_[j]);
    cost_scale_ = power_of_two(median_of(sizes));
    for (int j = 0; j < columns_; ++j) {
        const double cost = problem.costs[j] * scales_[j] / cost_scale_;
        // A scaled range is below 2, unless the column is far wider than the rest.
        const double size = std::min(2 / (states_[j].high - states_[j].low), 1.0) + std::abs(cost);
        const double change =
            problem.variables[j].role == Role::slack
                ? 0
                : cost_perturbation * size * Random(problem.variables[j].key).uniform(1, 2);
        true_costs_.push_back(cost);
        costs_[j] = cost + change;
        offset_ -= change * states_[j].low * cost_scale_;
    }
    // A cost on the value of an equation changes no solution, but sets its first dual.
    for (int own = columns_; own < columns_ + rows_; ++own) {
        const Variable& row = problem.variables[own];
        const double price = problem.duals[own - columns_];
        if (price == 0) continue;
        costs_[own] = -price * scales_[own] / cost_scale_;
        offset_ += price * row.bounds.low;
        deferred_.push_back(own);
    }
}

double DualSimplex::dual(int row) const {
    const int own = columns_ + row;
    return (reduced_[own] - costs_[own]) * cost_scale_ / scales_[own];
}

// With rows A x = s and duals y, c'x = (c - A'y)'x + y's, and each term has a least value.
double DualSimplex::dual_bound() const {
    std::vector<double> reduced = true_costs_;
    reduced.resize(states_.size());
    for (int row = 0; row < rows_; ++row) {
        const int own = columns_ + row;
        const double y = reduced[own] = reduced_[own] - costs_[own];
        if (y == 0) continue;
        for (const Entry& entry : by_row_[row]) reduced[entry.index] -= y * entry.value;
    }
    Interval sum{0, 0};
    for (std::size_t k = 0; k < reduced.size(); ++k)
        sum.add({states_[k].low, states_[k].high}, reduced[k]);
    return sum.low * cost_scale_ + true_offset_;
}

bool DualSimplex::can_take(int column, double x) const {
    const double change = x / scales_[column] - states_[column].x;
    const Entries entries = by_column_[column];
    return std::all_of(entries.begin(), entries.end(), [&](const Entry& entry) {
        const State& row = states_[columns_ + entry.index];
        return Interval{row.low, row.high}.excess(row.x + entry.value * change) <= sign_tolerance;
    });
}

void DualSimplex::set_basis(const std::vector<int>& basic) {
    basic_ = basic;
    deferred_.clear();
    refresh();
}

Basis DualSimplex::basis_by_key(const Subproblem& problem) const {
    Basis basis;
    std::vector<bool> is_slack(rows_);
    for (const int variable : basic_) {
        if (variable >= columns_)
            is_slack[variable - columns_] = true;
        else if (problem.origins[variable] < 0)
            is_slack[row_valued_by(variable)] = true;
        else
            basis.insert(problem.variables[variable].key);
    }
    for (int row = 0; row < rows_; ++row)
        if (!is_slack[row]) basis.insert(problem.variables[columns_ + row].key);
    return basis;
}

void DualSimplex::start_from(const Basis& basis, const Subproblem& problem) {
    const auto is_listed = [&](int k) { return basis.count(problem.variables[k].key) > 0; };
    std::vector<int> basic, slacks(rows_);
    std::iota(slacks.begin(), slacks.end(), columns_);
    for (int j = 0; j < columns_; ++j) {
        if (problem.origins[j] < 0)
            slacks[row_valued_by(j)] = j;
        else if (is_listed(j))
            basic.push_back(j);
    }
    for (int row = 0; row < rows_; ++row)
        if (!is_listed(columns_ + row)) basic.push_back(slacks[row]);
    set_basis(basic);
}

void DualSimplex::place(int variable) {
    State& state = states_[variable];
    const double reduced = reduced_[variable];
    const bool nearer_top = state.high - state.x < state.x - state.low;
    const bool top = std::abs(reduced) > sign_tolerance ? reduced < 0 : nearer_top;
    sides_[variable] = static_cast<std::int8_t>(state.low == state.high ? 0 : top ? -1 : 1);
    move_to(variable, top ? state.high : state.low);
}

void DualSimplex::set_bounds(int variable, Interval bounds) {
    State& state = states_[variable];
    state.low = bounds.low / scales_[variable];
    state.high = bounds.high / scales_[variable];
    if (row_of_[variable] < 0)
        place(variable);
    else
        note_if_infeasible(variable);
}

void DualSimplex::refresh() {
    const int count = columns_ + rows_;
    factor_.factorise(by_column_, rows_, basic_);
    row_of_.assign(count, -1);
    column_.clear();
    for (int row = 0; row < rows_; ++row) {
        row_of_[basic_[row]] = row;
        if (costs_[basic_[row]] != 0) column_.add(row, costs_[basic_[row]]);
    }
    factor_.solve_transposed(column_);
    reduced_ = costs_;
    for (const int row : column_.places) {
        const double price = column_.values[row];
        for (const Entry& entry : by_row_[row]) reduced_[entry.index] -= price * entry.value;
        reduced_[columns_ + row] += price;
    }

    // Each variable outside the basis moves from 0 to its bound, and the basic ones follow.
    for (int variable = 0; variable < count; ++variable)
        if (row_of_[variable] < 0) place(variable);
    moves_.clear();
    for (int variable = 0; variable < count; ++variable) {
        State& state = states_[variable];
        if (row_of_[variable] >= 0) {
            state.x = reduced_[variable] = 0;
            sides_[variable] = 0;
        } else if (state.x != 0) {
            for (const Entry& entry : by_column_[variable])
                moves_.add(entry.index, entry.value * state.x);
        }
    }
    factor_.solve(moves_);
    for (const int row : moves_.places) states_[basic_[row]].x = -moves_.values[row];
    moves_.clear();

    objective_ = 0;
    for (int variable = 0; variable < count; ++variable)
        objective_ += costs_[variable] * states_[variable].x;
    infeasible_.clear();
    std::fill(listed_.begin(), listed_.end(), 0);
    for (const int variable : deferred_) listed_[variable] = 1;
    for (const int variable : basic_) note_if_infeasible(variable);
    work_ += 4 * length(by_column_.entries);
}

} // namespace gdmocde::detail::milp
