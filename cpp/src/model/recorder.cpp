// Turns the components' statement into a Record.
#include "model/components/components.hpp"
#include "model/record.hpp"
#include "model/tightening.hpp"

#include <algorithm>
#include <cassert>
#include <cmath>
#include <map>

namespace gdmocde::detail {
namespace {

constexpr Constraint held_reserve{nullptr, nullptr, "MW", "reserve", nullptr};

/// A row that the limits of its columns keep to within this cannot bind. It covers the rounding
/// that tightening allows.
double implied_rounding(double limit) { return 2 * Zones::slack + 1e-13 * std::abs(limit); }

[[maybe_unused]] bool has_distinct_keys(const Record& record) {
    std::vector<RowKey> keys(record.rows.begin(), record.rows.end());
    std::sort(keys.begin(), keys.end());
    return std::adjacent_find(keys.begin(), keys.end()) == keys.end();
}

} // namespace

class Recorder final : public Statement {
  public:
    using Index = Record::Index;
    static constexpr Index none = Record::none;

    Recorder(Record& out, bool leave_unit_reserve)
        : Statement(out.problem), out_(out), leaves_unit_reserve_(leave_unit_reserve),
          offers_(problem.periods) {}

    void add_cells() {
        const Problem& p = problem;
        out_.of_cell.assign(p.size(), none);
        for (std::size_t cell = 0; cell < p.size(); ++cell) {
            const std::size_t column = cell % p.width, period = cell / p.width;
            const bool is_water = column >= p.discharge(0) && column < p.link(0);
            const double megawatts =
                is_water ? p.reservoirs[(column - p.discharge(0)) % p.hydros].megawatts : 1;
            out_.of_cell[cell] = add_variable(cell, p.limits(cell), megawatts);
            if (column >= p.plants || p.online[cell] == 0) continue;
            if (!p.energy_rates.empty()) charge(column, period, cell, p.energy_rates[cell]);
            if (out_.of_cell[cell] != none || column >= p.thermals) continue;
            const Curve& curve = p.curves[column];
            out_.fixed_totals[0] += p.step * curve.value({1, 0}, p.high[cell]);
            out_.fixed_totals[1] += p.step * curve.value({0, 1}, p.high[cell]);
        }
        for (const Curve& curve : p.curves)
            for (const std::size_t objective : {0, 1})
                if (!curve.is_zero(objective)) out_.has_objective[objective] = true;
    }

    Column auxiliary(const Auxiliary& given) override {
        const Column column = out_.of_cell.size();
        const Index variable = add_variable(column, given.limits, given.megawatts);
        out_.of_cell.push_back(variable);
        out_.least_auxiliaries_.push_back(given.limits.low);
        if (variable != none && given.reach.width() < unlimited)
            out_.reaches.push_back({variable, given.reach});
        return column;
    }

    void lazy_rows(const LazyRows& rows) override { out_.lazy.push_back(&rows); }

    void either(Span<Restriction> first, Span<Restriction> second) override {
        Record::Choice choice;
        const std::array<bool, 2> possible{add_boxes(first, choice[0]),
                                           add_boxes(second, choice[1])};
        if (!possible[0] && !possible[1]) return;
        if (!possible[0]) choice[0] = choice[1];
        if (!possible[1]) choice[1] = choice[0];
        if (!choice[0].empty() && !choice[1].empty()) out_.choices.push_back(std::move(choice));
    }

    void charge(std::size_t /*owner*/, std::size_t /*period*/, Column column,
                Weights rate) override {
        const Index variable = variable_of(column);
        for (const std::size_t k : {0, 1}) {
            if (rate[k] != 0) out_.has_objective[k] = true;
            if (variable != none)
                out_.variables[variable].rate[k] += rate[k];
            else
                out_.fixed_totals[k] += problem.step * rate[k] * fixed_value(column);
        }
    }

    void charge_once(std::size_t /*owner*/, std::size_t /*period*/, Weights amount) override {
        for (const std::size_t k : {0, 1}) {
            if (amount[k] != 0) out_.has_objective[k] = true;
            out_.fixed_totals[k] += amount[k];
        }
    }

    void hold_reserve(std::size_t owner, std::size_t period, Span<Affine> pieces) override {
        if (problem.required_reserve[period] <= 0) return;
        Offer& offer = offers_[period];
        if (leaves_unit_reserve_ && owner < problem.thermals) {
            const double most =
                problem.p_max[problem.at(period, owner)] - problem.p_min[problem.at(period, owner)];
            offer.terms.push_back({auxiliary({{0, most}}), 1});
            if (const Index variable = out_.of_cell.back(); variable != none)
                out_.unit_reserves.push_back(
                    {variable, static_cast<Index>(owner), static_cast<Index>(period)});
            return;
        }
        // The piece with the lowest top stays, and with it those that can fall below that top.
        const Affine* lowest = pieces.begin();
        for (const Affine& piece : pieces)
            if (range(piece).high < range(*lowest).high) lowest = &piece;
        const double top = range(*lowest).high;
        binding_.assign(1, lowest);
        double bottom = range(*lowest).low;
        for (const Affine& piece : pieces) {
            if (&piece == lowest || range(piece).low >= top) continue;
            binding_.push_back(&piece);
            bottom = std::min(bottom, range(piece).low);
        }

        if (binding_.size() == 1) {
            auxiliary({}); // A Check numbers one here too.
            offer.constant += lowest->constant;
            append(*lowest, 1, offer.terms);
            return;
        }
        const Column held = auxiliary({{std::min(bottom, -top), top}});
        offer.terms.push_back({held, 1});
        for (const Affine* piece : binding_) {
            Row room{&held_reserve, owner, period, {-unlimited, piece->constant}};
            room.firm = true;
            room.member = static_cast<std::size_t>(piece - pieces.begin());
            terms_.assign(1, {held, 1});
            append(*piece, -1, terms_);
            row(room, terms_);
        }
    }

    void reserve_row(const Row& given) override {
        if (given.limits.low <= 0) return;
        const Offer& offer = offers_[given.period];
        Row sum = given;
        sum.constant += offer.constant;
        row(sum, offer.terms);
    }

  private:
    struct Offer {
        double constant = 0;
        std::vector<Term> terms;
    };

    Index add_variable(Column column, Interval limits, double megawatts) {
        if (limits.width() <= 0) return none;
        const auto number = static_cast<Index>(column);
        out_.variables.push_back(
            {limits, megawatts, column < problem.size() ? number : none, number});
        return static_cast<Index>(out_.variables.size() - 1);
    }

    void hard_row(const Row& given, Span<Term> terms) override {
        assert(given.period + given.periods <= problem.periods);
        if (given.nonlinear == nullptr && !given.constraint->priced) {
            const Interval possible = range(given.constant, terms), limits = given.limits;
            if (possible.low >= limits.low - implied_rounding(limits.low) &&
                possible.high <= limits.high + implied_rounding(limits.high))
                return;
        }
        const auto number = static_cast<Index>(out_.rows.size());
        out_.rows.push_back(out_.fold(given, terms, out_.terms));
        if (given.nonlinear != nullptr) add_arguments(given, terms);
        out_.starts.push_back(static_cast<Index>(out_.terms.size()));
        if (given.constraint == &power_balance) out_.balance_rows.push_back(number);
        if (given.constraint == &water_balance) out_.water_rows.push_back(number);
    }

    [[nodiscard]] Index variable_of(Column column) const { return out_.of_cell[column]; }
    [[nodiscard]] double fixed_value(Column column) const { return range_of(column).low; }
    [[nodiscard]] Interval range_of(Column column) const override { return out_.limits_of(column); }
    using Statement::range;
    [[nodiscard]] Interval range(const Affine& piece) const {
        return range(piece.constant, {piece.terms.data(), piece.terms.size()});
    }

    static void append(const Affine& piece, double sign, std::vector<Term>& terms) {
        for (const auto& [column, coefficient] : piece.terms)
            if (column != no_column) terms.push_back({column, sign * coefficient});
    }

    /// Returns whether the columns' limits allow the mode at all.
    bool add_boxes(Span<Restriction> mode, std::vector<Record::Box>& boxes) const {
        for (const auto& [column, limits, decisive] : mode) {
            const Interval open = range_of(column).meet(limits);
            if (open.width() < -Zones::slack) return false;
            if (const Index variable = variable_of(column); variable != none)
                boxes.push_back({variable, {std::min(open.low, open.high), open.high}, decisive});
        }
        return true;
    }

    /// For the last row, before its end is marked in `starts`.
    void add_arguments(const Row& given, Span<Term> terms) {
        const auto [known, is_new] = shapes_.try_emplace(given.nonlinear);
        if (is_new) known->second = given.nonlinear->shape(problem);
        const Nonlinear::Shape& shape = known->second;
        const auto number = static_cast<Index>(out_.rows.size() - 1);
        out_.rows.back().curved = static_cast<Index>(out_.curved.size());
        Record::Curved curved{given.nonlinear, number, static_cast<Index>(out_.arguments.size()),
                              false};
        Index term = out_.starts.back();
        for (std::size_t k = 0; k < shape.bends.size(); ++k) {
            const std::array<double, 2>& bend = shape.bends[k];
            const bool is_free = variable_of(terms[k].column) != none;
            out_.arguments.push_back({is_free ? term++ : none, fixed_value(terms[k].column), bend});
            curved.one_sided |= is_free && bend[1] > 0;
            if (given.constraint == &power_balance)
                out_.loss_is_convex &= bend[0] <= 1e-9 * bend[1];
        }
        out_.curved.push_back(curved);
        for (const auto& [first, second, value] : shape.curvature) {
            const Index a = variable_of(terms[first].column), b = variable_of(terms[second].column);
            if (a != none && b != none) out_.curvatures.push_back({number, a, b, value});
        }
    }

    Record& out_;
    bool leaves_unit_reserve_;
    std::vector<Offer> offers_; ///< By period: the reserve that the plants hold.
    std::map<const Nonlinear*, Nonlinear::Shape> shapes_;
    std::vector<const Affine*> binding_;
    std::vector<Term> terms_;
};

Record::Record(const Problem& given, bool leave_unit_reserve)
    : problem(given), typical_power(typical_range(given)) {
    Recorder recorder(*this, leave_unit_reserve);
    recorder.add_cells();
    for (const auto& component : problem.components) component->state(recorder);
    assert(has_distinct_keys(*this));
}

} // namespace gdmocde::detail
