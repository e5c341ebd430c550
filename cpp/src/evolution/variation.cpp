#include "evolution/variation.hpp"

#include <Eigen/Core>

#include <cmath>

namespace gdmocde::detail {
namespace {

using Block = Eigen::Array<double, lanes, 1>;

/// Four uniform numbers in (0, 1) from one draw. Sixteen bits are plenty for a step or a coin.
Block uniforms(Random& random) {
    static_assert(lanes == 4);
    const std::uint64_t bits = random.bits();
    const auto part = [&](unsigned shift) { return static_cast<int>((bits >> shift) & 0xffffU); };
    return (Block(part(0), part(16), part(32), part(48)) + 0.5) * 0x1p-16;
}

void add_secant(const Grid& a, const Grid& b, double step, Grid& trial) {
    constexpr double least_difference = 1e-9;
    double squares = 0;
    for (std::size_t cell = 0; cell < a.size(); ++cell)
        if (const double d = a[cell] - b[cell]; std::abs(d) > least_difference) squares += 1 / (d * d);
    const double length = std::sqrt(squares);
    for (std::size_t cell = 0; cell < a.size(); ++cell)
        if (const double d = a[cell] - b[cell]; std::abs(d) > least_difference)
            trial[cell] -= step / (d * length);
}

double sign(double value) { return value == 0 ? 0 : std::copysign(1.0, value); }

} // namespace

void initial_priority(const Problem& problem, double priority, Random& random, Grid& trial) {
    for (std::size_t t = 0; t < problem.periods; ++t) {
        for (std::size_t column = 0; column < problem.spill(0); ++column) {
            const bool renewable = column >= problem.thermals + problem.hydros && column < problem.plants;
            const Interval limits = problem.limits(problem.at(t, column));
            trial[problem.at(t, column)] =
                limits.low + (renewable ? priority : random.uniform()) * limits.width();
        }
    }
}

void gradient_mutation(const Grid& base, const Descent& descent, const Grid& range, double eta,
                       Random& random, Grid& trial) {
    const double lambda = random.uniform();
    for (std::size_t cell = 0; cell < base.size(); cell += lanes) {
        const auto at = [cell](const Grid& grid) { return Block::Map(&grid[cell]); };
        Block::Map(&trial[cell]) =
            at(base) + eta * uniforms(random) * at(range) * (lambda * at(descent.of[0]) + (1 - lambda) * at(descent.of[1]));
    }
}

void secant_mutation(const Grid& base, const Donors& donors, double eta, Random& random, Grid& trial) {
    const double lambda = random.uniform();
    const auto& [a, b, c, d] = donors;
    trial = base;
    add_secant(a->x, b->x, eta * lambda * sign(a->cost - b->cost), trial);
    add_secant(c->x, d->x, eta * (1 - lambda) * sign(c->emission - d->emission), trial);
}

void differential_mutation(const Grid& base, const Donors& donors, double weight, Grid& trial) {
    for (std::size_t cell = 0; cell < base.size(); cell += lanes) {
        const auto of = [&](std::size_t k) { return Block::Map(&donors[k]->x[cell]); };
        Block::Map(&trial[cell]) = Block::Map(&base[cell]) + weight * ((of(0) - of(1)) + (of(2) - of(3)));
    }
}

void random_step(const Grid& base, const Grid& range, double scale, Random& random, Grid& trial) {
    for (std::size_t cell = 0; cell < base.size(); cell += lanes)
        Block::Map(&trial[cell]) =
            Block::Map(&base[cell]) + scale * Block::Map(&range[cell]) * (2 * uniforms(random) - 1);
}

void crossover(const Grid& target, double rate, Random& random, Grid& trial) {
    const std::size_t forced = random.below(trial.size());
    const double kept = trial[forced];
    for (std::size_t cell = 0; cell < trial.size(); cell += lanes) {
        const Block draws = uniforms(random);
        for (std::size_t k = 0; k < lanes; ++k) {
            // Indexing in place of a branch that no processor could predict.
            const std::array<double, 2> choice{target[cell + k], trial[cell + k]};
            trial[cell + k] = choice[static_cast<std::size_t>(draws[static_cast<Eigen::Index>(k)] < rate)];
        }
    }
    trial[forced] = kept;
}

} // namespace gdmocde::detail
