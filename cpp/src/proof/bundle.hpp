// A proximal bundle method for the prices d that maximise
//
//     D(d) = d . demand + sum over blocks of min over the block's plans of (cost - d . supply)
//                       + sum over columns of min over x within its limits of (cost - d . terms) x.
//
// It keeps the plans seen so far, and proposes the best prices for those alone, less a penalty of
// (d - centre)^2 / (2 stride) on each price. The centre moves whenever a proposal proves better.
#pragma once

#include "model/curve.hpp"

#include <cstddef>
#include <utility>
#include <vector>

namespace gdmocde::detail {

class Bundle {
  public:
    struct Row {
        double demand;
        double stride;    ///< The first guess at the change of price for each unit of unmet demand.
        double price = 0; ///< To begin with.
    };
    struct Column {
        double cost;
        Interval limits;
        std::vector<std::pair<std::size_t, double>> terms; ///< Rows, and what a unit gives them.
        double x = 0;
    };
    struct Plan {
        double cost;
        std::vector<double> supply; ///< To the first rows. All plans of a block have as many.
        int round;                  ///< The number of proposals before it was added.
        double share = 0;           ///< In its block's mix.
        int idle = 0;               ///< Proposals since it last had a share.
    };

    Bundle(const std::vector<Row>& rows, std::size_t blocks, std::vector<Column> columns = {});

    /// Returns whether it is new. Several threads may add to different blocks at once.
    bool add_plan(std::size_t block, double cost, const std::vector<double>& supply);
    /// Takes D at prices(), once the plans that attain it are added, and proposes the next prices.
    void advance(double value);

    /// Mixes the known plans so that they meet the demand more closely. Call it last.
    void close_mixes();

    /// Where D is to be evaluated next.
    [[nodiscard]] const std::vector<double>& prices() const { return prices_; }
    /// The best prices so far.
    [[nodiscard]] const std::vector<double>& centre() const { return centre_; }
    /// What the known plans say that prices() gain over the centre.
    [[nodiscard]] double promise() const { return promise_; }
    /// Their mixes come to meet the demand at the least cost, as the prices converge.
    [[nodiscard]] const std::vector<Plan>& plans(std::size_t block) const { return blocks_[block]; }

  private:
    [[nodiscard]] double net_cost(const Plan& plan) const;
    [[nodiscard]] double net_cost(const Column& column) const;
    void move_centre();
    void propose();
    /// Moves share to the block's best plan. Returns what its mix lost against that plan before.
    double improve_mix(std::vector<Plan>& plans);
    /// Moves it to its best value. Returns what that gains.
    double improve(Column& column);

    std::vector<double> demand_, strides_, centre_, prices_, last_moves_;
    std::vector<std::vector<Plan>> blocks_;
    std::vector<Column> columns_;
    double centre_value_ = -unlimited, promise_ = 0;
    int round_ = 0;
    int failures_ = 0; ///< Proposals in a row that were no better than the centre.
};

} // namespace gdmocde::detail
