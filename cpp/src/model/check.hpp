// Evaluates a schedule against everything that the components state.
#pragma once

#include "model/candidate.hpp"
#include "model/statement.hpp"

#include <vector>

namespace gdmocde::detail {

/// It shares no shortcut with the search: it uses the limits as stated, and the standard library's
/// sine and exponential. It keeps its buffers between runs.
class Check : public Statement {
  public:
    explicit Check(const Problem& given) : Statement(given), reserve_(given.periods) {}

    /// Sets the cells that follow from others, such as hydro output. One that is NaN counts as not
    /// stated.
    void run(Grid& x);
    /// The same for a candidate as it stands, whose totals and violation it then sets.
    void run(Candidate& candidate);

    [[nodiscard]] Weights totals() const { return totals_; }
    /// The sum of the misses beyond `closure`, the emission cap's aside.
    [[nodiscard]] double violation() const { return violation_; }
    [[nodiscard]] const std::vector<double>& reserve() const { return reserve_; }

    [[nodiscard]] double value(Column column) const final {
        return column < x_->size() ? (*x_)[column] : auxiliaries_[column - x_->size()];
    }
    Column auxiliary(const Auxiliary& column) final;
    void lazy_rows(const LazyRows& rows) final;
    void charge(std::size_t owner, std::size_t period, Column column, Weights rate) final;
    void charge_once(std::size_t owner, std::size_t period, Weights amount) override;
    void hold_reserve(std::size_t owner, std::size_t period, Span<Affine> pieces) final;
    void reserve_row(const Row& row) final;
    void avoid_zones(const Row& row, Column cell) final;

  protected:
    /// Is told each row's value.
    virtual void observe(const Row& row, double value);
    /// Is told by how much a cell that a row defines differed from what was stated.
    virtual void observe_restated(const Row& /*row*/, double /*difference*/) {}
    virtual void add_to_totals(std::size_t owner, std::size_t period, Weights amount);
    [[nodiscard]] const Grid& grid() const { return *x_; }

  private:
    void hard_row(const Row& row, Span<Term> terms) final;
    double& cell_or_auxiliary(Column column) {
        return column < x_->size() ? (*x_)[column] : auxiliaries_[column - x_->size()];
    }
    double sum(const Row& row, Span<Term> terms);
    void add_curves();

    Grid* x_ = nullptr;
    std::vector<double> auxiliaries_, reserve_, arguments_, slopes_, lazy_values_;
    Weights totals_{};
    double violation_ = 0;
};

} // namespace gdmocde::detail
