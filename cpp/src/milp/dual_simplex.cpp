#include "milp/dual_simplex.hpp"

#include <cassert>
#include <cmath>

namespace gdmocde::detail::milp {
namespace {

/// Tolerances of the scaled problem. The primal one keeps a schedule within 1e-6 MW.
constexpr double primal_tolerance = 2e-10, dual_tolerance = 1e-10, least_pivot = 1e-9;
/// A row that no step can mend is taken as met within this: the miss is rounding.
constexpr double unmendable_tolerance = 1e-8;
/// A longer step is given up for a larger pivot, if its own is below this.
constexpr double safe_pivot = 1e-4;
/// The row that leaves is the best of this many, so that a step's cost does not grow with size.
constexpr int leaving_candidates = 400;
/// No step is this long. It is finite, so that its product with 0 is a number.
constexpr double longest_step = 1e200;
/// The share of its terms that a sum can lose to rounding.
constexpr double sum_rounding = 1e-14;
constexpr double least_edge_weight = 1e-6;
/// Weights that began as estimates can cancel. An update leaves this share of its own term.
constexpr double least_weight_share = 1e-4;
/// Where a pivot row sums more entries of the system's rows, exact weights save about half the
/// work.
constexpr std::int64_t exact_weight_entries = 3000;
constexpr int pivots_between_clock_reads = 64;
/// A solve that takes this many pivots for each variable is cycling.
constexpr double most_pivots_per_variable = 20;

} // namespace

void DualSimplex::move_to(int variable, double x) {
    const double change = x - states_[variable].x;
    if (change == 0) return;
    states_[variable].x = x;
    objective_ += reduced_[variable] * change;
    for (const Entry& entry : by_column_[variable]) moves_.add(entry.index, entry.value * change);
}

void DualSimplex::apply_moves() {
    if (moves_.places.empty()) return;
    factor_.solve(moves_);
    for (const int row : moves_.places) {
        states_[basic_[row]].x -= moves_.values[row];
        note_if_infeasible(basic_[row]);
    }
    work_ += 4 * length(moves_.places);
    moves_.clear();
}

void DualSimplex::note_if_infeasible(int variable) {
    const State& state = states_[variable];
    if (std::max(state.low - state.x, state.x - state.high) <= primal_tolerance) return;
    if (listed_[variable] != 0) return;
    listed_[variable] = 1;
    infeasible_.push_back(variable);
}

int DualSimplex::choose_leaving() {
    int best = -1, seen = 0;
    double best_merit = 0;
    for (int k = length(infeasible_) - 1; k >= 0 && seen < leaving_candidates; --k) {
        const int variable = infeasible_[k];
        const State& state = states_[variable];
        const double miss = std::max(state.low - state.x, state.x - state.high);
        if (miss <= primal_tolerance) {
            listed_[variable] = 0;
            infeasible_[k] = infeasible_.back();
            infeasible_.pop_back();
            continue;
        }
        ++seen;
        if (miss * miss <= best_merit * state.weight) continue;
        best_merit = miss * miss / state.weight;
        best = variable;
    }
    work_ += seen;
    if (best >= 0 || deferred_.empty()) return best;
    infeasible_.swap(deferred_);
    return choose_leaving();
}

// The dual objective rises along the step at the rate `infeasibility`. Each breakpoint that is
// passed flips a variable to its other bound and lowers the rate; the step ends where it is spent.
int DualSimplex::choose_entering(double direction, double infeasibility) {
    const auto relief = [&](int variable, double pivot) {
        const State& state = states_[variable];
        return one_sided_[variable] != 0 ? unlimited : pivot * (state.high - state.low);
    };
    breakpoints_.clear();
    double longest = longest_step;
    const std::int8_t* sides = sides_.data();
    const double *row = pivot_row_.values(), *reduced = reduced_.data();
    pivot_row_.each([&](int variable) {
        const double side = sides[variable];
        const double pivot = direction * side * row[variable], room = side * reduced[variable];
        // One branch, which is rarely taken, in place of two that are hard to predict.
        if (std::min(pivot - least_pivot, longest * pivot - room) < 0) return;
        breakpoints_.push_back({variable, room / pivot, pivot});
        if (relief(variable, pivot) >= infeasibility)
            longest = std::min(longest, (std::max(room, 0.0) + dual_tolerance) / pivot);
    });
    const auto beyond = [&](const Breakpoint& point) { return point.ratio > longest; };
    const auto later = [](const Breakpoint& a, const Breakpoint& b) { return a.ratio > b.ratio; };
    breakpoints_.erase(std::remove_if(breakpoints_.begin(), breakpoints_.end(), beyond),
                       breakpoints_.end());
    const auto first = breakpoints_.begin(), last = breakpoints_.end();
    std::make_heap(first, last, later);

    // Passed breakpoints gather behind the heap, the latest first.
    auto passed = last;
    while (passed != first && infeasibility > primal_tolerance) {
        std::pop_heap(first, passed--, later);
        infeasibility -= relief(passed->variable, passed->pivot);
    }
    if (infeasibility > primal_tolerance) return -1;
    auto chosen = passed;
    auto unflipped = passed;
    double reach = std::max(passed->ratio, 0.0) + dual_tolerance / passed->pivot;
    for (auto tied = passed; tied != first && first->ratio <= reach;) {
        std::pop_heap(first, tied--, later);
        reach = std::min(reach, std::max(tied->ratio, 0.0) + dual_tolerance / tied->pivot);
        if (tied->pivot > chosen->pivot) chosen = tied;
    }
    for (auto earlier = passed + 1; earlier != last && chosen->pivot < safe_pivot; ++earlier)
        if (earlier->pivot > 10 * chosen->pivot) chosen = unflipped = earlier;
    flips_.clear();
    for (auto flip = unflipped + 1; flip != last; ++flip) flips_.push_back(flip->variable);
    return chosen->variable;
}

// The pivot row is a sum of multiples of the rows, taken from the matrix itself, so every solution
// makes it 0. If no values within the bounds can, there is none, however inexact the multiples are.
bool DualSimplex::pivot_row_is_certificate() const {
    Interval range{0, 0};
    double rounding = primal_tolerance;
    pivot_row_.each([&](int variable) {
        const State& state = states_[variable];
        const double entry = pivot_row_.values()[variable];
        range.add({state.low, state.high}, entry);
        rounding += sum_rounding * std::abs(entry) * std::max(-state.low, state.high);
    });
    return range.excess(0) > rounding;
}

// The leaving row's weight is always exact. The others' take one more solve (Forrest and Goldfarb,
// 1992), which pays only where the pivot row is dear. Otherwise they are estimated, as in Devex.
void DualSimplex::update_weights(int entering, double pivot, bool exactly) {
    double weight = 0;
    for (const int k : inverse_row_.places) {
        weight += inverse_row_.values[k] * inverse_row_.values[k];
        if (exactly) moves_.add(k, inverse_row_.values[k]);
    }
    if (exactly) factor_.solve(moves_);
    for (const int k : column_.places) {
        double& own = states_[basic_[k]].weight;
        const double share = column_.values[k] / pivot, gained = share * share * weight;
        own = exactly ? std::max(own + gained - 2 * share * moves_.values[k],
                                 least_weight_share * std::max(gained, 1.0))
                      : std::max(own, gained);
    }
    states_[entering].weight = std::max(weight / (pivot * pivot), least_edge_weight);
    work_ += 8 * length(moves_.places);
    moves_.clear();
}

bool DualSimplex::pivot_step(int leaving, int entering, double target) {
    const int row = row_of_[leaving];
    assert(basic_[row] == leaving && row_of_[entering] < 0 && sides_[entering] != 0);
    column_.clear();
    for (const Entry& entry : by_column_[entering]) column_.add(entry.index, entry.value);
    factor_.solve(column_, true);
    const double pivot = column_.values[row], by_row = pivot_row_.values()[entering];
    const bool accurate = std::abs(pivot - by_row) <= 1e-7 * std::abs(pivot);
    if (!accurate && factor_.updates() > 0) return false;

    for (const int variable : flips_) {
        const State& state = states_[variable];
        move_to(variable, sides_[variable] > 0 ? state.high : state.low);
        sides_[variable] = static_cast<std::int8_t>(-sides_[variable]);
    }
    apply_moves();

    update_weights(entering, by_row, pivot_row_.strip_entries() > exact_weight_entries);
    const double step = (states_[leaving].x - target) / by_row;
    for (const int k : column_.places) {
        states_[basic_[k]].x -= step * column_.values[k];
        note_if_infeasible(basic_[k]);
    }
    states_[leaving].x = target;
    states_[entering].x += step;
    objective_ += reduced_[entering] * step;

    if (sides_[entering] * reduced_[entering] < 0) {
        // The ratio test let its sign slip. A shift of its cost keeps the step from going back.
        const double shift = -reduced_[entering];
        costs_[entering] += shift;
        objective_ += shift * states_[entering].x;
        reduced_[entering] = 0;
    }
    const double dual_step = reduced_[entering] / by_row;
    pivot_row_.each([dual_step, reduced = reduced_.data(), entries = pivot_row_.values()](
                        int variable) { reduced[variable] -= dual_step * entries[variable]; });
    reduced_[entering] = 0;
    reduced_[leaving] = -dual_step;

    const State& left = states_[leaving];
    sides_[leaving] = static_cast<std::int8_t>(left.low == left.high ? 0
                                               : target == left.low  ? 1
                                                                     : -1);
    sides_[entering] = 0;
    row_of_[leaving] = -1;
    row_of_[entering] = row;
    basic_[row] = entering;
    note_if_infeasible(entering);
    factor_.update(row, by_row);
    work_ += 8 * (length(column_.places) + length(inverse_row_.places)) + rows_ / 64 + 500 +
             pivot_row_.work();
    return accurate;
}

DualSimplex::Outcome DualSimplex::solve(double cutoff, std::int64_t most_work) {
    apply_moves();
    const auto most = static_cast<std::int64_t>(
        pivot_allowance_ * (1000 + most_pivots_per_variable * (columns_ + rows_)));
    for (std::int64_t count = 0; count < most; ++count) {
        if (work_ > most_work) return Outcome::interrupted;
        if (objective() > cutoff) return Outcome::cut_off;
        if (factor_.is_stale()) refresh();
        const int leaving = choose_leaving();
        if (leaving < 0) return Outcome::optimal;
        if (++pivots_ % pivots_between_clock_reads == 0 && clock_.expired())
            return Outcome::interrupted;

        State& state = states_[leaving];
        const double target = state.x < state.low ? state.low : state.high;
        const double miss = std::abs(state.x - target);
        factor_.solve_row(row_of_[leaving], inverse_row_);
        pivot_row_.compute(inverse_row_);
        const int entering = choose_entering(state.x < target ? -1 : 1, miss);
        if (entering >= 0) {
            if (!pivot_step(leaving, entering, target)) refresh();
        } else if (miss <= unmendable_tolerance) {
            state.x = target;
        } else if (pivot_row_is_certificate()) {
            return Outcome::infeasible;
        } else if (factor_.updates() > 0) {
            refresh();
        } else {
            break;
        }
    }
    return Outcome::stalled;
}

} // namespace gdmocde::detail::milp
