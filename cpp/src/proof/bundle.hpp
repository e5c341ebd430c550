// A proximal bundle method for the prices d that maximise
//
//     D(d) = d . demand + sum over blocks of min over the block's plans of (cost - d . supply).
//
// It keeps the plans seen so far, and proposes the best prices for those alone, less a penalty of
// |d - centre|^2 / (2 stride). The centre moves whenever a proposal proves better.
#pragma once

#include <cstddef>
#include <vector>

namespace gdmocde::detail {

class Bundle {
  public:
    /// `stride` is the first guess at the change of price for each unit of unmet demand.
    Bundle(std::vector<double> demand, std::size_t blocks, double stride);

    void add_plan(std::size_t block, double cost, const std::vector<double>& supply);
    /// Takes D at prices(), once the plans that attain it are added, and proposes the next prices.
    void advance(double value);

    /// Where D is to be evaluated next. At first they are zero.
    [[nodiscard]] const std::vector<double>& prices() const { return prices_; }
    /// The best prices so far.
    [[nodiscard]] const std::vector<double>& centre() const { return centre_; }
    /// What the known plans say that prices() gain over the centre.
    [[nodiscard]] double promise() const { return promise_; }

  private:
    struct Plan {
        double cost;
        std::vector<double> supply;
        double share = 0; ///< In its block's mix.
        int idle = 0;     ///< Proposals since it last had a share.
    };

    [[nodiscard]] double net_cost(const Plan& plan) const;
    void propose();
    /// Moves share to the block's best plan. Returns what its mix lost against that plan before.
    double improve_mix(std::vector<Plan>& plans);

    std::vector<double> demand_, centre_, prices_;
    std::vector<std::vector<Plan>> blocks_;
    double stride_;
    double centre_value_, promise_ = 0;
    int failures_ = 0; ///< Proposals in a row that were no better than the centre.
};

} // namespace gdmocde::detail
