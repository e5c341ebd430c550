// Raises a bound by branch and bound on the outputs that the relaxation leaves between two valve
// points. Each half of an output's range has a tighter envelope than the whole, and the weakest
// part bounds them all. The gain is slow, so only a run with time to spare asks for it.
#pragma once

#include "model/record.hpp"
#include "support/stopwatch.hpp"

#include <array>
#include <cstddef>
#include <map>
#include <vector>

namespace gdmocde::detail {

class Branching {
  public:
    /// A cell's output keeps to `limits`.
    struct Cut {
        std::size_t cell;
        Interval limits;
    };
    /// An output that lies `height` above its envelope.
    struct Hill {
        std::size_t cell;
        double output, height;
    };
    /// A part of all schedules.
    struct Part {
        std::vector<Cut> cuts;
        double bound;
        std::vector<Hill> hills{}; ///< Where it can be divided; nowhere if its relaxation is exact.
        double cut_height = 0;     ///< Of the hill at its last cut.
        double first_bound = 0;    ///< Its parent's.
    };

    /// `relaxed` solves the programme at `weights`. Its `bound` lies `gap` under the best schedule.
    Branching(const Record& record, Weights weights, const Point& relaxed, double bound,
              double gap);

    /// Takes out up to `count` of the weakest parts, and returns their halves. Each must be put
    /// back, solved or not.
    std::vector<Part> divide_weakest(std::size_t count);
    /// Raises a part's bound and finds where to divide it. Several threads may call it at once.
    void solve(Part& part, const Stopwatch& clock) const;
    void put_back(Part part);

    /// No schedule has a lower weighted sum. All parts must be in.
    [[nodiscard]] double bound() const { return parts_.front().bound; }

  private:
    /// What the cuts below a cell's hills, or above them, have added to the bound.
    struct Pseudocost {
        double gain = 0, height = 0;
    };

    [[nodiscard]] double promise(const Hill& hill) const;

    const Record& record_;
    Weights weights_;
    Grid relaxed_; ///< With `duals_`, where each part's solve starts.
    Duals duals_;
    double gap_;
    std::map<std::size_t, std::array<Pseudocost, 2>> pseudocosts_; ///< By cell.
    std::vector<Part> parts_; ///< A heap, with the weakest first.
};

} // namespace gdmocde::detail
