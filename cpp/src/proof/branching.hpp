// Raises a bound by spatial branch and bound on the outputs that the relaxation leaves between two
// valve points. Each half of an output's range has a tighter envelope than the whole, and the
// weakest node bounds them all. The gain is slow, so only a run with time to spare asks for it.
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
    struct Branch {
        std::size_t cell;
        Interval limits;
    };
    /// An output to branch on, which lies `height` above its envelope.
    struct Candidate {
        std::size_t cell;
        double output, height;
    };
    /// A subset of the schedules.
    struct Node {
        std::vector<Branch> branches;
        double bound;
        std::vector<Candidate>
            candidates{};         ///< Where it can be divided; nowhere if its relaxation is exact.
        double branch_height = 0; ///< Of the candidate at its last branch.
        double first_bound = 0;   ///< Its parent's.
    };

    /// `relaxed` solves the programme at `weights`. Its `bound` lies `gap` under the best schedule.
    Branching(const Record& record, Weights weights, const Point& relaxed, double bound,
              double gap);

    /// Takes out up to `count` of the weakest nodes, and returns their halves. Each must be put
    /// back, solved or not.
    std::vector<Node> branch_on_weakest(std::size_t count);
    /// Raises a node's bound and finds where to divide it. Several threads may call it at once.
    void solve(Node& node, const Stopwatch& clock) const;
    void put_back(Node node);

    /// No schedule has a lower weighted sum. All nodes must be in.
    [[nodiscard]] double bound() const { return nodes_.front().bound; }

  private:
    /// What the branches below a cell's candidates, or above them, have added to the bound.
    struct Pseudocost {
        double gain = 0, height = 0;
    };

    [[nodiscard]] double score(const Candidate& candidate) const;

    const Record& record_;
    Weights weights_;
    Grid relaxed_; ///< With `duals_`, where each node's solve starts.
    Duals duals_;
    double gap_;
    std::map<std::size_t, std::array<Pseudocost, 2>> pseudocosts_; ///< By cell.
    std::vector<Node> nodes_; ///< A heap, with the weakest first.
};

} // namespace gdmocde::detail
