// Shares commitments along the front. Few of them serve a whole front, so the dispatch method
// searches each one on the true curves, wherever its relaxation could better the members.
#pragma once

#include "commitment/fleet.hpp"
#include "front/front.hpp"

#include <map>
#include <memory>
#include <vector>

namespace gdmocde::detail {

class Sharing {
  public:
    Sharing(const Fleet& fleet, Front& front) : fleet_(fleet), front_(front) {}

    void propose(const StateTable& states) { proposals_.try_emplace(states); }
    /// Searches the commitments that have been proposed, the most promising first.
    void run();

  private:
    /// The optimum of a commitment's convex relaxation at a carbon price.
    struct Relaxed {
        double price;
        Weights totals;
    };
    struct Proposal {
        std::shared_ptr<const Commitment> commitment;
        std::vector<Relaxed> curve; ///< By rising price.
        bool is_searched = false;
    };
    /// The stretch of a commitment's curve that lies below the front.
    struct Opening {
        Proposal* proposal;
        Interval prices{unlimited, -unlimited};
        double steps = 0; ///< Its length, in steps of the curve.
        double area = 0;  ///< Between the two.
    };

    void relax_new();
    [[nodiscard]] double least_relaxed_cost(double emission) const;
    [[nodiscard]] Opening opening_of(Proposal& proposal) const;
    bool search_best();

    const Fleet& fleet_;
    Front& front_;
    std::map<StateTable, Proposal> proposals_;
};

} // namespace gdmocde::detail
