#include "model/check.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace gdmocde::detail {

void Check::run(Grid& x) {
    x_ = &x;
    auxiliaries_.clear();
    std::fill(reserve_.begin(), reserve_.end(), 0.0);
    totals_ = {0, 0};
    violation_ = 0;
    add_curves();
    for (const auto& component : problem.components) component->state(*this);
}

void Check::run(Candidate& candidate) {
    run(candidate.x);
    candidate.set_totals(totals_, violation_, problem.cap);
}

void Check::add_curves() {
    const Problem& p = problem;
    for (std::size_t t = 0; t < p.periods; ++t) {
        for (std::size_t i = 0; i < p.plants; ++i) {
            const std::size_t cell = p.at(t, i);
            if (p.has_storage[i] || p.online[cell] == 0) continue;
            if (i >= p.thermals && p.energy_rates.empty()) break;
            add_to_totals(i, t,
                          {p.step * p.hourly({1, 0}, t, i, value(cell)),
                           p.step * p.hourly({0, 1}, t, i, value(cell))});
        }
    }
}

Column Check::auxiliary(const Auxiliary& column) {
    auxiliaries_.push_back(column.value);
    return x_->size() + auxiliaries_.size() - 1;
}

double Check::sum(const Row& row, Span<Term> terms) {
    double total = row.constant;
    for (const Term& term : terms) total += term.coefficient * value(term.column);
    if (row.nonlinear == nullptr) return total;
    arguments_.resize(row.nonlinear->arity());
    slopes_.resize(arguments_.size());
    for (std::size_t k = 0; k < arguments_.size(); ++k) arguments_[k] = value(terms[k].column);
    return total + row.nonlinear->evaluate(problem, arguments_.data(), slopes_.data());
}

void Check::hard_row(const Row& row, Span<Term> terms) {
    if (row.defines == no_column) {
        observe(row, sum(row, terms));
        return;
    }
    const Term& own = *std::find_if(terms.begin(), terms.end(),
                                    [&](const Term& term) { return term.column == row.defines; });
    double& defined = cell_or_auxiliary(row.defines);
    const double stated = std::exchange(defined, 0);
    defined = (row.limits.low - sum(row, terms)) / own.coefficient + 0.0; // Never -0.
    if (row.defines < x_->size() && !std::isnan(stated)) observe_restated(row, stated - defined);
}

void Check::lazy_rows(const LazyRows& rows) {
    for (std::size_t t = 0; t < problem.periods; ++t) {
        rows.evaluate(problem, *x_, t, lazy_values_);
        for (std::size_t k = 0; k < lazy_values_.size(); ++k)
            observe(rows.row(t, k), lazy_values_[k]);
    }
}

void Check::charge(std::size_t owner, std::size_t period, Column column, Weights rate) {
    const double amount = problem.step * value(column);
    add_to_totals(owner, period, {rate[0] * amount, rate[1] * amount});
}

void Check::charge_once(std::size_t owner, std::size_t period, Weights amount) {
    add_to_totals(owner, period, amount);
}

void Check::hold_reserve(std::size_t /*owner*/, std::size_t period, Span<Affine> pieces) {
    double held = unlimited;
    for (const Affine& piece : pieces) {
        double room = piece.constant;
        for (const Term& term : piece.terms)
            if (term.column != no_column) room += term.coefficient * value(term.column);
        held = std::min(held, room);
    }
    reserve_[period] += held;
    // The record may need a variable for it.
    if (problem.required_reserve[period] > 0) auxiliary({{}, held});
}

void Check::reserve_row(const Row& row) { observe(row, reserve_[row.period]); }

void Check::avoid_zones(const Row& row, Column cell) {
    observe(row, -problem.zones[cell % problem.width].depth(value(cell)));
}

void Check::observe(const Row& row, double value) {
    violation_ += violation_of(row.limits.excess(value));
}

void Check::add_to_totals(std::size_t /*owner*/, std::size_t /*period*/, Weights amount) {
    totals_[0] += amount[0];
    totals_[1] += amount[1];
}

} // namespace gdmocde::detail
