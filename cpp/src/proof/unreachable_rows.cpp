// Interval arithmetic on whatever the components state: each column is carried as the range that
// the rows before it leave.
#include "model/components/components.hpp"
#include "proof/infeasibility.hpp"
#include "support/text.hpp"

#include <algorithm>
#include <cmath>

namespace gdmocde::detail {
namespace {

/// What the tolerances of one period's rows can add to a range.
constexpr double period_tolerance = 1e-5;

class RangeCheck final : public Statement {
  public:
    using Statement::Statement;

    Column auxiliary(const Auxiliary& column) override {
        ranges_.push_back(column.limits);
        return problem.size() + ranges_.size() - 1;
    }

    void hard_row(const Row& given, Span<Term> terms) override {
        if (given.nonlinear != nullptr || given.constraint == &power_balance) return;
        Interval sum{given.constant, given.constant};
        double own = 0;
        for (const auto& [column, coefficient] : terms) {
            if (column == given.defines)
                own = coefficient;
            else
                sum.add(range_of(column), coefficient);
        }
        if (own == 0)
            check(given, terms, sum);
        else if (given.defines >= problem.size() && !given.firm)
            follow(given, {given.limits.low - sum.high, given.limits.low - sum.low}, own);
    }

    void fact(const Row& given) override {
        const double miss = given.limits.excess(given.constant);
        if (miss <= period_tolerance / 10) return;
        const std::string unit = given.constraint->unit;
        add(given, miss,
            std::string("the given commitment breaks ") + subject(given) +
                (unit == "state" ? "" : " by " + rounded(miss, miss) + " " + unit));
    }

    std::vector<Reason> reasons;

  private:
    [[nodiscard]] Interval range_of(Column column) const override {
        return column < problem.size() ? problem.limits(column) : ranges_[column - problem.size()];
    }

    /// Only a column that the next row checks may leave its limits: that row then names the miss.
    void follow(const Row& given, Interval range, double coefficient) {
        last_defined_ = given.defines;
        unlimited_range_ = {0, 0};
        unlimited_range_.add(range, 1 / coefficient);
        Interval& kept = ranges_[given.defines - problem.size()];
        const Interval limits = kept;
        kept = {limits.clamp(unlimited_range_.low), limits.clamp(unlimited_range_.high)};
    }

    void check(const Row& given, Span<Term> terms, Interval sum) {
        const Constraint& constraint = *given.constraint;
        if (constraint.below == nullptr) return;
        if (terms.size() == 1 && terms[0].column == last_defined_) {
            sum = {given.constant, given.constant};
            sum.add(unlimited_range_, terms[0].coefficient);
        }
        const bool too_low = sum.high < given.limits.low;
        const double needed = too_low ? given.limits.low : given.limits.high;
        const double reached = too_low ? sum.high : sum.low;
        const double miss = too_low ? needed - reached : reached - needed;
        const double tolerance =
            period_tolerance * static_cast<double>(given.period + 1 + terms.size());
        if (!(miss > tolerance + 1e-9 * std::abs(needed))) return;
        const char* name =
            too_low || constraint.above == nullptr ? constraint.below : constraint.above;
        add(given, miss,
            subject(given) + " must be " + (too_low ? "at least " : "at most ") +
                rounded(needed, miss) + " " + constraint.unit + " (" + name + "), but is " +
                (too_low ? "at most " : "at least ") + rounded(reached, miss));
    }

    [[nodiscard]] std::string subject(const Row& given) const {
        const std::string words = given.constraint->words;
        return given.owner == whole_system ? words : words + " " + problem.names[given.owner];
    }

    /// An owner's later misses follow from its first.
    void add(const Row& given, double miss, const std::string& text) {
        if (!reasons.empty() && given.owner == last_owner_) return;
        last_owner_ = given.owner;
        std::vector<std::string> names;
        if (given.owner != whole_system) names.push_back(problem.names[given.owner]);
        reasons.push_back({given.constraint->kind, given.period + 1, std::move(names), miss,
                           "period " + std::to_string(given.period + 1) + ": " + text});
    }

    std::vector<Interval> ranges_; ///< By auxiliary column.
    Column last_defined_ = no_column;
    Interval unlimited_range_; ///< Of that column, before its own limits.
    std::size_t last_owner_ = whole_system;
};

} // namespace

std::vector<Reason> find_unreachable_rows(const Problem& problem) {
    RangeCheck check(problem);
    for (const auto& component : problem.components) component->state(check);
    return std::move(check.reasons);
}

} // namespace gdmocde::detail
