// Turns the components' statement into a Program.
#include "model/components/components.hpp"
#include "model/tightening.hpp"
#include "nlp/program.hpp"

#include <algorithm>
#include <cmath>
#include <map>

namespace gdmocde::detail {
namespace {

constexpr Constraint held_reserve{nullptr, nullptr, "MW", "reserve", nullptr};

/// A row that the limits of its columns keep to within this cannot bind. It covers the rounding
/// that tightening allows.
double implied_rounding(double limit) { return 2 * Zones::slack + 1e-13 * std::abs(limit); }

class ProgramBuilder final : public Statement {
  public:
    using Index = Program::Index;
    static constexpr Index none = Program::none;

    explicit ProgramBuilder(Program& program)
        : Statement(program.problem), out_(program), offers_(problem.periods) {}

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

    [[nodiscard]] double value(Column /*column*/) const override { return 0; }

    Column auxiliary(const Auxiliary& given) override {
        const Column column = problem.size() + auxiliaries_.size();
        const Index variable = add_variable(column, given.limits, given.megawatts);
        auxiliaries_.push_back({variable, given.limits.low});
        if (variable != none && given.reach.width() < unlimited)
            out_.reaches.push_back({variable, given.reach});
        return column;
    }

    void row(const Row& given, Span<Term> terms) override {
        if (given.nonlinear != nullptr) {
            keep(given, given.limits, terms);
            return;
        }
        const Interval possible = range(given.constant, terms), limits = given.limits;
        const bool implied = possible.low >= limits.low - implied_rounding(limits.low) &&
                             possible.high <= limits.high + implied_rounding(limits.high);
        if (!implied || given.constraint->priced) keep(given, finite_limits(given, terms), terms);
    }

    /// The interior-point method needs both ends of a row, so one that is out of reach is drawn in.
    [[nodiscard]] Interval finite_limits(const Row& given, Span<Term> terms) const {
        const Interval possible = range(given.constant, terms);
        const double far = std::max(possible.width(), out_.typical_power / given.megawatts);
        return given.limits.meet({std::min(possible.low, given.limits.high) - far,
                                  std::max(possible.high, given.limits.low) + far});
    }

    void keep(const Row& given, Interval limits, Span<Term> terms) {
        const auto number = static_cast<Index>(out_.rows.size());
        out_.rows.push_back({given.constraint, static_cast<Index>(given.owner),
                             static_cast<Index>(given.period), limits, given.megawatts,
                             given.constant, !given.firm});
        if (given.nonlinear != nullptr) add_arguments(given, terms);
        for (const auto& [column, coefficient] : terms) {
            if (const Index variable = variable_of(column); variable != none)
                out_.terms.push_back({variable, coefficient});
            else
                out_.rows.back().constant += coefficient * fixed_value(column);
        }
        out_.starts.push_back(static_cast<Index>(out_.terms.size()));
        if (given.constraint == &power_balance) out_.balance_rows.push_back(number);
        if (given.constraint == &water_balance) out_.water_rows.push_back(number);
    }

    void lazy_rows(const LazyRows& rows) override {
        out_.lazy.push_back(&rows);
        out_.lazy_per_period += rows.per_period();
    }

    void either(Span<Restriction> first, Span<Restriction> second) override {
        Program::Choice choice;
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

    void limit_emission(const Row& /*row*/) override {}

    void hold_reserve(std::size_t owner, std::size_t period, Span<Affine> pieces) override {
        if (problem.required_reserve[period] <= 0) return;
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

        Offer& offer = offers_[period];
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
        out_.reserve_rows[given.period] = static_cast<Index>(out_.rows.size());
        row(sum, offer.terms);
    }

  private:
    struct Placed {
        Index variable;
        double fixed;
    };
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

    [[nodiscard]] Index variable_of(Column column) const {
        return column < problem.size() ? out_.of_cell[column]
                                       : auxiliaries_[column - problem.size()].variable;
    }
    [[nodiscard]] double fixed_value(Column column) const {
        return column < problem.size() ? problem.high[column]
                                       : auxiliaries_[column - problem.size()].fixed;
    }
    [[nodiscard]] Interval limits_of(Column column) const {
        const Index variable = variable_of(column);
        if (variable != none) return out_.variables[variable].limits;
        return {fixed_value(column), fixed_value(column)};
    }

    [[nodiscard]] Interval range(double constant, Span<Term> terms) const {
        Interval sum{constant, constant};
        for (const auto& [column, coefficient] : terms) {
            if (column == no_column) continue;
            const Interval limits = limits_of(column);
            sum.low += coefficient * (coefficient > 0 ? limits.low : limits.high);
            sum.high += coefficient * (coefficient > 0 ? limits.high : limits.low);
        }
        return sum;
    }
    [[nodiscard]] Interval range(const Affine& piece) const {
        return range(piece.constant, {piece.terms.data(), piece.terms.size()});
    }

    static void append(const Affine& piece, double sign, std::vector<Term>& terms) {
        for (const auto& [column, coefficient] : piece.terms)
            if (column != no_column) terms.push_back({column, sign * coefficient});
    }

    /// Returns whether the columns' limits allow the mode at all.
    bool add_boxes(Span<Restriction> mode, std::vector<Program::Box>& boxes) const {
        for (const auto& [column, limits, decisive] : mode) {
            const Interval open = limits_of(column).meet(limits);
            if (open.width() < -Zones::slack) return false;
            if (const Index variable = variable_of(column); variable != none)
                boxes.push_back({variable, {std::min(open.low, open.high), open.high}, decisive});
        }
        return true;
    }

    /// Call it before the row's terms are added.
    void add_arguments(const Row& given, Span<Term> terms) {
        const auto [known, is_new] = shapes_.try_emplace(given.nonlinear);
        if (is_new) known->second = given.nonlinear->shape(problem);
        const Nonlinear::Shape& shape = known->second;
        const auto number = static_cast<Index>(out_.rows.size() - 1);
        out_.rows.back().curved = static_cast<Index>(out_.curved.size());
        Program::Curved curved{given.nonlinear, number, static_cast<Index>(out_.arguments.size()),
                               false};
        auto term = static_cast<Index>(out_.terms.size());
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

    Program& out_;
    std::vector<Placed> auxiliaries_;
    std::vector<Offer> offers_; ///< By period: the reserve that the plants hold.
    std::map<const Nonlinear*, Nonlinear::Shape> shapes_;
    std::vector<const Affine*> binding_;
    std::vector<Term> terms_;
};

} // namespace

Program::Program(const Problem& given)
    : problem(given), reserve_rows(given.periods, none), typical_power(typical_range(given)) {
    ProgramBuilder builder(*this);
    builder.add_cells();
    for (const auto& component : problem.components) component->state(builder);
}

Program Program::with_lazy(const std::vector<Index>& chosen) const {
    Program wider = *this;
    wider.lazy.clear();
    wider.lazy_per_period = 0;
    wider.rows_taken_up = static_cast<Index>(chosen.size());
    wider.terms.reserve(terms.size() + chosen.size() * problem.width);
    ProgramBuilder builder(wider);
    std::vector<detail::Term> expanded;
    for (const Index number : chosen) {
        const auto [family, k] = lazy_place(number);
        const std::size_t period = number / lazy_per_period;
        detail::Row row = family->row(period, k);
        row.constant = family->expand(problem, period, k, expanded);
        builder.keep(row, builder.finite_limits(row, expanded), expanded);
    }
    return wider;
}

} // namespace gdmocde::detail
