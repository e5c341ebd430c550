#include "nlp/screening.hpp"

#include <algorithm>
#include <cmath>

namespace gdmocde::detail {
namespace {

/// In typical prices: how far a price must be from moving a variable for it to be held, and how far
/// beyond that it is still the solver's own error.
constexpr double price_margin = 0.1, price_error = 1e-8;
/// A variable within this share of a typical power of a corner stands at it.
constexpr double at_corner = 1e-4;

/// Whether each variable enters one linear row at most, lazy rows aside. Holding such a one can
/// neither close a ramp nor empty a store.
std::vector<bool> find_simple(const Record& record) {
    std::vector<bool> is_simple(record.variables.size(), true), is_used(is_simple.size());
    for (std::size_t row = 0; row < record.rows.size() - record.rows_taken_up; ++row) {
        const bool is_plain = record.rows[row].elastic && record.rows[row].curved == Record::none;
        for (auto term = record.starts[row]; term < record.starts[row + 1]; ++term) {
            const Record::Index v = record.terms[term].variable;
            is_simple[v] = is_plain && !is_used[v];
            is_used[v] = true;
        }
    }
    return is_simple;
}

} // namespace

Screening::Screening(const Record& record, const Segments& objective, const Point& start)
    : typical_price_(objective.typical_price) {
    if (start.y.empty()) return;
    std::vector<bool> is_curved(objective.width.size());
    for (const Segments::Curved& piece : objective.curved) is_curved[piece.segment] = true;
    const std::vector<bool> is_simple = find_simple(record);
    const std::vector<double> paid = record.prices(start);
    for (Index v = 0; v < paid.size(); ++v) {
        const auto first = is_curved.begin() + objective.starts[v];
        const auto last = is_curved.begin() + objective.starts[v + 1];
        if (!is_simple[v] || std::find(first, last, true) != last) continue;
        Held corner{v, objective.base[v], {-unlimited, unlimited}};
        for (Index k = objective.starts[v]; k < objective.starts[v + 1]; ++k) {
            if (objective.slope[k] >= paid[v]) {
                corner.prices.high = objective.slope[k];
                break;
            }
            corner.value += objective.width[k];
            corner.prices.low = objective.slope[k];
        }
        const double megawatts = record.variables[v].megawatts;
        const bool is_there =
            std::abs(start.x[v] - corner.value) * megawatts <= at_corner * record.typical_power;
        const bool stays = corner.prices.excess(paid[v]) < -price_margin * typical_price_;
        if (is_there && stays) held_.push_back(corner);
    }
}

void Screening::reduce(Record& record, Segments& objective, std::vector<double>& x) {
    entries_.clear();
    if (held_.empty()) return;
    std::vector<Index> held_number(record.variables.size(), Record::none);
    for (Index k = 0; k < held_.size(); ++k) held_number[held_[k].variable] = k;
    entries_.reserve(record.terms.size());
    for (Index row = 0; row < record.rows.size(); ++row) {
        for (Index term = record.starts[row]; term < record.starts[row + 1]; ++term) {
            const auto [variable, coefficient] = record.terms[term];
            const Index k = held_number[variable];
            if (k == Record::none) continue;
            entries_.push_back({k, row, coefficient});
            record.rows[row].constant += coefficient * held_[k].value;
        }
    }
    std::vector<bool> stays(held_number.size());
    std::vector<double> left;
    for (std::size_t v = 0; v < stays.size(); ++v) {
        stays[v] = held_number[v] == Record::none;
        if (stays[v]) left.push_back(x[v]);
    }
    x = std::move(left);
    record.keep_variables(stays);
    objective.keep_variables(stays);
}

std::vector<double> Screening::restored(const std::vector<double>& x) const {
    std::vector<double> all(x.size() + held_.size());
    auto held = held_.begin();
    auto free = x.begin();
    for (std::size_t v = 0; v < all.size(); ++v)
        all[v] = held != held_.end() && held->variable == v ? (held++)->value : *free++;
    return all;
}

std::vector<double> Screening::prices(const std::vector<double>& y) const {
    std::vector<double> paid(held_.size());
    for (const Entry& entry : entries_) paid[entry.held] += entry.coefficient * y[entry.row];
    return paid;
}

bool Screening::is_contradicted(const std::vector<double>& y) const {
    const std::vector<double> paid = prices(y);
    for (std::size_t k = 0; k < held_.size(); ++k)
        if (held_[k].prices.excess(paid[k]) > price_error * typical_price_) return true;
    return false;
}

void Screening::release(const std::vector<double>& y) {
    const std::vector<double> paid = prices(y);
    std::vector<Held> kept;
    for (std::size_t k = 0; k < held_.size(); ++k)
        if (held_[k].prices.excess(paid[k]) < -price_margin * typical_price_)
            kept.push_back(held_[k]);
    held_ = std::move(kept);
    entries_.clear();
}

} // namespace gdmocde::detail
